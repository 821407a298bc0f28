from zoneinfo import ZoneInfo

import pytest

from tests.glucose_core.exchange.files import read, reasons, timed


@pytest.mark.parametrize("separator", ",\t")
def test_the_apis_table_has_the_codes_of_the_json_and_meter_rows_without_a_value(separator):
    rows = [(15, "", ""), (10, 401, "DoubleUp"), (5, 9, "NOT COMPUTABLE"), (0, 39, "NONE")]
    lines = (
        f'"2025-03-14T08:{at:02}:00.000Z",{1741939200000 + at * 60000},{sgv},"{arrow}","x"' for at, sgv, arrow in rows
    )
    export = read("\r\n".join(lines).replace(",", separator))
    assert timed(export) == ["08:00 cgm 40", "08:10 cgm 400", "08:10 trend 3.5"]
    assert sum(reasons(export).values()) == 2


def test_the_written_date_stands_in_for_milliseconds_that_a_spreadsheet_rounded():
    assert timed(read("2025-03-14T08:05:00.000Z,1.74194E+12,120,,x\n")) == ["08:05 cgm 120"]


@pytest.mark.parametrize(
    ("written", "utc"), [("08:00:00 GMT", "08:00"), ("08:00:00 EST", "13:00"), ("03:00:00 EST", "08:00")]
)
def test_a_collections_date_is_local_only_if_the_uploaders_clock_agrees(written, utc):
    text = f"date,dateString,sgv,type\n2025-02-20 08:00:00,Thu Feb 20 {written} 2025,100,sgv\n"
    assert timed(read(text, zone=ZoneInfo("America/New_York"))) == [f"{utc} cgm 100"]


def test_a_table_of_treatments_follows_the_rules_of_the_json():
    text = (
        "created_at,eventType,insulin,carbs,absolute,duration,isValid\n2025-03-14T08:00:00Z,Meal Bolus,4,40,NA,NA,\n"
        "2025-03-14T09:00:00Z,Temp Basal,NA,NA,0,30,\n2025-03-14T10:00:00Z,Bolus,9,NA,NA,NA,FALSE\n"
    )
    assert timed(read(text)) == ["08:00 bolus 4", "08:00 carbs 40", "09:00 basal_rate 0 for 30"]


def test_the_exporters_meter_rows_are_finger_sticks_in_its_own_unit():
    text = "# CGM ENTRIES\nDate,Time,Glucose (mmol/L),Type,Device,Trend,ID\n4/17/2025,1:10:20 PM,5,mbg,,,a\n"
    export = read(text + "4/17/2025,1:15:20 PM,6,sgv,,Flat,b\n")
    assert timed(export) == ["13:10 fingerstick 90.08", "13:15 cgm 108.09", "13:15 trend 0"]
    assert export.local_times
