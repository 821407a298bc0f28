from dataclasses import replace

import pytest

from app.features.warnings.alarm import Alarm, is_night, warning_words
from glucose_core.settings import Settings
from glucose_core.units import Unit
from tests.app.people import at, made_up_forecast

DAY = Settings()
NIGHT = Settings(night_mode=True, night_from=11 * 60, night_until=14 * 60)


def follow(alarm, warnings, settings=DAY):
    for minutes, kind in warnings.items():
        alarm.observe(made_up_forecast(minutes, warning=kind), at(minutes), settings)
    return alarm


@pytest.mark.parametrize(
    ("warnings", "rings"),
    [
        ({0: "low", 5: "low", 30: "low", 55: "low"}, 1),
        ({0: "low", 5: None, 10: "low"}, 1),
        ({0: "low", 5: None, 20: "low"}, 2),
        ({0: "low", 60: "low"}, 2),
        ({0: "high", 5: "low"}, 2),
    ],
)
def test_each_episode_rings_once(warnings, rings):
    assert follow(Alarm(), warnings).rings == rings


def test_a_snooze_rings_again_only_if_the_warning_still_holds():
    for later, rings in [("low", 2), (None, 1)]:
        alarm = follow(Alarm(), {0: "low"})
        alarm.snooze(at(0))
        assert not follow(alarm, {10: "low"}).pending
        assert follow(alarm, {15: later, 20: later}).rings == rings


def test_a_real_low_rings_right_after_a_mistyped_one_was_deleted():
    alarm = follow(Alarm(), {5: "low"})
    alarm.observe(made_up_forecast(0), at(6), DAY)
    assert follow(alarm, {8: "low"}).rings == 2


@pytest.mark.parametrize(("settings", "goes_on"), [(DAY, False), (NIGHT, True)])
def test_only_at_night_does_an_unanswered_warning_outlast_its_forecast(settings, goes_on):
    alarm = follow(Alarm(), {0: "low"}, settings)
    alarm.observe(None, at(25), settings)
    assert alarm.pending == goes_on
    alarm.acknowledge()
    assert not alarm.pending


def test_night_runs_past_midnight():
    hours = [hour for hour in range(24) if is_night(at(60 * (hour - 12)), Settings(night_mode=True))]
    assert hours == [0, 1, 2, 3, 4, 5, 6, 22, 23]


def test_the_words_tell_a_coming_low_from_a_present_one():
    coming, present = (made_up_forecast(reading=mgdl, warning="low") for mgdl in (90, 65))
    assert warning_words(coming.warning, coming, DAY) == (
        "Low likely within 30 minutes",
        "You may be below 70 mg/dL at about 12:20. The chance is about 8 in 10.",
    )
    assert warning_words(present.warning, present, DAY)[0] == "Low now"


def test_a_reading_that_shows_as_the_level_itself_is_not_said_to_be_above_it():
    forecast = made_up_forecast(reading=Unit.MMOL.to_mgdl(13.9), warning="high")
    assert warning_words(forecast.warning, forecast, Settings(unit=Unit.MMOL))[1].endswith("was 13.9 mmol/L.")


def test_a_small_chance_is_not_called_likely():
    forecast = made_up_forecast(warning="low")
    title, text = warning_words(replace(forecast.warning, probability=0.22), forecast, DAY)
    assert (title, text[-14:]) == ("Low possible within 30 minutes", "about 2 in 10.")
