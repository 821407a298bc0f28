from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from glucose_core import Entry
from glucose_core.schedule import BasalSchedule
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, assert_same_forecast, device_zone, readings


@pytest.mark.parametrize(
    ("zone", "change"),
    [
        ("Europe/Berlin", datetime(2025, 3, 30, 1, tzinfo=UTC)),
        ("Europe/Berlin", datetime(2025, 10, 26, 1, tzinfo=UTC)),
        ("America/New_York", datetime(2025, 3, 9, 7, tzinfo=UTC)),
        ("America/New_York", datetime(2025, 11, 2, 6, tzinfo=UTC)),
    ],
)
def test_a_daylight_saving_night_neither_reorders_nor_merges_readings(book, zone, change):
    night = readings(25, change + timedelta(minutes=55))
    book.add(replace(entry, time=entry.time.astimezone(ZoneInfo(zone))) for entry in reversed(night))
    assert book.entries() == night
    assert len({entry.time.utcoffset() for entry in book.entries()}) == 2
    for entry in night[10:16]:
        forecast = book.forecast(entry.time.astimezone(ZoneInfo(zone)))
        assert forecast.reading_time == entry.time
        assert forecast.at(120).time.timestamp() - entry.time.timestamp() == 2 * 3600


def test_crossing_the_date_line_keeps_the_order_and_each_local_time(book):
    zones = [ZoneInfo(name) for name in ("Pacific/Auckland", "Pacific/Honolulu", "Asia/Kathmandu")]
    flight = [replace(one, time=one.time.astimezone(zones[place // 10])) for place, one in enumerate(readings(30))]
    book.add(flight)
    with device_zone("America/Los_Angeles"):
        assert [entry.time.isoformat() for entry in book.entries()] == [entry.time.isoformat() for entry in flight]
        assert book.page(None, 30) == flight[::-1]
        assert_equals_replay(book)


def test_with_the_clock_set_forward_nothing_is_current_and_nothing_is_lost(book):
    book.add(readings(100))
    before = book.forecast(NOW)
    assert [book.forecast(ago(-minutes)) for minutes in (21, 1440, 10**6)] == [None] * 3
    assert_same_forecast(book.forecast(NOW), before)


def test_with_the_clock_set_back_later_entries_are_kept_but_not_used(book):
    book.add(readings(100)[:50])
    then = book.forecast(ago(250))
    book.add([*readings(100)[50:], Entry(ago(240), "bolus", 10)])
    book.forecast(NOW)
    assert_same_forecast(book.forecast(ago(250)), then)
    assert book.forecast(datetime(1970, 1, 1, tzinfo=UTC)) is None
    assert len(book.entries()) == 101


def test_a_clock_that_jumps_about_writes_no_scheduled_rate_twice(book):
    book.set_basal_schedule(BasalSchedule(((0, 1.0),)), NOW)
    for days in (3, -400, 1, 5, 2):
        book.follow_schedule(ago(days=-days))
    assert [entry.time.day for entry in book.entries()] == [12, 13, 14, 15, 16, 17]
    book.set_basal_schedule(BasalSchedule(((0, 2.0),)), ago(days=-2))  # the clock was ahead, and is now right
    assert [entry.value for entry in book.entries()] == [1, 1, 1, 2]
