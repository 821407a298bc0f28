from datetime import date, timedelta

import pytest

from app.features.history.rows import forecast_then, grouped
from app.features.history.state import History
from glucose_core import Entry
from tests.app.people import NOON, at, filled, steady

pytestmark = pytest.mark.anyio


async def opened(session):
    history = History(session)
    await history.reload()
    return history


def test_two_doses_at_one_instant_get_a_row_each():
    entries = [Entry(NOON, "bolus", 1), Entry(NOON, "bolus", 2), Entry(NOON, "cgm", 99), Entry(NOON, "fingerstick", 90)]
    assert [[entry.value for entry in row] for row in grouped(entries)] == [[99, 1], [90, 2]]


async def test_paging_gives_every_entry_once_newest_first(session):
    await session.add([*steady(count=70), *(Entry(at(-5 * step), "trend", 0) for step in range(70))])
    history = await opened(session)
    assert len(history.rows) < 70
    while history.has_older:
        await history.older()
    assert [row.time for row in history.rows] == [at(-5 * step) for step in range(70)]


async def test_a_jump_starts_at_the_end_of_that_local_day(session):
    await session.add([Entry(at(-12 * 60), "bolus", 1), Entry(at(-12 * 60 - 1), "bolus", 2)])
    history = await opened(session)
    await history.jump(date(2026, 6, 9))
    assert [row.entries[0].value for row in history.rows] == [2]


async def test_a_row_shows_the_forecast_of_the_time_and_then_its_outcome(session, clock):
    async def words():
        return forecast_then((await opened(session)).rows[-1], clock(), session.settings)

    form = filled(session, glucose="150")
    form.horizon_min = 60
    await form.save()
    shown = session.forecast.at(60)
    start = f"1 h forecast: {shown.mgdl:.0f} ({shown.low:.0f}–{shown.high:.0f})"
    assert await words() == f"{start}\nDue at 13:00"
    clock.move(90)
    assert await words() == f"{start}\nNo reading at 13:00"
    await session.add([Entry(at(62), "cgm", 171)])
    assert await words() == f"{start}\nTurned out 171"


async def test_a_five_minute_forecast_is_not_its_own_outcome(session):
    await session.add(steady(count=1), horizon_min=5)
    assert (await opened(session)).rows[0].outcome is None


async def test_deleting_many_and_undoing_restores_the_forecast(session):
    await session.add([*steady(), Entry(at(-1), "bolus", 6), Entry(at(-2), "carbs", 0)])
    before, history = session.forecast, await opened(session)
    for row in history.rows[1:3]:
        history.toggle(row.ids)
    await history.delete_selected()
    assert session.forecast.insulin_on_board_u == 0
    await session.prompts.undo()
    assert session.forecast.at(120).mgdl == pytest.approx(before.at(120).mgdl, abs=0.1)


async def test_review_lists_a_spike_and_reaches_older_ones(session):
    day = [Entry(entry.time, "cgm", 320 if step == 9 else 120) for step, entry in enumerate(steady(count=40))]
    await session.add([*day, *(Entry(entry.time - timedelta(days=20), "cgm", entry.value) for entry in day)])
    history = History(session)
    await history.show("review")
    assert {row.time.day for row in history.rows} == {10}
    await history.older()
    assert [row.time.day for row in history.rows if row.reading.value == 320] == [10, 21]
    assert all(row.unlikely for row in history.rows)


async def test_a_row_names_the_sensor_app_that_its_reading_came_from(session):
    await session.add([Entry(at(-30), "fingerstick", 110)])
    session.book.claim_feed()
    session.book.add_from_feed([Entry(NOON, "cgm", 120)], "xDrip+")
    assert [row.source for row in (await opened(session)).rows] == ["xDrip+", ""]
