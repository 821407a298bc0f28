import asyncio
import contextlib
import gc
import sqlite3
import threading
import weakref

import pytest

from app.features.now.remarks import remarks
from app.features.sign_in.forms import AccountForm
from app.shell.app_state import AppState
from app.shell.session import SignedOutError
from glucose_core import Entry, LoginError
from tests.app.people import NOON, at, filled, steady
from tests.conftest import NAME, PASSWORD

pytestmark = pytest.mark.anyio


def topics(session):
    return [remark.topic for remark in remarks(session.snapshot, session.now, session.settings)]


async def test_the_forecast_goes_when_the_reading_passes_twenty_minutes(app_state, session, clock):
    await session.add(steady())
    clock.move(20)
    await app_state.tick()
    assert session.forecast.at(30).time == at(50)
    clock.move(1 / 60)  # within the same clock minute
    await app_state.tick()
    assert session.forecast is None
    assert topics(session) == ["old"]


async def test_changes_and_sign_out_wait_behind_progress_but_the_forecast_still_ages(
    app_state, session, clock, accounts
):
    await session.add(steady(count=1))
    release = threading.Event()
    slow = asyncio.ensure_future(session.change(lambda: release.wait(30)))
    later = asyncio.ensure_future(session.add([Entry(NOON, "bolus", 2)]))
    leaving = asyncio.ensure_future(app_state.sign_out())
    while app_state.prompts.progress is None:
        await asyncio.sleep(0.01)
    clock.move(30)
    await app_state.tick()
    assert session.forecast is None
    assert not (later.done() or leaving.done())
    release.set()
    await asyncio.gather(slow, later, leaving)
    assert app_state.prompts.progress is None
    assert len(accounts.login(NAME, PASSWORD).entries()) == 2
    with pytest.raises(SignedOutError):
        await session.add(steady())


async def test_signing_out_drops_the_session_its_pages_and_its_undo(app_state):
    await app_state.session.delete(await app_state.session.add(steady()), "Deleted")
    app_state.nav.push("New entry", print, filled(app_state.session, glucose="123"))
    gone = weakref.ref(app_state.session)
    await app_state.sign_out()
    gc.collect()
    assert (gone(), app_state.nav.pages, app_state.prompts.message) == (None, (), None)


async def test_another_window_s_entry_reaches_the_forecast(app_state, session, accounts):
    await session.add(steady())
    before = session.forecast.at(120).mgdl
    accounts.login(NAME, PASSWORD).add([Entry(NOON, "bolus", 3), Entry(NOON, "carbs", 0)])
    await app_state.tick()
    assert session.forecast.at(120).mgdl < before - 10


async def test_a_clock_set_back_is_pointed_out_and_travel_changes_nothing(app_state, session, clock, zone):
    await session.add(steady(count=2))
    before = session.forecast
    clock.move(-60)
    await app_state.tick()
    assert (session.forecast, topics(session)) == (None, ["clock"])
    clock.move(60)
    zone("EST5")
    await app_state.tick()
    assert session.forecast.reading_time == before.reading_time
    assert session.book.entries() == steady(count=2)[::-1]


async def test_a_forecast_that_fails_leaves_no_old_one_and_the_entry_counts_as_saved(session, monkeypatch):
    await session.add(steady())
    monkeypatch.setattr(session.book, "forecast", lambda now: 1 / 0)
    assert await filled(session, bolus="2").save()
    assert (session.forecast, topics(session)) == (None, ["failure"])


async def test_imported_readings_sound_nothing_but_a_typed_one_does(session, clock):
    low = [Entry(at(-5 * step), "cgm", 62 + 6 * step) for step in range(8)]
    await session.change(lambda: session.book.add(low), imported=True)
    clock.move(2)
    await session.refresh()
    assert (session.forecast.warning.kind, session.alarm.rings) == ("low", 0)
    await filled(session, glucose="60").save()
    assert session.alarm.rings == 1


async def test_idle_time_locks_and_only_the_password_unlocks(app_state, session, clock):
    await session.update_settings(lock_after_min=5)
    clock.move(4)
    app_state.touched()
    clock.move(4)
    await app_state.tick()
    assert not app_state.locked
    clock.move(2)
    app_state.touched()
    assert app_state.locked
    form = AccountForm(app_state, NAME)
    for password, locked in [("wrong password", True), (PASSWORD, False)]:
        form.password.typed(password)
        await form.unlock()
        assert app_state.locked == locked


async def test_restarting_does_not_get_round_the_lock_and_signing_out_revokes_the_key(app_state, accounts, clock):
    await app_state.session.update_settings(lock_after_min=5)
    await app_state.stay_signed_in(True)
    key = app_state.keychain.stored.key
    clock.move(10)
    restarted = AppState(accounts, clock, app_state.keychain)
    await restarted.start()
    assert restarted.session and restarted.locked
    await restarted.sign_out()
    assert app_state.keychain.stored is None
    with pytest.raises(LoginError):
        accounts.resume(key)


async def test_a_refused_name_or_password_is_put_beside_its_own_field(app_state):
    await app_state.sign_out()
    form = AccountForm(app_state, NAME)
    form.new_password.typed(PASSWORD)
    form.again.typed(PASSWORD)
    await form.create()
    assert "already" in form.name.error
    form.name.typed("李雷")
    form.new_password.typed("short")
    await form.create()
    assert "8" in form.new_password.error
    form.new_password.typed(PASSWORD)
    await asyncio.gather(form.create(), form.create())
    assert (app_state.session.book.name, form.name.error) == ("李雷", "")
    assert app_state.recovery_code


async def test_an_account_from_a_newer_version_is_explained_and_left_as_it_is(app_state, accounts):
    await app_state.sign_out()
    file = max(accounts.data_dir.iterdir(), key=lambda file: file.stat().st_size)
    with contextlib.closing(sqlite3.connect(file)) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '9999'")
    before = file.read_bytes()
    form = AccountForm(app_state, NAME)
    form.password.typed(PASSWORD)
    await form.sign_in()
    assert "newer version" in str(form.unreadable)
    assert (app_state.session, file.read_bytes()) == (None, before)
