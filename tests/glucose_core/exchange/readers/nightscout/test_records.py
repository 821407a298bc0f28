import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.glucose_core.exchange.files import facts, read, reasons

START = datetime(2025, 3, 14, 8, tzinfo=UTC)


def at(minutes):
    return (START + timedelta(minutes=minutes)).isoformat().replace("+00:00", "Z")


def sgv(minutes, value, **fields):
    return {"type": "sgv", "sgv": value, "date": (START.timestamp() + 60 * minutes) * 1000, **fields}


def treatment(minutes, event="Note", **fields):
    return {"eventType": event, "created_at": at(minutes), "utcOffset": 120, **fields}


def test_values_under_39_are_readings_only_on_a_low():
    records = [sgv(0, 50), sgv(5, 36), sgv(10, 38, device="xDrip-G6"), sgv(15, 9), sgv(200, 140), sgv(205, 30)]
    export = read(records)
    assert [entry.value for entry in export.entries] == [50, 36, 140]
    assert sum(reasons(export).values()) == 3


@pytest.mark.parametrize(
    "form",
    [
        lambda records: "\n".join(map(json.dumps, records)),
        lambda records: {"status": 200, "result": records},
        lambda records: {"entries": records[:1], "version": 1, "treatments": records[1:]},
        lambda records: [{**it, "_id": {"$oid": "1"}, "date": {"$numberLong": f"{it['date']:.0f}"}} for it in records],
    ],
    ids=["a record a line", "API 3", "two lists", "a dump"],
)
def test_nightscout_records_are_found_in_any_wrapping(form):
    assert facts(read(form([sgv(0, 100), sgv(5, 105)]))) == ["03-14 08:00 cgm 100", "03-14 08:05 cgm 105"]


def test_a_file_longer_than_one_chunk_keeps_its_records_and_line_numbers():
    records = [sgv(minute, 100, device="x" * 200) for minute in range(3000)] + [sgv(3000, 5)]
    export = read("[" + ",\n".join(map(json.dumps, records)) + "]")
    assert len(export.entries) == 3000
    assert export.skipped[0].lines == (3001,)


def test_treatments_are_read_by_their_fields():
    records = [
        treatment(0, "Note", insulin=4, carbs="40", bolus={"amount": 4}, programmed=6, duration=2.7),
        treatment(0.01, "Bolus", insulin=4, _id="another uploader"),
        treatment(10, "Combo Bolus", insulin=2, relative=1.5, duration=120, enteredinsulin=5),
        treatment(20, "Temp Basal", rate=1.2, amount=0.6, duration=30),
        treatment(30, "Temp Basal", duration=0),
        treatment(40, "Temp Basal", percent=-50, duration=30),
        treatment(50, "BG Check", glucose=100, glucoseType="Sensor"),
        treatment(60, "Suspend Pump"),
        treatment(75, "Resume Pump"),
        treatment(80, insulin=20, insulinInjections='[{"insulin": "Tresiba", "units": 20}]'),
        treatment(90, insulin=18, notes="Lantus"),
        treatment(95, insulin=3, notes="high because I forgot my Lantus"),
    ]
    assert [fact[6:] for fact in facts(read(records))] == [
        *("08:00 bolus 4", "08:00 carbs 40", "08:10 bolus 2", "08:10 bolus 3 for 120", "08:20 basal_rate 1.2 for 10"),
        *("09:00 basal_rate 0 for 15", "09:20 basal_dose 20", "09:30 basal_dose 18"),
    ]


def test_instants_in_utc_get_the_local_clock_so_that_breakfast_stays_in_the_morning():
    new_york = ZoneInfo("America/New_York")
    stamps = ["2025-01-14T13:00:00Z", "2025-07-14T12:00:00Z"]
    export = read([{"type": "sgv", "sgv": 100, "dateString": stamp} for stamp in stamps], zone=new_york)
    assert list(map(export.stamp, export.entries)) == ["2025-01-14T08:00:00-05:00", "2025-07-14T08:00:00-04:00"]
    assert not export.local_times
    log = read(f"time,kind,value\n{stamps[0]},cgm,100\n", zone=new_york)
    assert log.entries[0].time.isoformat() == "2025-01-14T13:00:00+00:00"


@pytest.mark.parametrize("duration", [60, 3_600_000])
def test_extended_carbs_are_spread_with_a_notice(duration):
    export = read([treatment(0, "Carb Correction", carbs=30, duration=duration)])
    assert facts(export) == [f"03-14 08:{minute:02} carbs 7.5" for minute in (0, 15, 30, 45)]
    assert "spread" in export.notices[0]


def test_a_combo_boluss_duration_does_not_spread_its_carbs():
    export = read([treatment(0, "Combo Bolus", carbs=30, relative=1, duration=60)])
    assert facts(export) == ["03-14 08:00 bolus 1 for 60", "03-14 08:00 carbs 30"]


def test_a_zero_is_never_an_entry_of_no_insulin_or_no_food():
    records = [treatment(0, "Meal Bolus", insulin=0, carbs=0), treatment(5, "Combo Bolus", insulin=0, relative=1e-9)]
    assert not read(records).entries
