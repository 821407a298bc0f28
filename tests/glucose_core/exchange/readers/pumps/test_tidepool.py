from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.glucose_core.exchange.files import facts, read

START = datetime(2025, 3, 14, 8, tzinfo=UTC)


def at(minutes):
    return (START + timedelta(minutes=minutes)).isoformat().replace("+00:00", "Z")


def tidepool(minutes, kind, **fields):
    return {"type": kind, "time": at(minutes), **fields}


def test_a_tidepool_download_has_minutes_and_json_in_strings():
    records = [
        tidepool(0, "cbg", value=120, units="mg/dL"),
        tidepool(1, "smbg", value=125, units="mg/dL", subType="scanned"),
        tidepool(2, "basal", deliveryType="temp", percent=0.5, duration=45, suppressed='{"rate": 0.8}'),
        tidepool(2, "basal", deliveryType="scheduled", rate=0.8, duration=0),
        tidepool(3, "bolus", normal=1, extended=2, duration=90, expectedExtended=4),
        tidepool(4, "bolus", normal=1, extended=1, duration=0),
        tidepool(5, "food", nutrition='{"carbohydrate": {"net": 18}}'),
        tidepool(6, "insulin", dose={"total": 20}, formulation={"simple": {"actingType": "long"}}),
        {"exportError": "cancelled"},
    ]
    export = read(records)
    assert [fact[6:] for fact in facts(export)] == [
        *("08:00 cgm 120", "08:01 cgm 125", "08:02 basal_rate 0.4 for 45", "08:03 bolus 1", "08:03 bolus 2 for 90"),
        *("08:04 bolus 2", "08:05 carbs 18", "08:06 basal_dose 20"),
    ]
    assert "interrupted" in export.notices[0]


@pytest.mark.parametrize(("offset", "hour"), [(540, 22), (None, 8), (99999, 8), ("east", 8)])
def test_tidepools_own_offset_gives_the_clock_of_the_place(offset, hour):
    record = {"type": "cbg", "units": "mg/dL", "value": 100, "time": "2025-01-14T13:00:00Z", "timezoneOffset": offset}
    (entry,) = read([record], zone=ZoneInfo("America/New_York")).entries
    assert (entry.time, entry.time.hour) == (datetime(2025, 1, 14, 13, tzinfo=UTC), hour)
