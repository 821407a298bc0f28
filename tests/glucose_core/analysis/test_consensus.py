from datetime import timedelta, timezone

import numpy as np
import pytest

from glucose_core.analysis import report_text
from glucose_core.analysis.consensus import low_events, profile, time_in_ranges
from glucose_core.analysis.report import build_report
from glucose_core.analysis.trace import Trace
from glucose_core.entries import Entry
from glucose_core.units import Unit
from tests.glucose_core.analysis.logs import START, at, readings, steady


@pytest.mark.parametrize(
    ("unit", "values"),
    [
        (Unit.MGDL, [53, 54, 69, 70, 180, 181, 250, 251]),
        (Unit.MMOL, [2.9, 3.0, 3.8, 3.9, 10.0, 10.1, 13.9, 14.0]),
    ],
)
def test_readings_on_an_edge_fall_in_the_range_printed_for_their_unit(unit, values):
    ranges = time_in_ranges(Trace.of(readings([unit.to_mgdl(value) for value in values])))
    assert ranges == pytest.approx((12.5, 25, 25, 25, 12.5))
    limits = " ".join(row.limits for row in report_text.range_rows(ranges, unit))
    assert all(str(value) in limits for value in values[1:-1])


def test_a_week_on_a_fast_sensor_counts_as_much_as_a_week_on_a_slow_one():
    entries = steady(7, 100, every_min=1) + steady(7, 200, every_min=15, start=at(7 * 24))
    report = build_report(entries, entries[-1].time, 14)
    glucose = report.glucose
    assert report.coverage_percent == pytest.approx(100, abs=0.1)
    assert (glucose.mean_mgdl, glucose.sd_mgdl, glucose.ranges.in_range) == pytest.approx((150, 50, 50), abs=0.1)
    assert glucose.profile.mgdl[[1, 3], 48] == pytest.approx([100, 200])


def test_scanning_often_during_a_low_does_not_lengthen_it():
    sensor = readings([120] * 46 + [60] * 4 + [120] * 46, every_min=15)
    scans = readings([60] * 44, every_min=1, start=sensor[46].time)
    assert build_report(sensor + scans, at(24), 1).glucose.ranges.low == pytest.approx(100 / 24)


def test_two_devices_reporting_the_same_readings_do_not_double_the_coverage():
    assert build_report(steady(7) * 2, at(7 * 24), 14).coverage_percent == pytest.approx(50)


def test_a_gap_is_not_filled_by_the_readings_beside_it():
    assert Trace.of(readings([100] * 6 + [None] * 12 + [100] + [None] * 12 + [100] * 5)).covered_min == 60


@pytest.mark.parametrize(
    ("values", "every_min", "minutes"),
    [
        ([90, 60, 60, 90], 5, []),
        ([90, 60, 60, 60, 90], 5, [15]),
        ([70, 70, 70, 70], 5, []),
        ([60, 60, 60, 90, 90, 60, 90], 5, [30]),  # ten minutes above the line do not end it
        ([60, 60, 60, 90, 90, 90, 60, 60, 60], 5, [15, 15]),
        ([60, 60, 90, 60, 60], 5, []),
        ([60] * 3 + [None] * 12 + [60] * 3, 5, [15, 15]),
        ([60] * 3 + [None] * 5 + [60] * 3, 5, [30]),
        ([90, 60, 90], 15, [15]),
        ([90] + [60] * 14 + [90], 1, []),
    ],
)
def test_a_low_event_starts_and_ends_with_15_minutes(values, every_min, minutes):
    assert [event.minutes for event in low_events(Trace.of(readings(values, every_min=every_min)), 70)] == minutes


def test_only_a_low_of_more_than_two_hours_is_extended():
    events = low_events(Trace.of(readings([60] * 24 + [90] * 3 + [60] * 25)), 70)
    assert [event.extended for event in events] == [False, True]


def test_the_profile_follows_the_local_clock_and_leaves_unmeasured_hours_empty():
    entries = []
    for day in range(10):  # 06:00 to 12:00, wherever the person was
        zone = timezone(timedelta(hours=9 if day > 4 else 0))
        entries += readings([100 + 10 * day] * 72, start=at(24 * day + 6).replace(tzinfo=zone))
    curves = profile(Trace.of(entries))
    assert curves.mgdl[1:4, 36] == pytest.approx([120, 145, 170], abs=0.01)
    assert np.isnan(curves.mgdl[:, (curves.clock_min < 345) | (curves.clock_min > 735)]).all()


@pytest.mark.parametrize(
    ("logged_days", "period_days", "figures", "gmi", "says"),
    [
        (0, 14, False, False, "no sensor readings"),
        (0.99, 14, False, False, "24 hours"),
        (1, 14, True, False, "only 7 %"),
        (7, 7, True, False, "Under 14 days"),
        (9.78, 14, True, False, "only 69 %"),
        (9.81, 14, True, True, ""),
        (20, 30, True, False, "only 67 %"),
    ],
)
def test_too_little_data_withholds_figures_and_says_why(logged_days, period_days, figures, gmi, says):
    report = build_report(steady(logged_days), at(24 * logged_days), period_days)
    assert (report.glucose is not None, bool(report.glucose and report.glucose.gmi_percent)) == (figures, gmi)
    assert says in report_text.caution(report)
    assert bool(report_text.caution(report)) != gmi


def test_finger_sticks_and_readings_outside_the_period_are_not_counted():
    others = [Entry(at(12), "fingerstick", 400), Entry(START, "cgm", 400), Entry(at(25), "cgm", 400)]
    assert build_report(steady(1) + others, at(24), 1).glucose.mean_mgdl == pytest.approx(120)
