"""Sound, vibration and the display."""

import asyncio

import pytest

from tests.conftest import PASSWORD
from tests.phone.shell import until
from tests.phone.test_life_cycle import ALL_NIGHT

pytestmark = pytest.mark.anyio


@pytest.fixture(autouse=True)
def quick_repeats(monkeypatch):
    monkeypatch.setattr("app.features.notifications.ringer.REPEAT_S", 0.005)


def played(shell):
    return [(call.properties["src"], call.properties.get("volume", 1)) for call in shell.called("Audio", "play")]


def methods(shell, service):
    return [call.method for call in shell.called(service)]


def refuse():
    raise OSError("no such device")


@pytest.mark.parametrize("system_name", ["android", "ios"])
async def test_a_low_chimes_once_and_again_when_it_goes_unanswered(handset):
    shell = await handset.signed_in([65])
    await until(lambda: played(shell))
    await asyncio.sleep(0.1)
    assert played(shell) == [("sounds/chime.wav", 0.6)]
    assert methods(shell, "HapticFeedback") == ["vibrate"]
    await shell.go_home()
    handset.pass_time(5)
    await until(lambda: len(played(shell)) == 2)


async def test_the_night_alarm_adds_no_service_however_long_it_rings_and_stops_when_answered(handset):
    shell = await handset.signed_in([65], sound=False, **ALL_NIGHT)
    await until(lambda: played(shell))
    services = shell.services()
    await until(lambda: len(played(shell)) > 40)
    assert shell.services() == services
    assert set(played(shell)) == {("sounds/night.wav", 1)}
    assert methods(shell, "Wakelock") == ["enable"]
    await shell.tap("Snooze")
    await until(lambda: shell.called("Audio", "pause") and shell.called("Wakelock", "disable"))
    heard = len(played(shell))
    await asyncio.sleep(0.1)
    assert len(played(shell)) == heard


async def test_signing_out_ends_the_night_alarm(handset):
    shell = await handset.signed_in([65], **ALL_NIGHT)
    await until(lambda: played(shell))
    await shell.sign_out_during_a_low()
    await until(lambda: shell.called("Audio", "pause") and shell.called("Wakelock", "disable"))


async def test_with_sound_off_android_vibrates_through_a_notification(handset):
    shell = await handset.signed_in([65], sound=False)
    (shown,) = (await until(lambda: handset.system.shown)).values()
    assert (shown["play_sound"], shown["enable_vibration"]) == (False, True)
    assert sum(shown["vibration_pattern"][1::2]) > 1000
    assert not played(shell)


async def test_with_sound_off_and_no_notifications_the_app_does_not_promise_to_vibrate(handset):
    handset.system.allows_notifications = False
    shell = await handset.signed_in([120], sound=False)
    await shell.menu("Notifications")
    await shell.see("Sound is off and this device may not vibrate")
    await shell.press_back()
    await shell.tap("Warnings")
    await shell.see("A short chime")
    assert "vibrates" not in shell.words()


async def test_a_sound_that_fails_is_owned_up_to_and_the_phone_still_vibrates(handset):
    handset.system.broken["play"] = refuse
    shell = await handset.signed_in([65])
    await until(lambda: handset.system.shown and shell.called("HapticFeedback"))
    await shell.menu("Notifications")
    await shell.see("could not play its last warning sound")
    handset.system.broken.clear()
    handset.pass_time(5)
    await shell.see_no("could not play")


@pytest.mark.parametrize("system_name", ["android", "ios"])
async def test_bedside_mode_keeps_the_screen_on_and_dim_and_arms_the_night_alarm(handset):
    shell = await handset.signed_in([120, 121], sound=False)
    await shell.tap("Bedside mode")
    await shell.see("Reading: 121, mg/dL · just now")
    await shell.see("cannot see a low that begins in your sleep")
    assert shell.top_view["bgcolor"] == "black"
    await until(lambda: shell.called("Wakelock", "enable"))
    (dimmed,) = shell.called("ScreenBrightness")
    assert (dimmed.method, dimmed.args) == ("set_application_screen_brightness", {"value": 0.03})

    handset.pass_time(60)
    await shell.see("No current reading")
    assert "121" not in shell.words()
    handset.add_reading(62)  # at 13:00, with sound and night mode off
    await shell.see("Low now")
    await until(lambda: len(played(shell)) > 2 and shell.called("ScreenBrightness")[1:])
    assert set(played(shell)) == {("sounds/night.wav", 1)}
    assert methods(shell, "ScreenBrightness")[-1] == "reset_application_screen_brightness"

    await shell.tap("Snooze")
    await until(lambda: methods(shell, "ScreenBrightness")[-1] == "set_application_screen_brightness")
    assert "disable" not in methods(shell, "Wakelock")
    await shell.tap("Leave bedside mode")
    await until(lambda: methods(shell, "Wakelock")[-1] == "disable")
    assert methods(shell, "ScreenBrightness")[-1] == "reset_application_screen_brightness"


async def test_bedside_mode_outlasts_the_lock_and_leaving_it_needs_the_password(handset):
    shell = await handset.signed_in([120], lock_after_min=5)
    await shell.tap("Bedside mode")
    await shell.see("Leave bedside mode")
    handset.pass_time(10)
    await shell.see("Reading: 120, mg/dL · 10 min ago")
    await shell.press_back()
    await shell.see("Locked")
    await shell.type("Password", PASSWORD)
    await shell.tap("Unlock")
    await shell.see("Add entry")


async def test_bedside_mode_says_so_if_the_screen_would_not_stay_on(handset):
    handset.system.broken["Wakelock"] = refuse
    shell = await handset.signed_in([120])
    await shell.tap("Bedside mode")
    await shell.see("would not keep its screen on")
