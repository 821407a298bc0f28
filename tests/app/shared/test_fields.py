from contextlib import suppress
from datetime import UTC, date, datetime, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.features.entry.entry_time import EntryTime
from app.shared.clock_fields import parse_clock
from app.shared.fields import Field, InputError, parse_amount, parse_glucose, parse_number
from glucose_core import Entry
from glucose_core.settings import Settings
from glucose_core.units import Unit
from tests.app.people import NOON


@pytest.mark.parametrize(
    ("text", "value"), [("7,5", 7.5), (" 7.5 ", 7.5), (".5", 0.5), ("7.", 7), ("٧٫٥", 7.5), ("１２", 12)]
)
def test_a_number_is_read_with_either_separator_and_in_any_script(text, value):
    assert parse_number(text, "1") == value


@pytest.mark.parametrize(
    "text", ["", " ", "abc", "nan", "inf", "1e2", "1_0", "-1", "1,2,3", ".", "1 2", "0.00001", "½"]
)
def test_what_is_not_a_plain_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text, "1")


@given(st.text() | st.from_regex(r"\d{0,400}[.,]?\d{0,4}", fullmatch=True), st.sampled_from(Unit))
def test_any_text_gives_a_valid_entry_or_a_message(text, unit):
    with suppress(InputError):
        assert 18 <= Entry(NOON, "cgm", parse_glucose(text, unit)).value <= 600
    with suppress(InputError):
        assert 0 <= Entry(NOON, "bolus", parse_amount(text, "bolus", "1")).value <= 200
    with suppress(InputError):
        assert isinstance(parse_clock(text), time)


def test_every_meter_value_reads_back_as_typed():
    for tenths in range(10, 334):
        assert Unit.MMOL.as_typed(parse_glucose(f"{tenths / 10}", Unit.MMOL)) == f"{tenths / 10}"
    for mgdl in range(18, 601):
        assert Unit.MGDL.as_typed(parse_glucose(str(mgdl), Unit.MGDL)) == str(mgdl)


@pytest.mark.parametrize(
    ("text", "unit", "hint"),
    [
        ("5.6", Unit.MGDL, "looks like mmol/L.*101 mg/dL"),
        ("120", Unit.MMOL, "looks like mg/dL"),
        ("601", Unit.MGDL, "18 to 600"),
    ],
)
def test_glucose_out_of_range_gets_the_likely_cause(text, unit, hint):
    with pytest.raises(InputError, match=hint):
        parse_glucose(text, unit)


@pytest.mark.parametrize(
    ("text", "afternoon", "expected"),
    [
        ("14:30", None, time(14, 30)),
        ("930", None, time(9, 30)),
        ("1430", False, time(14, 30)),
        ("14", None, time(14)),
        ("2.30 PM", False, time(14, 30)),
        ("2:30", True, time(14, 30)),
        ("12:05", False, time(0, 5)),
        ("12 pm", None, time(12)),
    ],
)
def test_a_clock_time_is_read_as_people_write_it(text, afternoon, expected):
    assert parse_clock(text, afternoon) == expected


@pytest.mark.parametrize("text", ["", "24:00", "9:60", "9:5", "14:30 am", "noon"])
def test_an_impossible_clock_time_is_refused(text):
    with pytest.raises(InputError):
        parse_clock(text)


def test_a_field_tells_the_app_s_own_text_from_a_keystroke():
    field = Field("1")
    drawn = field.version
    field.typed("12")
    assert field.version == drawn != Field("12").version
    field.text = "0"
    assert field.version != drawn


def earlier(now, day, text):
    when = EntryTime(now, Settings())
    when.is_now, when.day = False, day
    when.clock.typed(text)
    return when


def test_a_time_in_the_future_is_refused_and_stays_in_its_field():
    when = earlier(NOON, date(2026, 6, 10), "12:01")
    assert when.read(NOON) is None
    assert "future" in when.clock.error
    assert when.clock.text == "12:01"


def test_the_hour_that_clocks_skip_is_refused():
    when = earlier(NOON, date(2026, 3, 29), "2:30")
    assert when.read(NOON) is None
    assert "skipped" in when.clock.error


def test_the_hour_that_clocks_repeat_is_asked_about_once_both_have_passed():
    first, second = (datetime(2026, 10, 25, hour, 30, tzinfo=UTC) for hour in (0, 1))
    when = earlier(second, date(2026, 10, 25), "2:30")
    assert when.read(first.replace(minute=45)) == first
    assert when.read(second) is None
    assert when.repeated
    when.second = True
    assert when.read(second) == second
