"""Leaving the app, coming back, and starting it again."""

import asyncio
import re

import pytest

from tests.conftest import NAME, PASSWORD
from tests.phone.shell import until

pytestmark = pytest.mark.anyio

ALL_NIGHT = {"night_mode": True, "night_from": 0, "night_until": 0}


@pytest.fixture
def open_books(monkeypatch):
    """The logbooks that were signed in to, and whose keys are still in memory."""
    from app.shell.session import Session

    sessions, begin, close = [], Session.__init__, Session.close

    def begun(session, *args, **kwargs):
        begin(session, *args, **kwargs)
        sessions.append(session)

    async def closed(session):
        await close(session)
        sessions[:] = [other for other in sessions if other is not session]

    monkeypatch.setattr(Session, "__init__", begun)
    monkeypatch.setattr(Session, "close", closed)
    return sessions


async def test_back_closes_a_page_then_returns_to_now_and_then_closes_the_account(handset, open_books):
    shell = await handset.signed_in([120])
    shell.show_tab("History")
    await shell.tap(re.compile("^12:00, 120 mg/dL"))
    await shell.see("Edit entry")
    await shell.press_back()
    await shell.press_back()
    await shell.see("Insulin on board")
    assert len(open_books) == 1
    await shell.press_back()
    assert shell.ended
    await until(lambda: not open_books)

    again = await handset.open()
    await again.sign_in(NAME, PASSWORD)
    await again.see("Reading: 120")


@pytest.mark.parametrize("locked", [False, True])
async def test_back_does_not_silence_a_ringing_alarm(handset, locked):
    shell = await handset.signed_in([60], lock_after_min=5, **ALL_NIGHT)
    if locked:
        handset.pass_time(6)
        await shell.see("Locked")
    await shell.press_back()
    assert not shell.ended
    await shell.see("Answer the warning before you leave")
    await shell.tap("Snooze")
    await shell.see("Snoozed")
    await shell.press_back()
    assert shell.ended


async def test_an_app_that_android_detaches_closes_its_account(handset, open_books):
    shell = await handset.signed_in([120])
    await shell.go_home()
    await shell.life_cycle("detach")
    await until(lambda: not open_books)


async def test_reopening_in_a_living_process_ends_all_that_ran_for_the_old_page(handset, open_books, monkeypatch):
    monkeypatch.setattr("app.features.notifications.ringer.REPEAT_S", 0.01)
    shell = await handset.signed_in([60], **ALL_NIGHT)
    await until(lambda: shell.called("Audio", "play"))
    shell.end()  # swiped away, with no event
    again = await handset.open()
    await until(lambda: not open_books)
    sent = []
    again.bridge.to_flutter[shell.port] = lambda action, body: sent.append(body)
    await asyncio.sleep(0.2)
    assert not [body for body in sent if "call_id" in body]
    await again.sign_in(NAME, PASSWORD)
    await until(lambda: again.called("Audio", "play"))  # the low has still not been answered


@pytest.mark.parametrize("system_name", ["android", "ios"])
async def test_staying_signed_in_outlasts_a_kill_and_so_does_the_idle_time(handset):
    shell = await handset.signed_in([120], stay=True, lock_after_min=15)
    await until(lambda: handset.system.keychain)
    assert shell.called("SecureStorage")[0].properties["ios_options"]["accessibility"] == "unlocked_this_device"
    assert PASSWORD not in str(handset.system.keychain)
    handset.pass_time(10)
    shell.show_tab("Help")
    saves = len(shell.called("SecureStorage", "set"))
    await shell.go_home()
    await until(lambda: len(shell.called("SecureStorage", "set")) > saves)
    await handset.kill()
    handset.pass_time(10)
    await (await handset.open()).see("Reading: 120")
    await handset.kill()
    handset.pass_time(10)
    await (await handset.open()).see("Locked")


async def test_a_forecast_that_expired_in_the_background_is_gone_on_return(handset, monkeypatch):
    monkeypatch.setattr("app.shell.app_state.TICK_S", 3600)  # a frozen process has no ticks
    shell = await handset.signed_in([120])
    await shell.see("In 30 min")
    await shell.go_home()
    handset.pass_time(21)
    await shell.come_back()
    await shell.see_no("In 30 min")


@pytest.mark.parametrize("system_name", ["ios"])
async def test_the_keyboard_changes_nothing_that_is_typed_in_a_name_or_a_password(handset):
    shell = await handset.open()
    await shell.tap("Create an account")
    await shell.see("I take insulin with")
    for label in ("Name", "Password"):
        field = shell.field(label)
        assert [field.get(name) for name in ("smart_quotes_type", "smart_dashes_type", "autocorrect")] == [False] * 3
