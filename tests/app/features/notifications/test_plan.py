from dataclasses import replace

import pytest

from app.device.notifier import Channel
from app.features.notifications.choices import NotificationChoices
from app.features.notifications.plan import Situation, scheduled
from app.features.now.snapshot import NowSnapshot
from glucose_core.settings import Settings
from tests.app.people import NOON, at, made_up_forecast

TYPING = Situation("Ayşe", NOON, NowSnapshot(NOON), Settings(), NotificationChoices())


def foreseeing(**fields):
    return replace(TYPING, forecast=replace(made_up_forecast(), **fields))


@pytest.mark.parametrize(
    ("fields", "minutes"),
    [
        ({}, []),
        ({"look_again": at(45)}, [45]),
        ({"low_ahead": at(90), "look_again": at(30)}, [30, 90]),
        ({"low_ahead": at(40), "look_again": at(30)}, [40]),
        ({"low_ahead": at(60), "no_food_low": at(25), "no_food_leads": True}, [25]),
        ({"no_food_low": at(100)}, []),  # without the meal that the forecast assumes, which Now remarks on
    ],
)
def test_a_check_is_asked_for_at_the_first_low_and_when_now_says_to_look_again(fields, minutes):
    assert sorted(one.at for one in scheduled(foreseeing(**fields)).values()) == [at(ahead) for ahead in minutes]


def test_the_forecast_asks_for_no_check_if_the_person_has_declined_or_has_live_readings():
    situation = foreseeing(low_ahead=at(60))
    assert not scheduled(replace(situation, choices=NotificationChoices(forecast_lows=False)))
    assert [one.title for one in scheduled(replace(situation, feed_heard=NOON)).values()] == ["Glucast has stopped"]


def test_with_sound_off_a_check_only_vibrates_unless_it_falls_in_the_night_or_at_the_bedside():
    quiet = Settings(sound=False, night_mode=True, night_from=13 * 60, night_until=14 * 60)
    situation = replace(foreseeing(low_ahead=at(90), look_again=at(30)), settings=quiet)

    def channels(situation):
        return [one.channel for one in sorted(scheduled(situation).values(), key=lambda one: one.at)]

    assert channels(situation) == [Channel.VIBRATION, Channel.WARNING]
    assert channels(replace(situation, armed=True)) == [Channel.WARNING] * 2
