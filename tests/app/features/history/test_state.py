from datetime import date, timedelta

import pytest

from app.features.history.folds import Fold, fold_words
from app.features.history.rows import forecast_then, grouped
from app.features.history.state import History
from app.features.history.totals import totals_words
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
    times = [at(-90 * step) for step in range(200)]
    await session.add([Entry(time, kind, value) for time in times for kind, value in (("cgm", 120), ("trend", 0))])
    history = await opened(session)
    assert len(history.rows) < 200
    while history.has_older:
        await history.older()
    assert [row.time for row in history.rows] == times
    await history.reload()
    assert [row.time for row in history.rows] == times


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


async def test_sensor_readings_fold_around_doses_notes_and_doubts_and_a_fold_opens(session):
    readings = steady(count=60)
    readings[20], readings[40] = Entry(at(-100), "cgm", 120, note="run"), Entry(at(-200), "cgm", 330)
    session.book.add([*readings, Entry(at(-52), "bolus", 4)])
    history = await opened(session)

    def sizes():
        ((_, lines),) = history.days()
        return [len(line.rows) if isinstance(line, Fold) else 1 for line in lines], lines

    before, lines = sizes()
    assert sum(before) == 61
    assert before[:9] == [1, 1, 1, 1, 1, 6, 1, 9, 1]
    assert 330 in [line.reading.value for line in lines if not isinstance(line, Fold) and line.reading]
    assert fold_words(lines[5], session.settings) == ("6 sensor readings", "11:10 to 11:35 · 120 mg/dL")
    history.toggle_fold(lines[5])
    session.book.delete(lines[5].rows[-1].ids)
    await history.reload()
    assert sizes()[0][5:12] == [5, 1, 1, 1, 1, 1, 1], "it stays open, and the dose follows its rows"


async def test_a_days_totals_cover_all_of_that_day_and_today_only_so_far(session):
    doses = [Entry(at(-60 * hours), "bolus", 0.5) for hours in range(36)]
    others = [Entry(at(-24 * 60), "basal_rate", 1.0), Entry(at(-30), "carbs", 45), Entry(at(-14 * 60), "carbs", 0)]
    session.book.add([*doses, *others, Entry(at(-5), "cgm", 100), Entry(at(-10), "cgm", 140)])
    totals = (await opened(session)).totals
    assert {day.day: totals_words(one, session.settings) for day, one in totals.items()} == {
        10: ["Bolus 6.5 U", "Basal 12 U", "Carbs 45 g", "Average 120 mg/dL"],
        9: ["Bolus 11.5 U", "Basal 12 U"],
    }


@pytest.mark.parametrize(
    ("query", "days_ago"),
    [("PIZZA", [2, 400]), ("late pizza", [400]), ("kahvalti", [90]), ("creme", [90]), ("%", []), (".*", [])],
)
async def test_a_search_finds_every_word_in_notes_of_any_age(session, monkeypatch, query, days_ago):
    monkeypatch.setattr("app.features.history.search.ENTRIES_PER_READ", 2)
    notes = {2: "Pizza", 30: "", 90: "Kahvaltı, crème brûlée", 400: "pizza, too late"}
    session.book.add([Entry(at(-1440 * days), "carbs", 60, note=note) for days, note in notes.items()])
    history = await opened(session)
    history.search.typed(query)
    await history.find()
    assert [(NOON - row.time).days for row in history.rows] == days_ago
    await history.show("all")
    assert (len(history.rows), history.search.text) == (4, "")


async def test_a_search_with_many_matches_is_paged(session):
    session.book.add([Entry(at(-600 * step), "carbs", 15, note="juice") for step in range(45)])
    history = await opened(session)
    history.search.typed("juice")
    await history.find()
    assert (len(history.rows), history.has_older) == (30, True)
    await history.older()
    assert (len(history.rows), history.has_older) == (45, False)
