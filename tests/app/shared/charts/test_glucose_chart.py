from datetime import UTC, datetime, timedelta

import pytest

from app.shared.charts.drawing import Dots, Line, Tone
from app.shared.charts.glucose_chart import glucose_chart, minute, time_ticks
from glucose_core import Entry
from glucose_core.settings import Settings
from tests.app.people import NOON, at

SETTINGS = Settings()


def test_two_weeks_of_minute_readings_keep_their_gap_and_their_one_low():
    minutes = [step for step in range(-14 * 1440, 1) if not -5000 < step < -4900]
    entries = [Entry(at(step), "cgm", 45 if step == -777 else 120 + step % 7) for step in minutes]
    layers = glucose_chart(entries, None, at(minutes[0]), NOON, SETTINGS).layers
    before, after = (layer.points for layer in layers if isinstance(layer, Line) and layer.tone is Tone.INK)
    assert (before[-1][0], after[0][0]) == (minute(at(-5000)), minute(at(-4900)))
    assert len(before) + len(after) < 900
    lows = [point for layer in layers if isinstance(layer, Dots) and layer.tone is Tone.LOW for point in layer.points]
    assert lows == [(minute(at(-777)), 45)]


@pytest.mark.parametrize(
    ("month", "day", "hours"), [(3, 29, ["01:00", "03:00", "04:00"]), (10, 25, ["02:00", "02:00", "03:00"])]
)
def test_the_time_axis_follows_the_clock_through_both_changes(month, day, hours):
    start = datetime(2026, month, day, tzinfo=UTC)
    assert [text for _, text in time_ticks(start, start + timedelta(hours=2), SETTINGS)] == hours
