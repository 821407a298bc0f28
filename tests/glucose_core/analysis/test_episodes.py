from dataclasses import replace
from datetime import timedelta, timezone

from glucose_core.analysis.episodes import Low, Recurrence
from glucose_core.analysis.report import build_report
from glucose_core.entries import Entry
from tests.glucose_core.analysis.logs import at, readings, steady, typed


def with_values(entries, mgdl, *spans_h):
    return [replace(it, value=mgdl) if any(at(a) <= it.time < at(b) for a, b in spans_h) else it for it in entries]


def test_each_low_is_listed_once_with_its_start_length_and_depth():
    sensor = readings([100] * 12 + [65, 60, 50, 66] + [100] * 30 + [65] + [100] * 30)
    sticks = [
        Entry(at(hour), "fingerstick", mgdl) for hour, mgdl in ((1.3, 48), (9, 62), (9.3, 58), (9.9, 60), (14, 69))
    ]
    assert build_report([*sensor, *sticks], at(24), 7).lows == [
        Low(sensor[12].time, 48, 20),
        Low(at(9), 58, None),
        Low(at(14), 69, None),
    ]


def test_the_hours_of_recurring_lows_and_highs_are_found_also_across_midnight():
    log = with_values(steady(14), 60, (23.5, 24.5), (48.2, 49), (95, 95.5), (300, 301))
    log = with_values(log, 220, *((24 * day + 8, 24 * day + 10) for day in range(9)))
    report = build_report(log, at(14 * 24), 14)
    assert report.recurring_lows == [Recurrence(23, 1, 3, 15)]
    assert report.recurring_highs == [Recurrence(8, 10, 9, 14)]


def test_two_days_are_no_pattern_and_neither_are_three_in_ninety():
    assert not build_report(with_values(steady(7), 60, (3, 4), (27, 28)), at(168), 7).recurring_lows
    rare = with_values(steady(90, every_min=15), 60, (3, 4), (27, 28), (51, 52))
    assert not build_report(rare, at(2160), 90).recurring_lows


def test_typed_readings_recur_on_their_own_clock_among_the_days_that_have_any_then():
    zone = timezone(timedelta(hours=-5))
    log = [replace(it, time=it.time.replace(tzinfo=zone)) for it in typed(4, (60, 120, 250))]
    report = build_report(log, at(200), 14)
    assert (report.recurring_lows, report.recurring_highs) == ([Recurrence(7, 8, 4, 4)], [Recurrence(19, 20, 4, 4)])
