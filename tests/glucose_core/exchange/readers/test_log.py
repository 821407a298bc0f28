import csv
import io
from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucose_core.entries import LIMITS, LONGEST_SPAN_MIN, Entry
from glucose_core.exchange import write_log
from tests.glucose_core.exchange.files import facts, read, reasons

HEADER = "time,kind,value,minutes\n"
NOTES = st.text("=+-@'\" ;,\t\r\nab") | st.text(st.characters(exclude_categories=["Cs"]))
ZONES = st.integers(-48, 56).map(lambda quarters: timezone(timedelta(minutes=15 * quarters)))


@st.composite
def entries(draw):
    kind = draw(st.sampled_from(list(LIMITS)))
    time = draw(st.datetimes(datetime(1975, 1, 1), datetime(2100, 1, 1), timezones=ZONES))
    value = draw(st.floats(LIMITS[kind].lowest, LIMITS[kind].highest))
    return Entry(time, kind, value, draw(st.none() | st.floats(0, LONGEST_SPAN_MIN)), draw(NOTES))


def written(log):
    write_log(log, text := io.StringIO(newline=""))
    return text.getvalue()


@settings(max_examples=150, deadline=None)
@given(st.lists(entries(), max_size=5))
def test_a_written_log_reads_back_without_loss(log):
    log = sorted(log, key=lambda entry: entry.time)
    export = read(written(log))
    assert export.entries == log
    assert [entry.time.utcoffset() for entry in export.entries] == [entry.time.utcoffset() for entry in log]


@settings(max_examples=200, deadline=None)
@given(NOTES, st.sampled_from(",;\t"))
def test_no_cell_of_a_note_is_a_formula_whatever_the_spreadsheets_separator(note, separator):
    text = written([Entry(datetime(2025, 3, 14, tzinfo=UTC), "cgm", 100, note=note)])
    cells = [cell for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator) for cell in row]
    assert not any(cell.lstrip(" ").startswith(("=", "+", "-", "@")) for cell in cells)


def test_a_fraction_of_a_step_is_not_read_as_thousands():
    log = [Entry(datetime(2025, 3, 14, tzinfo=UTC), "steps", 1.234)]
    assert read(written(log)).entries == log


def test_a_log_keeps_equal_rows_and_their_order():
    export = read(HEADER + "2025-03-14T08:00:00,cgm,100,\n" + "2025-03-14T08:00:00,bolus,1,\n" * 2)
    assert facts(export) == ["03-14 08:00 cgm 100", "03-14 08:00 bolus 1", "03-14 08:00 bolus 1"]


@pytest.mark.parametrize(
    "stamp", ["2025-03-14T08:00:00", "2025-03-14T08:00:00+05:30", "2025-03-14T08:00:00Z", "2025-03-14 08:00"]
)
def test_a_time_is_given_back_as_the_log_wrote_it(stamp):
    export = read(f"{HEADER}{stamp},cgm,100,\n")
    assert export.stamp(export.entries[0]) == stamp


def test_bad_rows_are_counted_with_their_reasons_and_lines():
    rows = ["cgm,100,", "cgm,nan,", "cgm,abc,", "cgm,5.6,", "mood,3,", "bolus,2,-5", "bolus,2,5,7", "cgm,,"]
    export = read(HEADER + "".join(f"2025-03-14T08:00:00,{row}\n" for row in rows) + "yesterday,cgm,100,\n")
    assert facts(export) == ["03-14 08:00 cgm 100"]
    assert {skipped.reason: skipped.lines for skipped in export.skipped} == {
        "not a number": (3, 4),
        "cgm outside 18 to 600 mg/dL": (5,),
        "not a kind of entry": (6,),
        "an impossible duration": (7,),
        "more cells than the header has": (8,),
        "no value": (9,),
        "not a date and time": (10,),
    }


def test_a_stray_quote_spoils_no_other_row():
    export = read('time,kind,value,minutes,note\n2025-03-14T08:00:00,cgm,100,,"oops\n2025-03-14T08:05:00,cgm,105,,\n')
    assert len(export.entries) == 2
    assert not reasons(export)


def test_notes_in_a_legacy_code_page_get_a_notice_or_follow_the_answer():
    saved = "time,kind,value,minutes,note\n2025-03-14T08:00:00,cgm,100,,şeker\n".encode("cp1254")
    assert "Windows-1252" in read(saved).notices[0]
    assert read(saved, encoding="cp1254").entries[0].note == "şeker"
