from datetime import timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.features.report.state import describe_profile, profile_drawing
from glucose_core.analysis import report_text
from glucose_core.analysis.pdf import render_pdf
from glucose_core.analysis.report import REPORTED_KINDS, build_report
from glucose_core.entries import LIMITS, LONGEST_SPAN_MIN, Entry
from glucose_core.settings import Settings
from glucose_core.units import Unit
from tests.glucose_core.analysis.logs import at, steady


@st.composite
def any_entry(draw):
    """At any time around the period, in any zone, with any value that can be stored."""
    kind = draw(st.sampled_from(REPORTED_KINDS))
    zone = timezone(timedelta(hours=draw(st.sampled_from([0, 0, -11, 5.5, 14]))))
    value = draw(st.floats(LIMITS[kind].lowest, LIMITS[kind].highest))
    minutes = draw(st.none() | st.floats(0, LONGEST_SPAN_MIN))
    return Entry(at(draw(st.integers(-100, 300)) / 4).astimezone(zone), kind, value, minutes)


logs = st.builds(
    lambda some, days: some + steady(days, every_min=15), st.lists(any_entry(), max_size=25), st.integers(0, 2)
)


@given(logs, st.sampled_from([1, 2, 7]))
def test_any_log_gives_a_report_that_adds_up(entries, days):
    report = build_report(entries, at(60), days)
    assert 0 <= report.coverage_percent <= 100
    assert all("nan" not in row.value + row.note for row in report_text.insulin_rows(report))
    assert all(rate.start <= rate.end for day in report.days for rate in day.rates)
    if report.glucose:
        assert sum(report.glucose.ranges) == pytest.approx(100)
        assert profile_drawing(report.glucose.profile, Settings()).layers
        assert "nan" not in describe_profile(report.glucose.profile, Settings())


@settings(max_examples=5)
@given(logs, st.text(max_size=40))
def test_any_log_and_name_can_be_printed(entries, name):
    assert render_pdf(build_report(entries, at(60), 2), name, Unit.MMOL).startswith(b"%PDF")
