import pytest

from glucose_core.analysis.findings_text import single_reading_rows
from glucose_core.analysis.report import build_report
from glucose_core.entries import Entry
from glucose_core.units import Unit
from tests.glucose_core.analysis.logs import at, readings, steady, typed


@pytest.mark.parametrize("kind", ["cgm", "fingerstick"])
def test_typed_readings_give_an_average_and_counts_and_no_time_in_range(kind):
    report = build_report(typed(4, (60, 200, 130), kind=kind), at(96), 14)
    assert report.sensor is None
    assert [tuple(row) for row in single_reading_rows(report.single, Unit.MGDL)] == [
        ("Average reading", "130 mg/dL", "lowest 60, highest 200"),
        ("Readings", "12", "on 4 days"),
        *((label, "4", "33 % of readings") for label in ("Over 180 mg/dL", "70–180 mg/dL", "Under 70 mg/dL")),
    ]


def test_hundreds_of_typed_readings_do_not_pass_for_a_day_of_a_sensor():
    report = build_report([*typed(90), *(Entry(at(24 * day + 22), "cgm", 120) for day in range(90))], at(2160), 90)
    assert (report.glucose is not None, report.sensor, len(report.single.entries)) == (True, None, 360)


def test_a_short_run_of_a_sensor_stays_out_of_the_average_but_readings_typed_through_a_low_count():
    through_a_low = readings([60, 55, 80], every_min=15, start=at(15))
    report = build_report([*typed(2, (100, 100, 100)), *through_a_low, *steady(0.1, 300, start=at(1))], at(48), 7)
    assert (len(report.single.entries), report.single.below, report.single.above) == (9, 2, 0)


def test_a_sensors_report_and_one_of_four_readings_have_no_such_figures():
    assert build_report([*steady(2), *typed(2, kind="fingerstick")], at(48), 7).single is None
    assert build_report(typed(2)[:4], at(48), 7).single is None


@pytest.mark.parametrize(("sensor_days", "is_typed"), [(1.1, True), (3.1, False)])
def test_a_day_of_a_sensor_does_not_speak_for_two_weeks_of_typed_readings(sensor_days, is_typed):
    report = build_report([*steady(sensor_days), *typed(14, kind="fingerstick")], at(24 * 14), 14)
    assert (report.single is not None) is is_typed
