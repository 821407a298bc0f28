"""Safety rule 7 within one file: an event that two uploaders stored counts once."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.glucose_core.exchange.files import read, reasons, zipped

START = datetime(2025, 3, 14, 8, tzinfo=UTC)


def nightscout(second, kind, value):
    stamp = (START + timedelta(seconds=second)).isoformat()
    return {"sgv": value, "dateString": stamp} if kind == "cgm" else {"created_at": stamp, "insulin": value}


def tidepool(second, kind, value):
    fields = {"type": "cbg", "value": value, "units": "mg/dL"} if kind == "cgm" else {"type": "bolus", "normal": value}
    return {"time": (START + timedelta(seconds=second)).isoformat(), **fields}


def apple_health(*events):
    names = {"cgm": 'BloodGlucose" unit="mg/dL', "bolus": "InsulinDelivery"}
    records = (
        f'<Record type="HKQuantityTypeIdentifier{names[kind]}" value="{value}" '
        f'startDate="{START + timedelta(seconds=second):%F %T %z}">'
        '<MetadataEntry key="HKInsulinDeliveryReason" value="2"/></Record>'
        for second, kind, value in events
    )
    return f"<HealthData>{''.join(records)}</HealthData>"


def spreadsheet(*events):
    rows = (f"{START + timedelta(seconds=s):%F %T},{',' * (kind != 'cgm')}{value}\n" for s, kind, value in events)
    return "Timestamp,CGM (mg/dL),Bolus\n" + "".join(rows)


WRITERS = {
    "Nightscout": lambda *events: [nightscout(*event) for event in events],
    "Tidepool": lambda *events: [tidepool(*event) for event in events],
    "Apple Health": apple_health,
    "Spreadsheet": spreadsheet,
}


@pytest.mark.parametrize("source", WRITERS)
@pytest.mark.parametrize(("kind", "value"), [("cgm", 120), ("bolus", 2)])
def test_a_repeat_seconds_later_is_dropped_but_an_equal_value_a_minute_later_is_kept(source, kind, value):
    export = read(WRITERS[source](*((second, kind, value) for second in (63, 59, 4, 0))))
    assert [(entry.time - START).seconds for entry in export.entries] == [0, 59]
    assert (export.format, reasons(export), export.warnings) == (source, {"repeats another row": 2}, ())


def test_different_values_seconds_apart_are_both_kept():
    assert len(read([nightscout(0, "bolus", 2), nightscout(3, "bolus", 2.5)]).entries) == 2


def test_the_earlier_reading_takes_the_arrow_of_its_repeat_in_another_file():
    later = '[{"sgv": 121, "dateString": "2025-03-14T08:00:03Z", "direction": "SingleDown"}]'
    export = read(zipped({"a.json": later, "b.json": '[{"sgv": 120, "dateString": "2025-03-14T08:00:00Z"}]'}))
    assert [(entry.time, entry.kind, entry.value) for entry in export.entries] == [
        (START, "cgm", 120),
        (START, "trend", -2.5),
    ]


def test_a_log_keeps_equal_doses_seconds_apart():
    assert len(read("time,kind,value\n2025-03-14T08:00:00,bolus,2\n2025-03-14T08:00:03,bolus,2\n").entries) == 2
