from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from glucose_core.analysis.report import build_report
from glucose_core.entries import Entry
from tests.glucose_core.analysis.logs import at, steady


def report_of(*doses, days=2):
    return build_report([*steady(days), *doses], at(24 * days), days)


def basal(hours, u_per_h, minutes=None):
    return Entry(at(hours), "basal_rate", u_per_h, minutes)


@pytest.mark.parametrize(
    ("changes", "units"),
    [
        ([], [24, 24]),  # set long before the period
        ([basal(12, 2)], [36, 48]),
        ([basal(6, 0, 120)], [22, 24]),
        ([basal(23, 3, 180)], [26, 28]),
        ([basal(6, 0, 240), basal(7, 1)], [23, 24]),  # cancelled
        ([basal(6, 0, 240), basal(7, 2, 60)], [24, 24]),  # replaced
        ([basal(6, 0, 60), basal(6, 2)], [40, 48]),  # a suspend at the moment of a scheduled change
        ([basal(-1, 0, 180)], [22, 24]),
    ],
)
def test_daily_basal_follows_standing_and_temporary_rates(changes, units):
    report = report_of(basal(-2000, 1), *changes)
    assert [day.basal_u for day in report.days if day.whole] == pytest.approx(units)


def test_an_extended_bolus_is_shared_between_the_days_it_ran_in():
    report = report_of(Entry(at(-1), "bolus", 2, 120), Entry(at(12), "bolus", 5), Entry(at(23), "bolus", 6, 180))
    assert [day.bolus_u for day in report.days if day.whole] == pytest.approx([8, 4])


def test_a_long_acting_dose_is_basal_and_one_taken_after_midnight_belongs_to_the_evening():
    report = report_of(Entry(at(24.5), "basal_dose", 20), Entry(at(47), "basal_dose", 20), Entry(at(8), "bolus", 6))
    assert (report.basal.amount, report.basal.days, report.bolus.amount, report.bolus.days) == (20, 2, 6, 1)
    assert report.insulin_u_per_day == 26


def test_the_total_is_withheld_while_half_of_it_is_not_logged():
    for half in (basal(-1, 1), Entry(at(8), "bolus", 6)):
        assert report_of(half).insulin_u_per_day is None


def test_days_that_are_only_partly_known_do_not_lower_the_mean():
    entries = [*steady(4.5), basal(36, 1), *(Entry(at(hours), "bolus", 5) for hours in range(8, 108, 12))]
    report = build_report(entries, at(108), 30)
    assert (report.basal.amount, report.basal.days, report.bolus.amount, report.bolus.days) == (24, 2, 10, 4)


def test_flying_east_neither_loses_nor_doubles_basal():
    east = timezone(timedelta(hours=14))
    entries = [e if e.time < at(47) else Entry(e.time.astimezone(east), e.kind, e.value) for e in steady(4)]
    report = build_report([basal(-1, 1), *entries], entries[-1].time, 4)
    assert sum(day.basal_u for day in report.days) == pytest.approx(96)


def test_a_rate_is_not_assumed_for_days_with_no_entry_at_all():
    assert build_report([basal(-48, 1)], at(240), 7).basal is None


@pytest.mark.parametrize(("day", "hours"), [(date(2025, 3, 30), 23), (date(2025, 10, 26), 25)])
def test_a_day_with_a_clock_change_has_its_true_hours_of_basal(day, hours):
    berlin = ZoneInfo("Europe/Berlin")
    start = at(0).replace(month=day.month, day=day.day - 2)
    entries = [Entry(e.time.astimezone(berlin), e.kind, e.value) for e in steady(4, start=start)]
    report = build_report([Entry(datetime(2025, 1, 1, tzinfo=berlin), "basal_rate", 1), *entries], entries[-1].time, 4)
    assert {d.date: d.basal_u for d in report.days}[day] == pytest.approx(hours)
    assert sum(d.basal_u for d in report.days) == pytest.approx(96)


def test_a_pump_rate_from_before_a_move_to_pens_is_not_added_to_the_injections():
    injections = [Entry(at(hours), "basal_dose", 20) for hours in (-26, -2, 22, 46)]
    assert report_of(basal(-2000, 1), *injections).basal.amount == 20
    assert report_of(basal(-12, 1), basal(12, 1), *injections).basal.amount == 44  # both at once
