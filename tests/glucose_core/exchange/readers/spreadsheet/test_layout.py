"""Tables that no reader knows, and several tables in one file."""

import pytest

from glucose_core.exchange import FileError, Unsettled
from tests.glucose_core.exchange.files import CASES, read, reasons, timed, workbook, zipped

UNKNOWN = "Päiväkirja 1.3.2025;\nPäivä;Klo;VS;Pika;HH\n14.03.2025;08:00;1,2;4;3\n14.03.2025;12:00;0,9;;\n"
MEANINGS = ("date", "time", "fingerstick:gl", "bolus", "carbs:10")
FACTS = ["08:00 bolus 4", "08:00 carbs 30", "08:00 fingerstick 120", "12:00 fingerstick 90"]


def asked_about(content, **answers):
    with pytest.raises(Unsettled) as asked:
        read(content, **answers)
    return asked.value.question


def test_an_unknown_table_is_shown_with_its_dates_guessed_and_read_as_answered():
    table = asked_about(UNKNOWN).table
    assert (table.titles[2], table.rows[0][2], table.examples[2]) == ("VS", "1,2", ("1,2", "0,9"))
    assert table.meanings == ("date", "time", "skip", "skip", "skip")
    assert timed(read(UNKNOWN, layouts={table.layout: MEANINGS})) == FACTS
    assert timed(read(UNKNOWN, columns={"vs": "fingerstick:gl", "4": "bolus", "HH": "carbs:10"})) == FACTS


def test_a_table_without_a_header_loses_no_row():
    rows = UNKNOWN.split("\n", 2)[2]
    table = asked_about(rows).table
    assert not any(table.titles)
    assert timed(read(rows, layouts={table.layout: MEANINGS})) == FACTS


def test_an_answer_that_cannot_be_used_says_why():
    assert "glucose, insulin or carbs" in asked_about(UNKNOWN, columns={"VS": "note"}).text
    with pytest.raises(FileError, match="no column “Sokeri”"):
        read(UNKNOWN, columns={"VS": "cgm:gl", "Sokeri": "cgm"})
    with pytest.raises(FileError, match="cannot be set"):
        read((CASES / "dexcom_g6_low_high_events.csv").read_bytes(), columns={"8": "bolus"})


def test_one_column_of_values_with_another_for_their_kind_asks_for_each_kind():
    text = "When,What,Amount\n2025-03-14 08:00,Shot,4\n2025-03-14 08:05,Test,6.1\n"
    columns = {"What": "label", "Amount": "value"}
    assert [question.subject for question in read(text, columns=columns).questions] == ["shot", "test"]
    export = read(text, columns=columns, labels={"Shot": "bolus", "Test": "fingerstick:mmol"})
    assert timed(export) == ["08:00 bolus 4", "08:05 fingerstick 109.9"]


@pytest.mark.parametrize(
    "content",
    [
        "Date,Time,Glucose,Lantus,Basal,Notes,Weight\n2025-03-14,08:00,120,18,0.85,hi,70\n",
        "Date,Time,Bolus,Meal bolus,Correction\n2025-03-14,08:00,5,4,1\n",
        "Day,Timestamp,Upload time,BG (mmol/L),Meter ID\nFri,2025-03-14 08:00,09:00,7,A\n",
        "Date,Time,Glucose,Date,Time,Bolus\n2025-03-14,08:00,120,2025-03-14,09:00,4\n",
    ],
)
def test_confirming_the_shown_meanings_changes_nothing(content):
    export = read(content)
    [table] = export.tables
    assert read(content, layouts={table.layout: table.meanings}).entries == export.entries != []


def test_a_second_table_below_has_its_own_columns():
    text = "Date,Time,Glucose\n2025-03-14,08:00,120\n\nDoses\nBolus,Date,Time\n4,2025-03-14,09:00\n"
    assert timed(read(text + "Date,Time,Glucose\n2025-03-14,10:00,99\n")) == [
        "08:00 cgm 120",
        "09:00 bolus 4",
        "10:00 cgm 99",
    ]


def test_a_second_table_of_unknown_columns_is_asked_and_not_read_as_the_first():
    text = "Date,Time,Glucose\n2025-03-14,08:00,120\nDate,Time,Paino\n2025-03-14,09:00,70\n"
    export = read(text)
    assert (timed(export), export.questions[0].table.titles[2]) == (["08:00 cgm 120"], "Paino")
    export = read(text, layouts={export.questions[0].subject: ("skip",) * 3})
    assert (export.questions, reasons(export)) == ((), {"left out as you chose": 1})


def test_a_remark_among_the_rows_starts_no_table():
    text = "Date,Time,Glucose\n2025-03-14,08:00,120\nHoliday,lunch time,\n2025-03-14,09:00,99\n"
    assert timed(read(text)) == ["08:00 cgm 120", "09:00 cgm 99"]


def test_tables_side_by_side_keep_their_own_times():
    text = "Date,Time,Glucose,Date,Time,Bolus\n2025-03-14,08:00,120,2025-03-14,09:00,4\n,,,,10:00,2\n"
    assert timed(read(text)) == ["08:00 cgm 120", "09:00 bolus 4", "10:00 bolus 2"]


def test_a_second_time_under_another_name_is_asked():
    export = read("Date,Time,Glucose,Bolus time,Bolus\n2025-03-14,08:00,120,09:00,4\n")
    assert "“Bolus time”" in export.questions[0].text


def test_a_sheet_that_is_not_read_is_named_and_can_be_explained():
    sheets = {"Sugar": [["When", "Glucose"], ["2025-03-14 08:00", 120]], "Empty": [], "Cover": [["My diary"]]}
    content = workbook({**sheets, "Piikit": [["Aika", "Yksiköt"], ["2025-03-14 09:00", 4]]})
    export = read(content)
    assert "These sheets or files were not read: Cover, Piikit." in export.notices
    [unread] = [table for table in export.tables if not table.was_read]
    assert timed(read(content, layouts={unread.layout: ("datetime", "bolus")})) == ["08:00 cgm 120", "09:00 bolus 4"]


def test_a_diary_beside_a_devices_file_is_named():
    members = {
        "a.csv": (CASES / "dexcom_g6_low_high_events.csv").read_bytes(),
        "diary.csv": "When,Bolus\n2025-03-14 08:00,4\n",
    }
    assert "not read: diary.csv" in read(zipped(members)).notices[-1]
