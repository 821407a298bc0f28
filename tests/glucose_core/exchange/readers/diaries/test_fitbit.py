import json
from datetime import UTC, datetime, timedelta

import pytest

from glucose_core.exchange import FileError
from glucose_core.exchange.collecting import activity
from tests.glucose_core.exchange.files import facts, read, zipped

START = datetime(2025, 3, 14, 8, tzinfo=UTC)


def at(minutes):
    return (START + timedelta(minutes=minutes)).isoformat().replace("+00:00", "Z")


def test_fitbit_steps_end_their_minute_and_distance_is_refused():
    records = [{"dateTime": "03/04/25 08:00:00", "value": "50"}, {"dateTime": "03/04/25 08:01:00", "value": "0"}]
    assert facts(read(records, "steps-2025-03-04.json")) == ["03-04 08:01 steps 50"]
    with pytest.raises(FileError, match="neither heart rate nor steps"):
        read(records, "distance-2025-03-04.json")


def test_a_takeout_archive_counts_steps_once_and_leaves_daily_files():
    rates = "timestamp,beats per minute\n2025-03-14T0{}:00:00Z,{}\n"
    members = {
        "heart_rate_2025-03-14.csv": rates.format(8, 89.0),
        "daily_resting_heart_rate.csv": rates.format(0, 55.0),
        "steps_2025-03-14.csv": f"timestamp,steps,data source\n{at(0)},70,Phone\n{at(0)},80,Charge\n{at(1)},9,Phone\n",
        "calories-2025-03-14.json": json.dumps([{"dateTime": "03/14/25 08:00:00", "value": "1.2"}]),
    }
    assert facts(read(zipped(members))) == ["03-14 08:00 heart_rate 89", "03-14 08:01 steps 80", "03-14 08:02 steps 9"]


def test_a_flood_of_heart_rates_is_thinned_with_a_notice(monkeypatch):
    monkeypatch.setattr(activity, "HEART_RATES_KEPT_WHOLE", 50)
    export = read("timestamp,beats per minute\n" + "".join(f"{at(tenth / 10)},70\n" for tenth in range(100)))
    assert facts(export) == ["03-14 08:00 heart_rate 70", "03-14 08:05 heart_rate 70"]
    assert export.notices
