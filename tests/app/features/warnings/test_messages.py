from dataclasses import replace

from app.features.now.snapshot import NowSnapshot
from app.features.warnings.episode import Episode
from app.features.warnings.levels import Level
from app.features.warnings.messages import warning_message, warning_words
from glucose_core import Entry
from glucose_core.forecast.result import Alert
from glucose_core.settings import Settings
from glucose_core.units import Unit
from tests.app.people import NOON, at, made_up_forecast

DAY = Settings()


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


def falling(mgdl_per_min):
    return tuple(replace(point, mgdl=200 - mgdl_per_min * point.minutes) for point in made_up_forecast().curve)


def said_of(**parts):
    forecast = replace(made_up_forecast(reading=200), warning=Alert("low", 0.5, at(120)), **parts)
    reading = Entry(NOON, "cgm", 200)
    message = warning_message(Episode(Level.POSSIBLE, reading, NOON), NowSnapshot(NOON, forecast, reading), NOON, DAY)
    return message.title, message.text


def test_a_warning_gives_the_time_and_depth_of_the_course_that_leads():
    assert said_of(curve=falling(1.1), no_food_curve=falling(1.3)) == (
        "Low likely by 14:00",
        "The forecast falls to about 68 mg/dL at 14:00.",
    )
    assert said_of(curve=falling(1.1), no_food_curve=falling(1.3), no_food_leads=True) == (
        "Low likely by 13:45",
        "If you do nothing, the forecast falls to about 44 mg/dL at 14:00.",
    )


def test_a_low_just_beyond_the_chart_is_not_spoken_of_as_past():
    assert said_of(curve=falling(1)) == (
        "Low likely after 14:00",
        "The forecast is then at about 80 mg/dL, and still falling.",
    )
