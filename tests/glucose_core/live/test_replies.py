"""The files in replies/ have the form of each app's replies, with invented values."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from glucose_core.live.replies import ForeignReplyError, parse_readings, parse_treatments
from tests.glucose_core.live.stand_in import unix_ms
from tests.glucose_core.store.people import device_zone

REPLIES = Path(__file__).with_name("replies")
NOW = datetime(2026, 3, 14, 9, 6, tzinfo=UTC)


def reply(*values, every_s=300):
    rows = [{"date": unix_ms(NOW) - 1000 * every_s * back, "sgv": value} for back, value in enumerate(values)]
    return json.dumps(rows).encode()


@pytest.mark.parametrize(
    ("name", "app", "values"), [("xdrip", "xDrip+", [121, 117, 111, 104]), ("juggluco", "Juggluco", [139, 142, 148])]
)
def test_readings_are_in_mgdl_whatever_the_hint_and_get_the_devices_offset(name, app, values):
    with device_zone("Europe/Berlin"):
        found = parse_readings((REPLIES / f"{name}-sgv.json").read_bytes(), NOW.astimezone())
    assert (found.app, [entry.value for entry in found.entries]) == (app, values)
    assert f"{found.entries[-1].time:%T%z}" == "10:05:12+0100"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("xdrip", [(("bolus", "basal_dose"), 14), (("bolus", "basal_dose"), 4.5), (("carbs",), 45)]),
        ("juggluco", [(("basal_dose",), 16), (("carbs",), 60), (("bolus",), 5.5)]),
    ],
)
def test_insulin_has_a_kind_only_if_the_app_says_which(name, expected):
    found = parse_treatments((REPLIES / f"{name}-treatments.json").read_bytes(), NOW)
    assert [(one.kinds, one.value) for one in found] == expected


@pytest.mark.parametrize("code", [0, 1, 5, 12, 38, -1, 6.5, 601, float("nan")])
def test_an_error_code_is_no_reading(code):
    found = parse_readings(reply(code, 100), NOW)
    assert ([entry.value for entry in found.entries], found.newest_is_error) == ([100], True)


def test_the_ends_of_a_sensors_range_are_readings():
    assert [entry.value for entry in parse_readings(reply(39, 400), NOW).entries] == [400, 39]


def test_a_reading_that_two_collectors_recorded_counts_once():
    assert len(parse_readings(reply(100, 100, every_s=4), NOW).entries) == 1


anything = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.just([]) | st.just(10**400)
)
fields = st.sampled_from(["date", "created_at", "sgv", "device", "insulin", "carbs", "notes"])


@given(st.lists(st.dictionaries(fields, anything | st.just(unix_ms(NOW))), max_size=4))
def test_any_rows_give_possible_entries_or_are_refused(rows):
    body = json.dumps(rows).encode()
    entries = [one.entry(kind) for one in parse_treatments(body, NOW) for kind in one.kinds]
    try:
        entries += parse_readings(body, NOW).entries
    except ForeignReplyError:
        assert rows
    assert all(entry.time <= NOW + timedelta(minutes=1) for entry in entries)
