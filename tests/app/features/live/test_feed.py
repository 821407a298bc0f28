import asyncio
from contextlib import closing
from dataclasses import replace

import pytest

from app.features.live.setup import FeedSetup
from app.features.warnings.levels import Level
from app.shell.app_state import AppState
from glucose_core import Entry
from glucose_core.store.errors import SaveError
from tests.app.people import answering, at
from tests.conftest import NAME, PASSWORD
from tests.glucose_core.live.stand_in import APPS, http

pytestmark = pytest.mark.anyio

every_app = pytest.mark.parametrize("kind", APPS)


def wave(first_min, last_min, every_min=5):
    return [
        Entry(at(minute), "cgm", 120 + abs(minute // 5 % 20 - 10))
        for minute in range(first_min, last_min + 1, every_min)
    ]


async def found_by_test(session, sensor_app):
    setup = FeedSetup(session)
    setup.port.text = str(sensor_app.port)
    await setup.test()
    return setup


async def turn_on(session, sensor_app):
    await (await found_by_test(session, sensor_app)).turn_on()


async def later(session, clock, minutes):
    clock.move(minutes)
    await session.feed.poll()
    await session.refresh()


async def sign_in(app_state, name=NAME):
    await app_state.sign_out()
    await app_state.enter(lambda: app_state.accounts.login(name, PASSWORD))
    await app_state.session.feed.poll()
    return app_state.session


@every_app
async def test_the_test_shows_the_reading_and_only_turning_on_stores_it(session, sensor_app, kind):
    assert "has no readings" in (await found_by_test(session, sensor_app)).failure
    sensor_app.read_all(wave(-300, 0))
    setup = await found_by_test(session, sensor_app)
    assert (setup.found.app, setup.found.reading, session.book.entries()) == (kind, wave(0, 0)[0], [])
    await setup.turn_on()
    stored = session.book.entries()
    assert (stored, session.forecast.reading_time) == (wave(-300, 0), at(0))
    assert set(session.book.sources(entry.id for entry in stored).values()) == {kind}


@pytest.mark.parametrize("port", ["0", "65536", "80a", "1.5", "²"])
async def test_a_port_that_cannot_be_is_refused_beside_its_field(session, port):
    setup = FeedSetup(session)
    setup.port.text = port
    await setup.test()
    assert ("whole number" in setup.port.error, setup.found) == (True, None)


@every_app
@pytest.mark.parametrize("every_min", [1, 5])
async def test_the_gap_since_the_app_was_last_open_is_filled(app_state, sensor_app, clock, every_min):
    sensor_app.clock = clock
    sensor_app.read_all(wave(-30, 610, every_min))
    await turn_on(app_state.session, sensor_app)
    await app_state.sign_out()
    clock.move(600)
    session = await sign_in(app_state)
    for _ in range(10):
        await later(session, clock, 1)
    assert session.book.entries() == wave(-30, 610, every_min)


async def test_readings_that_come_hours_late_fill_their_gap(session, sensor_app, clock):
    sensor_app.clock = clock
    sensor_app.read_all([*wave(-120, 0), *wave(180, 400)])
    await turn_on(session, sensor_app)
    for minutes in (180, 120):
        await later(session, clock, minutes)
    sensor_app.read_all(wave(5, 175))
    await later(session, clock, 5)
    assert session.book.entries() == wave(-120, 305)


async def test_the_newest_readings_do_not_wait_for_older_ones_that_fail(session, sensor_app, clock):
    def only_a_few(link):
        request = sensor_app.requests[-1]
        link.sendall(sensor_app._reply(request) if "count=12&" in request else http(b"", "500 Oops"))

    sensor_app.read_all(wave(-300, 0))
    sensor_app.misbehave = only_a_few
    await turn_on(session, sensor_app)
    assert (session.book.entries(), session.feed.is_stopped) == (wave(-55, 0), False)
    assert "older readings" in session.feed.problem
    sensor_app.misbehave = None
    await later(session, clock, 1)
    assert (session.book.entries(), session.feed.problem) == (wave(-300, 0), "")


async def test_a_typed_or_imported_reading_is_not_doubled_in_either_order(session, sensor_app):
    sent = wave(-60, 0)
    another_route = [
        replace(one, time=at(-60 + 5 * step + 1.5), value=one.value + 4) for step, one in enumerate(sent[:6])
    ]
    session.book.import_entries(another_route[:3], "clarity", at(0))
    await session.add([replace(sent[-2], time=at(-2))])
    sensor_app.read_all(sent)
    await turn_on(session, sensor_app)
    session.book.import_entries(another_route, "clarity", at(0))
    assert len(session.book.entries()) == len(sent)


async def test_a_low_is_not_taken_for_a_higher_reading_that_is_already_there(session, sensor_app):
    await session.add([Entry(at(0), "cgm", 70)])
    sensor_app.read(at(0), 58)
    await turn_on(session, sensor_app)
    assert session.alarm.level is Level.LOW


async def test_deleted_corrected_and_recalibrated_readings_do_not_come_again(app_state, sensor_app, clock):
    session, sensor_app.clock = app_state.session, clock
    sensor_app.read_all(Entry(at(minute), "cgm", 100) for minute in range(-20, 3))
    await turn_on(session, sensor_app)
    stored = session.book.entries()
    await session.delete([stored[-1].id], "Deleted")
    session.book.edit([stored[3].id], [replace(stored[3], value=140)])
    expected = [*session.book.entries(), Entry(at(1), "cgm", 100), Entry(at(2), "cgm", 100)]
    for _ in range(2):
        await later(session, clock, 1)
    for index in (3, 8, 20):  # the corrected one, one that was left alone, and the deleted one
        sensor_app.readings[index] = (sensor_app.readings[index][0], 110)
    assert (await sign_in(app_state)).book.entries() == expected


@pytest.mark.parametrize("old_later_by_s", [-3.2, 0, 3.2])
async def test_a_fall_is_shown_and_rings_after_the_clock_was_set_back(app_state, sensor_app, clock, old_later_by_s):
    session = app_state.session
    sensor_app.read_all(Entry(at(minute + old_later_by_s / 60), "cgm", 120) for minute in range(-120, 0, 5))
    await turn_on(session, sensor_app)
    await later(session, clock, -59.9)
    fall = [Entry(at(-55 + 5 * step), "cgm", mgdl) for step, mgdl in enumerate((100, 85, 62, 50, 42))]
    for reading in fall:
        sensor_app.read_all([reading])
        await later(session, clock, 5)
        assert session.snapshot.reading == reading
    assert (session.book.entries(at(-56), clock()), session.alarm.level) == (fall, Level.URGENT)
    session = await sign_in(app_state)  # a new session cannot tell which of the two at each time is the older
    stored = session.book.entries()
    assert (session.snapshot.reading.value, session.alarm.level) == (42, Level.URGENT)
    assert (await sign_in(app_state)).book.entries() == stored


@pytest.mark.parametrize(
    ("first", "then", "stored"),
    [(100, 110, [100]), (100, 130, [130]), (74, 66, [66]), (58, 52, [52]), (50, 90, [50, 90])],
)
async def test_a_reading_sent_again_counts_if_it_differs_clearly_or_shows_a_low(
    session, sensor_app, clock, first, then, stored
):
    sensor_app.read(at(0), first)
    await turn_on(session, sensor_app)
    sensor_app.readings.clear()
    sensor_app.read(at(0), then)
    await later(session, clock, 1)
    assert [entry.value for entry in session.book.entries()] == stored


async def test_a_low_is_not_taken_for_an_imported_reading_above_the_line(app_state, sensor_app):
    session = app_state.session
    session.book.import_entries([Entry(at(-1), "cgm", 75)], "clarity", at(0))
    sensor_app.read(at(0), 63)
    await turn_on(session, sensor_app)
    assert session.alarm.level is Level.LOW
    await session.delete([session.book.latest("cgm").id], "Deleted")
    assert (await sign_in(app_state)).book.entries() == [Entry(at(-1), "cgm", 75)]


async def test_errors_and_future_times_are_named_and_never_stored(session, sensor_app, clock):
    sensor_app.read_all(wave(-10, 0))
    await turn_on(session, sensor_app)
    sensor_app.read(at(5), 38)
    await later(session, clock, 5)
    assert "reports an error" in session.feed.problem
    sensor_app.read_all([*wave(10, 10), *wave(60, 125)])
    await later(session, clock, 5)
    assert "in the future" in session.feed.problem
    await later(session, clock, 120)
    assert session.book.entries() == [*wave(-10, 0), *wave(10, 10)]


async def test_a_feed_that_stops_says_so_at_once_and_sounds_at_night(session, sensor_app, clock):
    await session.update_settings(night_mode=True)
    clock.move(14 * 60)
    sensor_app.read_all(wave(800, 840))
    await turn_on(session, sensor_app)
    sensor_app.stop()
    await later(session, clock, 1)
    assert ("No sensor app answers" in session.feed.problem, session.alarm.pending) == (True, False)
    await later(session, clock, 20)
    assert (session.feed.silent_since, session.alarm.level, session.alarm.insistent) == (
        at(840),
        Level.NO_READINGS,
        True,
    )
    sensor_app.read_all(wave(845, 860))
    sensor_app.start()
    await later(session, clock, 1)
    assert (session.feed.problem, session.alarm.pending, session.book.entries()) == ("", False, wave(800, 860))


async def test_a_low_from_the_feed_sounds_while_the_app_is_locked(app_state, sensor_app, clock):
    session = app_state.session
    await session.update_settings(lock_after_min=5)
    sensor_app.read_all(wave(-30, 0))
    await turn_on(session, sensor_app)
    sensor_app.read(at(15), 65)
    clock.move(15)
    async with asyncio.timeout(30):
        while not session.alarm.pending:
            await app_state.tick()
            await asyncio.sleep(0.01)
    assert (app_state.locked, session.alarm.level) == (True, Level.LOW)


async def test_a_poll_with_nothing_new_writes_and_redraws_nothing(session, sensor_app):
    class Screen:
        redraws = 0

        def notify(self):
            self.redraws += 1

    sensor_app.read_all(wave(-300, 0))
    sensor_app.treat(at(-20), carbs=30)
    await turn_on(session, sensor_app)
    screen, revision, asked = Screen(), session.book.revision(), len(sensor_app.requests)
    for state in (session, session.feed, session.feed.offers):
        state.subscribe(screen)
    await session.feed.poll()
    assert (screen.redraws, session.book.revision(), len(sensor_app.requests)) == (0, revision, asked + 1)


async def test_a_reading_that_could_not_be_saved_is_saved_later(session, sensor_app, clock, monkeypatch):
    def full(*_):
        raise SaveError("The storage is full.")

    sensor_app.read_all(wave(-300, 0))
    with monkeypatch.context() as patch:
        patch.setattr(session.book, "add_from_feed", full)
        await turn_on(session, sensor_app)
    assert session.feed.problem == "The storage is full."
    await later(session, clock, 1)
    assert session.book.entries() == wave(-300, 0)


async def test_nothing_is_asked_once_it_is_off_or_where_the_build_cannot(app_state, sensor_app, clock, monkeypatch):
    sensor_app.read_all(wave(-10, 0))
    await turn_on(app_state.session, sensor_app)
    asked = len(sensor_app.requests)
    with monkeypatch.context() as phone:
        phone.setenv("FLET_PLATFORM", "ios")
        session = await sign_in(app_state)
        assert not session.feed.following
        await session.feed.turn_off()
    await later(await sign_in(app_state), clock, 30)
    assert (len(sensor_app.requests), app_state.session.feed.silent_since) == (asked, None)


async def test_the_feed_never_goes_to_two_accounts_nor_to_another_after_a_switch(app_state, sensor_app, clock):
    accounts, sensor_app.clock = app_state.accounts, clock
    accounts.create("Bo", PASSWORD)
    sensor_app.read_all(wave(-60, 60))
    await turn_on(app_state.session, sensor_app)
    bo = await sign_in(app_state, "Bo")
    await later(bo, clock, 11)
    assert (bo.feed.following, bo.book.entries()) == (False, [])

    other_window = AppState(accounts, clock)
    first = await sign_in(other_window)
    setup = await found_by_test(bo, sensor_app)
    await answering(bo, setup.turn_on(), False)
    assert not bo.feed.following
    await answering(bo, setup.turn_on(), True)
    await later(bo, clock, 10)
    await first.feed.poll()
    assert (bo.book.entries(), first.book.entries()) == (wave(15, 20), wave(-60, 10))
    assert (first.feed.following, "Another account" in first.feed.problem) == (False, True)
    with pytest.raises(SaveError, match="do not belong"):
        first.book.add_from_feed(wave(15, 20), "xDrip+")

    await answering(first, (await found_by_test(first, sensor_app)).turn_on(), True)
    await later(first, clock, 5)
    assert first.book.entries() == [*wave(-60, 10), *wave(25, 25)]
    await other_window.close()


async def test_a_new_account_does_not_inherit_the_feed_of_a_deleted_namesake(app_state, sensor_app):
    sensor_app.read_all(wave(0, 0))
    await turn_on(app_state.session, sensor_app)
    await app_state.sign_out()
    app_state.accounts.delete(NAME, PASSWORD)
    app_state.accounts.create(NAME, PASSWORD)
    with closing(app_state.accounts.login(NAME, PASSWORD)) as book:
        assert book.owns_feed() is False


async def test_the_demos_sensor_keeps_running_and_skips_ahead_to_a_low(accounts, clock):
    app_state = AppState(accounts, clock)
    await app_state.try_demo()
    session = app_state.session
    await later(session, clock, 31)
    assert session.forecast.reading_time == at(30)
    for _ in range(2):
        before = session.clock()
        await session.feed.demo.skip_to_low()
        assert (session.clock() > before, session.alarm.level >= Level.POSSIBLE, session.alarm.pending) == (True,) * 3
        await later(session, clock, 5)
        assert session.forecast.reading_time == session.clock()
    await app_state.close()
