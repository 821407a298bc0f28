from glucose_core.analysis.findings_text import change_remark, change_rows
from glucose_core.analysis.report import build_report
from glucose_core.entries import Entry
from glucose_core.units import Unit
from tests.glucose_core.analysis.logs import at, readings, steady, typed


def two_weeks(log):
    return build_report(log, at(14 * 24), 7), build_report(log, at(7 * 24), 7)


def test_the_change_is_the_difference_of_the_printed_figures():
    doses = [Entry(at(24 * day + 8), "bolus", 20 if day < 7 else 18.5) for day in range(14)]
    log = [*readings(([100] * 144 + [200] * 144) * 7), *steady(7, 126, start=at(7 * 24)), *doses]
    rows = {row.label: row[1:] for row in change_rows(*two_weeks(log), Unit.MMOL)}
    assert rows["Time in range"] == ("+50.0 points", "from 50.0 % to 100.0 %")
    assert rows["Mean glucose"] == ("−1.3 mmol/L", "from 8.3 mmol/L to 7.0 mmol/L")
    assert rows["Bolus a day"] == ("−1.5 U", "from 20.0 U to 18.5 U")
    assert rows["Low events"][0] == "no change"


def test_a_thin_period_before_is_said_and_its_lows_are_not_counted_against_a_whole_one():
    now, before = two_weeks(steady(9, start=at(5 * 24)))
    assert "cover only 29 %" in change_remark(now, before, Unit.MGDL)
    assert "Low events" not in [row.label for row in change_rows(now, before, Unit.MGDL)]


def test_typed_readings_are_compared_with_typed_readings_and_never_with_a_sensor():
    now, before = two_weeks([*typed(7, (100, 100, 100)), *typed(7, (110, 110, 110), start=7)])
    assert change_rows(now, before, Unit.MGDL)[0][:2] == ("Average reading", "+10 mg/dL")
    now, before = two_weeks([*steady(7), *typed(7, start=7)])
    assert (change_rows(now, before, Unit.MGDL), "too little" in change_remark(now, before, Unit.MGDL)) == ([], True)
