"""Each notification is scheduled with Android, and cancelled once it is settled."""

import asyncio
import re
import sys
from datetime import timedelta

import pytest

from app.features.notifications.plan import HEAD_START, LONG_ACTING
from app.features.warnings.messages import CHECK
from app.shared.levels import leading_curve
from glucose_core import Entry
from tests.conftest import NAME, PASSWORD
from tests.phone.shell import NO_ANSWER, until
from tests.phone.system import NOTIFICATIONS

pytestmark = pytest.mark.anyio


async def comes(handset, title, *minutes):
    """Wait until exactly these are scheduled, in minutes from now."""
    wanted = [handset.clock() + timedelta(minutes=ahead) + HEAD_START for ahead in minutes]
    await until(lambda: handset.system.due(title) == wanted, lambda: handset.system.due(title))


async def choose(shell, choice):
    await shell.menu("Notifications")
    await shell.tap(re.compile(f"^{choice}"))
    await until(lambda: any(one["label"].startswith(choice) for one in shell.controls() if one.get("checked")))
    for _ in range(2):
        await shell.press_back()


def texts(handset):
    notifications = [*handset.system.shown.values(), *handset.system.scheduled.values()]
    return " ".join(f"{one['title']} {one['body']}" for one in notifications)


def insulin_without_food(handset):
    """From 150 mg/dL, the forecast goes low, but not within the half hour."""
    return [Entry(handset.clock(), "bolus", 9), Entry(handset.clock(), "carbs", 0)]


async def test_a_low_schedules_rechecks_that_follow_the_snooze_and_end_with_a_good_reading(handset):
    shell = await handset.signed_in([65])
    await comes(handset, CHECK, 5, 10, 20, 35)
    for one in handset.system.scheduled.values():
        assert (one["channel_id"], one["importance"], one["play_sound"]) == ("warnings", "max", True)
        assert (one["schedule_mode"], one["visibility"]) == ("exact_allow_while_idle", "private")
    await shell.tap("Snooze")
    await comes(handset, CHECK, 15, 20, 30, 45)
    assert not handset.system.shown

    await handset.kill()
    handset.pass_time(21)
    assert [one["title"] for one in handset.system.shown.values()] == [CHECK, CHECK]
    shell = await handset.open()
    await shell.sign_in(NAME, PASSWORD)
    await shell.add(Glucose="105")
    await until(lambda: not texts(handset), lambda: texts(handset))


async def test_a_forecast_low_is_scheduled_outlasts_its_forecast_and_is_cancelled_by_food(handset):
    shell = await handset.signed_in([150] * 6, insulin_without_food(handset))
    await shell.tap("Got it")

    def forecast_checks():
        return [one for one in handset.system.scheduled.values() if "forecast" in one["body"]]

    (check,) = await until(forecast_checks)
    assert check["title"] == CHECK
    book = handset.accounts.login(NAME, PASSWORD)
    forecast = book.forecast(handset.clock())
    first_low = next(point for point in leading_curve(forecast) if point.mgdl < 70)
    book.close()
    assert check["scheduled_epoch_ms"] == first_low.time.timestamp() * 1000
    assert first_low.time > handset.clock() + timedelta(minutes=30)

    handset.pass_time(25)
    await shell.see("25 min ago")
    await asyncio.sleep(0.1)
    assert forecast_checks() == [check]

    await handset.kill()
    shell = await handset.open()
    await shell.sign_in(NAME, PASSWORD)
    await until(lambda: shell.called(NOTIFICATIONS, "stop_foreground_service"))  # the last step of an update
    assert len(forecast_checks()) == 1
    await shell.add(Glucose="150", Carbs="120")
    await until(lambda: not forecast_checks())


async def test_a_warning_in_the_background_is_an_audible_notification_until_it_is_answered(handset):
    shell = await handset.signed_in([100])
    await shell.go_home()
    handset.pass_time(60)
    handset.add_reading(62)
    (shown,) = (await until(lambda: handset.system.shown)).values()
    assert (shown["title"], shown["channel_id"], shown["play_sound"]) == ("Low warning", "warnings", True)
    await shell.come_back()
    await shell.tap("Snooze")
    await until(lambda: not handset.system.shown)


async def test_no_notification_holds_a_name_or_a_value_unless_the_person_chooses(handset):
    shell = await handset.signed_in([63], [Entry(handset.clock(), "basal_dose", 18)], therapy="pens")
    await choose(shell, "Long-acting reminder")
    await until(lambda: handset.system.shown and handset.system.due(CHECK) and handset.system.due(LONG_ACTING))
    assert not re.search(rf"\d|{NAME}", texts(handset))
    await choose(shell, "Show my name and reading")
    await until(lambda: re.search(f"{NAME}: .* 63 mg/dL at 12:00", texts(handset)), lambda: texts(handset))
    assert "18" not in texts(handset), "an amount of insulin would read as advice"


async def test_the_long_acting_reminder_is_offered_and_moves_on_when_the_dose_is_entered(handset):
    last = handset.clock() - timedelta(hours=23)
    shell = await handset.signed_in([120], [Entry(last, "basal_dose", 18)], therapy="pens")
    await until(lambda: shell.called(NOTIFICATIONS, "stop_foreground_service"))
    assert not handset.system.scheduled
    await choose(shell, "Long-acting reminder")
    await until(lambda: handset.system.due(LONG_ACTING) == [last + timedelta(days=n) for n in (1, 2, 3)])
    handset.pass_time(70)
    await until(lambda: [one["title"] for one in handset.system.shown.values()] == [LONG_ACTING])
    await shell.see("70 min ago|1 h 10 min ago")
    await shell.tap("I took 18 U")
    await until(lambda: handset.system.due(LONG_ACTING) == [handset.clock() + timedelta(days=n) for n in (1, 2, 3)])
    assert not handset.system.shown


async def test_leaving_keeps_what_is_scheduled_and_signing_out_withdraws_it(handset):
    shell = await handset.signed_in([65])
    await shell.tap("Snooze")
    await comes(handset, CHECK, 15, 20, 30, 45)
    await shell.press_back()
    assert shell.ended

    handset.create_account([120], name="Bo")
    shell = await handset.open()
    for enter in (shell.sign_in("Bo", PASSWORD), shell.tap("Try the demo")):
        await enter
        await shell.menu("Sign out")
        await shell.see("Create an account")
    await comes(handset, CHECK, 15, 20, 30, 45)

    await shell.sign_in(NAME, PASSWORD)
    await until(lambda: handset.system.shown)
    await shell.sign_out_during_a_low()
    await until(lambda: not texts(handset), lambda: texts(handset))


async def test_the_app_says_which_permission_it_lacks_and_asks_for_each(handset):
    handset.system.allows_notifications = handset.system.allows_exact_alarms = False
    shell = await handset.signed_in([65])
    await shell.menu("Notifications")
    await shell.see("Notifications are not allowed, so Glucast can warn you only while it is on screen")
    await shell.tap("Allow notifications")
    await shell.see("may come an hour late")

    def modes():
        return {one["schedule_mode"] for one in handset.system.scheduled.values()}

    await until(lambda: modes() == {"inexact_allow_while_idle"})
    await shell.tap("Allow alarms and reminders")
    await shell.see_no("not allowed")
    await until(lambda: modes() == {"exact_allow_while_idle"}, modes)

    await shell.go_home()
    handset.system.allows_notifications = False
    await shell.come_back()
    await shell.see("Notifications are not allowed")


async def test_the_test_warning_comes_in_a_minute_as_a_real_one_would(handset):
    shell = await handset.signed_in([120])
    await shell.menu("Notifications")
    await shell.tap("Send a test warning in a minute")
    await shell.see("A test warning will come in a minute")
    assert handset.system.due("Test warning") == [handset.clock() + timedelta(minutes=1)]
    assert [one["channel_id"] for one in handset.system.scheduled.values()] == ["warnings"]


@pytest.mark.parametrize("answer", ["error:MissingPluginException", NO_ANSWER], ids=["refused", "unanswered"])
async def test_notifications_that_fail_leave_the_rest_working_and_are_tried_again(handset, monkeypatch, answer):
    monkeypatch.setattr("app.device.services.android_notifier.PATIENCE_S", 0.3)
    handset.system.broken[NOTIFICATIONS] = lambda: answer
    shell = await handset.signed_in()
    await shell.add(Glucose="65")
    await until(lambda: shell.called("Audio", "play"))
    await shell.menu("Notifications")
    await shell.see("Notifications are not working")
    monkeypatch.setattr("app.device.services.android_notifier.PATIENCE_S", 30)
    handset.system.broken.clear()
    handset.pass_time(1)
    await shell.see_no("Notifications are not working")
    await comes(handset, CHECK, 4, 9, 19, 34)


async def test_a_build_without_the_package_starts_and_says_that_it_cannot_notify(handset, monkeypatch):
    monkeypatch.setitem(sys.modules, "app.device.services.android_notifier", None)
    shell = await handset.signed_in([65])
    await until(lambda: shell.called("Audio", "play"))
    await shell.menu("Notifications")
    await shell.see("Notifications are not working")


@pytest.mark.parametrize("system_name", ["ios"])
async def test_ios_says_that_it_cannot_warn_from_the_background(handset):
    shell = await handset.signed_in([65])
    await shell.menu("Notifications")
    await shell.see("On an iPhone or iPad, Glucast cannot warn or remind you from the background")
    assert not shell.button("Send a test warning in a minute")
    assert NOTIFICATIONS not in shell.services()
