import io
from datetime import date, time

import openpyxl
import pytest

from glucose_core.exchange import Unsettled
from tests.glucose_core.exchange.files import facts, read, reasons


def column(name, *values):
    rows = (f"2025-03-14;{8 + at:02}:00;{value}\n" for at, value in enumerate(values))
    return f"Date;Time;{name}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("name", "value", "fact"),
    [
        ("Blood sugar (mg/dl)", "120", "cgm 120"),
        ("BZ [mmol/l]", "7,5", "cgm 135.12"),
        ("Kan şekeri", "120 mg/dL", "cgm 120"),
        ("Glucose", "LOW", "cgm 40"),
        ("Finger stick", "120", "fingerstick 120"),
        ("Basal rate", "2", "basal_rate 2"),
        ("Basal (U/h)", "0", None),
        ("Lantus", "3", "basal_dose 3"),
        ("Insulin (long)", "3", "basal_dose 3"),
        ("Insulin rapid", "4,5 U", "bolus 4.5"),
        ("Kohlenhydrate (g)", "45g", "carbs 45"),
        ("Bolus", "4+2", None),
    ],
)
def test_a_column_is_known_by_its_name(name, value, fact):
    assert facts(read(column(name, value))) == ([f"03-14 08:00 {fact}"] if fact else [])


def test_columns_that_only_look_like_facts_are_named_and_left():
    export = read(column("Glucose;Target glucose;Carb ratio;Daily insulin", "120;100;10;40"))
    assert facts(export) == ["03-14 08:00 cgm 120"]
    assert "target glucose, carb ratio, daily insulin" in " ".join(export.notices)


def test_values_that_are_possible_in_one_unit_only_settle_it():
    assert read(column("Glucose", 5, 22)).entries[1].value == pytest.approx(396.3, abs=0.1)
    assert read(column("Glucose", 120, 22)).entries[1].value == 22


@pytest.mark.parametrize("values", [(22, 25), (5.6, 120)])
def test_a_unit_in_doubt_is_asked(values):
    with pytest.raises(Unsettled) as asked:
        read(column("Glucose", *values))
    assert asked.value.question.topic == "unit"
    assert read(column("Glucose", *values), unit="mmol").entries[0].value == pytest.approx(values[0] * 18.016, abs=0.1)


def test_a_unit_column_gives_each_rows_unit():
    assert [round(e.value) for e in read(column("Glucose;Unit", "20;mmol/L", "20;mg/dL")).entries] == [360, 20]


@pytest.mark.parametrize(("values", "kind"), [((0.85, 1), "basal_rate"), ((18, 20), "basal_dose")])
def test_a_basal_column_is_settled_by_values_that_only_one_kind_has(values, kind):
    export = read(column("Basal", *values))
    assert [entry.kind for entry in export.entries] == [kind, kind]
    assert export.notices


@pytest.mark.parametrize("values", [(2, 2.5), (0.85, 18)])
def test_a_basal_column_in_doubt_is_left_out_until_answered(values):
    export = read(column("Basal", *values))
    assert (export.entries, export.questions[0].topic) == ([], "basal")
    assert {entry.kind for entry in read(column("Basal", *values), basal="dose").entries} == {"basal_dose"}


def test_an_insulin_column_follows_its_type_column_or_is_asked():
    export = read(column("Insulin;Insulin type", "4;Humalog", "20;Long", "9;NovoMix 30", "5;"))
    assert facts(export) == ["03-14 08:00 bolus 4", "03-14 09:00 basal_dose 20"]
    assert export.questions[0].topic == "insulin"


def test_zeros_that_fill_a_column_are_no_suspends_but_a_rare_one_is():
    assert len(read(column("Basal rate", 0.8, 0, 0, 0)).entries) == 1
    assert len(read(column("Basal rate", 0.8, 0, 0.8, 0.9)).entries) == 4


def test_a_date_written_once_holds_for_the_rows_below():
    export = read("Day,Date,Time,BG\nFri,2025-03-14,8:00,100\n,,1:30 pm,110\nSat,2025-03-15,,120\nTotal,,,330\n")
    assert facts(export) == ["03-14 08:00 cgm 100", "03-14 13:30 cgm 110"]
    assert sum(reasons(export).values()) == 2


def test_a_decimal_comma_that_splits_a_cell_shifts_no_dose():
    export = read("Date,Time,Glucose (mmol/L),Bolus\n2025-03-14,08:00,7,5,4\n")
    assert not export.entries


def test_a_workbooks_own_dates_and_times_are_read():
    book = openpyxl.Workbook()
    for row in (["My diary"], ["Date", "Time", "Glucose", "Bolus"], [date(2025, 3, 4), time(8, 5), 120, 4.5]):
        book.active.append(row)
    book.active.append([date(2025, 3, 5), None, 130])
    book.save(saved := io.BytesIO())
    export = read(saved.getvalue())
    assert facts(export) == ["03-04 08:05 bolus 4.5", "03-04 08:05 cgm 120"]
    assert export.skipped[0].lines == (4,)


def test_meal_and_correction_add_up_and_their_total_is_not_counted_again():
    export = read(column("Meal bolus;Correction;Total bolus;Total insulin", "2;2;4;4"))
    assert (facts(export), export.questions) == (["03-14 08:00 bolus 4"], ())


def test_blood_glucose_beside_a_sensors_is_a_finger_stick_and_another_unit_is_no_second_reading():
    export = read(column("CGM (mg/dL);CGM (mmol/L);Blood glucose", "120;6.7;110"))
    assert facts(export) == ["03-14 08:00 cgm 120", "03-14 08:00 fingerstick 110"]


def test_a_workbook_of_dates_without_times_puts_no_dose_at_midnight():
    book = openpyxl.Workbook()
    for row in (["Date", "Bolus"], [date(2025, 3, 4), 30], [date(2025, 3, 5), 28]):
        book.active.append(row)
    book.save(saved := io.BytesIO())
    assert reasons(read(saved.getvalue())) == {"a date without a time of day": 2}
