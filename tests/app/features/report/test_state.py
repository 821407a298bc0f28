import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from app.features.report.accuracy import charts, state
from app.features.report.state import (
    load_period_before,
    load_report,
    make_pdf,
    profile_at,
    profile_drawing,
    single_readings_drawing,
)
from app.shared.background_job import BackgroundJob
from app.shared.charts.drawing import Band, Dots, Line
from glucose_core.analysis.accuracy.low_warnings import LowCount
from glucose_core.analysis.accuracy.track_record import HorizonScore, track_record
from glucose_core.analysis.report import build_report
from glucose_core.entries import Entry
from glucose_core.errors import GlucastError
from glucose_core.progress import unheeded
from glucose_core.settings import Settings
from glucose_core.simulation import simulate
from glucose_core.units import Unit
from tests.glucose_core.analysis.logs import at, readings, steady, typed

MMOL = Settings(unit=Unit.MMOL, clock_24h=False)


@pytest.fixture(scope="module")
def record():
    return track_record(simulate(at(72), 3, seed=3), at(0), at(72))


def run(coroutine):
    """In a thread of its own, because Playwright keeps a loop running in this one after a browser test."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, coroutine).result()


def assert_inside(drawing):
    for layer in drawing.layers:
        points = layer.lower + layer.upper if isinstance(layer, Band) else getattr(layer, "points", ())
        for x, y in points:
            assert drawing.x_range[0] <= x <= drawing.x_range[1] + 1e-6
            assert drawing.y_range[0] <= y <= drawing.y_range[1] + 1e-6


def test_a_newer_job_replaces_an_older_one_that_is_still_running():
    started, release, reached = threading.Event(), threading.Event(), []

    def slow(progress):
        started.set()
        release.wait(5)
        progress(0.5)
        reached.append("the end")

    async def scenario():
        job = BackgroundJob()
        first = asyncio.create_task(job.run(slow))
        await asyncio.to_thread(started.wait, 5)
        assert job.share == 0
        assert await job.run(lambda progress: "new") == "new"
        release.set()
        assert await first is None
        assert (job.result, job.error, job.share, reached) == ("new", "", None, [])

    run(scenario())


def test_a_failed_job_shows_the_cause_and_no_old_figures():
    def damaged(progress):
        raise GlucastError("The file is damaged.")

    job = BackgroundJob()
    run(job.run(lambda progress: "old"))
    run(job.run(damaged))
    assert (job.result, job.error, job.share) == (None, "The file is damaged.", None)


def test_an_empty_logbook_has_no_report_and_no_record(book):
    book.add([Entry(at(0), "bolus", 2)])
    assert load_report(book, at(1), 14, unheeded) is None
    assert state.load_record(book, at(1), 14, unheeded) is None


def test_the_report_ends_at_the_last_reading_and_knows_the_rate_set_long_before(book):
    book.add([Entry(at(-9000), "basal_rate", 1), Entry(at(-8000), "basal_rate", 0, 30), *steady(8)])
    report = load_report(book, at(24 * 60), 7, unheeded)
    assert (report.end, report.readings, report.basal.amount) == (at(24 * 8), 7 * 288, 24)
    assert make_pdf(report, "Ayşe", MMOL, unheeded).file_name == "glucast-report-2025-03-11-7-days.pdf"


def test_the_period_before_adjoins_this_one(book):
    book.add([*steady(7, 150), *steady(7, 120, start=at(7 * 24))])
    before = load_period_before(book, load_report(book, at(400), 7, unheeded), unheeded)
    assert (before.end, before.readings, before.glucose.mean_mgdl) == (at(7 * 24), 7 * 288, 150)


def test_a_few_finger_sticks_keep_the_sensors_period_and_a_move_to_a_meter_ends_it(book):
    book.add([*steady(2), *typed(1, start=30, kind="fingerstick")])
    assert load_report(book, at(999), 7, unheeded).end == at(48)
    book.add(typed(1, (20, 200, 590), start=31, kind="fingerstick"))
    report = load_report(book, at(999), 7, unheeded)
    assert (report.end, len(report.single.entries)) == (at(31 * 24 + 19), 6)
    assert_inside(single_readings_drawing(report.single, MMOL))


def test_the_record_reads_a_bounded_past_yet_equals_one_from_all_entries(book, monkeypatch):
    entries = simulate(at(0), 60, sensor_min=15)
    book.add(entries)
    asked, read = [], book.entries
    monkeypatch.setattr(book, "entries", lambda start, *rest: asked.append(start) or read(start, *rest))
    found = state.load_record(book, at(0), 7, unheeded)
    assert min(asked) > at(-50 * 24)
    np.testing.assert_allclose(
        found.horizons[60].mgdl, track_record(entries, at(-7 * 24), at(0)).horizons[60].mgdl, atol=0.1
    )


def test_an_entry_can_be_saved_while_the_record_is_worked_out(book):
    book.add(steady(2))
    saved = []

    def save_from_another_thread(share):
        saving = threading.Thread(target=lambda: saved.extend(book.add([Entry(at(49), "carbs", 10)])))
        saving.start()
        saving.join(5)
        assert not saving.is_alive()

    state.load_record(book, at(48), 7, save_from_another_thread)
    assert len(saved) > 2


def test_the_profile_is_drawn_with_a_gap_where_there_are_no_readings():
    entries = [entry for entry in readings([20, 600] * 432) if not 10 <= entry.time.hour < 14]
    profile = build_report(entries, at(72), 7).glucose.profile
    drawing = profile_drawing(profile, MMOL)
    assert sum(isinstance(layer, Line) and layer.width == 3 for layer in drawing.layers) == 2
    assert_inside(drawing)
    assert profile_at(profile, 721, MMOL) == (None, "At 12:00 pm there are no readings.")


@pytest.mark.parametrize(
    ("error", "says"),
    [(15, "25 % less than"), (19.7, "about the same"), (25, "no change would have done better")],
)
def test_the_verdict_owns_up_when_no_change_did_as_well_or_better(record, error, says):
    assert says in state.verdict(record.horizons[30], HorizonScore(error, 20, 80, {}), Unit.MGDL)


@pytest.mark.parametrize(("held", "says"), [(60, "allow for more"), (78, "for you it did"), (95, "wide side")])
def test_a_range_that_held_too_seldom_is_called_so(record, held, says):
    horizon = replace(record.horizons[30], score=HorizonScore(10, 20, held, {}))
    assert says in state.held_sentence(replace(record, horizons={30: horizon}))


@pytest.mark.parametrize(
    ("lows", "figures"),
    [
        (LowCount(), {"Lows": "none", "Warnings": "none"}),
        (LowCount(8, 7, 5, 3, 10), {"Lows caught": "7 of 8", "Caught early": "5 of 8", "False warnings": "3 of 10"}),
    ],
)
def test_lows_and_false_warnings_are_given_with_their_totals(lows, figures):
    rows = state.low_rows(lows, 70, Unit.MMOL)
    assert {row.label: row.value for row in rows} == figures
    assert "under 3.9 mmol/L" in rows[0].note


def test_a_days_forecasts_stand_at_the_time_they_were_for(record):
    horizon = record.horizons[60]
    day = charts.checked_days(record, horizon)[1]
    drawing = charts.day_drawing(record, horizon, day, MMOL)
    x, forecast = next(layer for layer in drawing.layers if isinstance(layer, Line)).points[100]
    row = np.searchsorted(record.times_min, x - 60)
    assert forecast == horizon.mgdl[row]
    cursor, said = charts.day_at(record, horizon, day, x + 1, MMOL)
    assert cursor == (x, record.mgdl[row + 12])
    assert f"forecast was {Unit.MMOL.rounded(forecast)}" in said
    assert_inside(drawing)
    assert "on average" in charts.day_at(record, horizon, day + timedelta(days=1), x, MMOL)[1]


def test_the_grid_keeps_a_rare_bad_forecast_in_view(record):
    horizon = record.horizons[30]
    drawing = charts.grid_drawing(replace(horizon, outcome=np.r_[600, horizon.outcome[1:]]), Unit.MGDL)
    assert (400, horizon.mgdl[0]) in [
        point for layer in drawing.layers if isinstance(layer, Dots) for point in layer.points
    ]
    assert_inside(drawing)
