"""Day and month, spellings of a time, and the two nights on which the clock changes."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from glucose_core.exchange import Unsettled, read_file
from tests.glucose_core.exchange.files import CASES, facts, read, reasons

BERLIN, NEW_YORK = ZoneInfo("Europe/Berlin"), ZoneInfo("America/New_York")
LIBRE = "Device,Serial Number,Device Timestamp,Record Type,Historic Glucose mg/dL,Scan Glucose mg/dL\n"


def diary(*stamps):
    return "Timestamp;Glucose (mg/dL)\n" + "".join(f"{stamp};{100 + at}\n" for at, stamp in enumerate(stamps))


@pytest.mark.parametrize(
    "stamp",
    [
        *("2025-03-14 20:05", "2025/03/14 20:05:00", "14.03.2025 20:05", "14.3.25 20.05", "14-03-2025 08:05 PM"),
        *("3/14/25 8:05\u202fpm", "Mar 14, 2025 8:05:00 PM", "14-Mar-25 20:05", "Friday, 14 March 2025 at 20:05"),
        *("14. März 2025, 20:05 Uhr", "45730.8368055556", "1741982700", "1741982700000", "20250314T200500"),
        *("2025-03-14T21:05:00+01:00", "2025-03-14 15:05:00 -0500", "14/03/2025 20h05", "Fri 14/03/2025 20:05"),
    ],
)
def test_a_time_is_read_in_any_usual_spelling(stamp):
    assert read(diary(stamp)).entries[0].time == datetime(2025, 3, 14, 20, 5, tzinfo=UTC)


@pytest.mark.parametrize("stamp", ["2025-03-14", "31/02/2025 08:00", "14/03/2025 25:00", "0001-01-01T00:00:00", "noon"])
def test_an_impossible_or_partial_time_is_skipped(stamp):
    export = read(diary(stamp))
    assert not export.entries
    assert sum(reasons(export).values()) == 1


def test_one_day_above_12_settles_the_whole_file():
    assert facts(read(diary("03/04/2025 08:00", "03/13/2025 08:00")))[0] == "03-04 08:00 cgm 100"
    assert facts(read(diary("03/04/2025 08:00", "13/04/2025 08:00")))[0] == "04-03 08:00 cgm 100"


@pytest.mark.parametrize(
    "stamps", [("03/04/2025 08:00 AM", "03/05/2025 08:00 AM"), ("13/04/2025 08:00", "04/14/2025 08:00")]
)
def test_an_order_that_the_file_does_not_settle_is_asked(stamps):
    with pytest.raises(Unsettled) as asked:
        read(diary(*stamps))
    assert asked.value.question.topic == "dates"


def test_the_answer_settles_the_order():
    assert facts(read(diary("03/04/2025 08:00"), dates="month-first")) == ["03-04 08:00 cgm 100"]
    assert facts(read(diary("03/04/2025 08:00"), dates="day-first")) == ["04-03 08:00 cgm 100"]


@pytest.mark.parametrize(("next_day", "first"), [("03/05/2025", "03-04"), ("04/04/2025", "04-03")])
def test_readings_across_midnight_settle_the_order_with_a_notice(next_day, first):
    export = read(diary("03/04/2025 23:55", f"{next_day} 00:00"))
    assert facts(export)[0].startswith(first)
    assert "midnight" in export.notices[0]


def test_a_preamble_settles_the_order_only_in_the_rows_own_spelling():
    preamble = "Glucose Data,Generated on,03-25-2025 08:50 PM UTC\n" + LIBRE
    assert facts(read(preamble + "Libre,1,03-04-2025 08:00,0,100,\n")) == ["03-04 08:00 cgm 100"]
    with pytest.raises(Unsettled):  # a spreadsheet has rewritten the rows
        read(preamble + "Libre,1,3/4/25 8:00,0,100,\n")


def test_transmitter_time_untangles_a_repeated_hour():
    export = read_file(CASES / "dexcom_g6_repeated_hour.csv", zone=NEW_YORK)
    assert [entry.value for entry in export.entries] == list(range(190, 108, -3))


@pytest.mark.parametrize("beat_min", [5, 15])
@pytest.mark.parametrize("slope", [0, 2])
@pytest.mark.parametrize("order", ["true", "newest first", "by the clock"])
def test_a_repeated_hour_keeps_every_reading_at_its_instant(order, slope, beat_min):
    start = datetime(2025, 10, 25, 23, 2, tzinfo=UTC)
    truth = [(start + timedelta(minutes=beat_min * at), 100 + slope * at) for at in range(240 // beat_min)]
    rows = [f"Libre,1,{time.astimezone(BERLIN):%Y-%m-%d %H:%M},0,{value},\n" for time, value in truth]
    rows = {"true": rows, "newest first": rows[::-1], "by the clock": sorted(rows)}[order]
    assert [(entry.time, entry.value) for entry in read(LIBRE + "".join(rows), zone=BERLIN).entries] == truth


def test_a_single_run_through_the_repeated_hour_stays_in_order():
    stamps = [f"2025-10-26 {hour:02}:{minute:02}" for hour in (1, 2, 3) for minute in range(0, 60, 5)]
    assert [entry.value for entry in read(diary(*stamps), zone=BERLIN).entries] == list(range(100, 136))


def test_times_that_the_clock_skipped_are_kept():
    export = read(LIBRE + "Libre,1,2025-03-30 02:30,0,100,\nLibre,1,2025-03-30 03:30,0,100,\n", zone=BERLIN)
    assert sorted(export.stamp(entry) for entry in export.entries) == ["2025-03-30T02:30:00", "2025-03-30T03:30:00"]


def test_only_a_file_without_zones_has_local_times():
    assert read(diary("2025-03-14 08:00"), zone=BERLIN).local_times
    assert not read(diary("2025-03-14T08:00:00+01:00"), zone=BERLIN).local_times


def test_an_answer_gives_way_to_what_the_file_proves():
    export = read(diary("03/04/2025 08:00", "03/13/2025 08:00"), dates="day-first")
    assert facts(export) == ["03-04 08:00 cgm 100", "03-13 08:00 cgm 101"]
