from dataclasses import replace
from datetime import timedelta

from app.features.plot.state import PlotState, readout
from app.shared.charts.glucose_chart import minute
from glucose_core import Entry
from glucose_core.settings import Settings
from tests.app.people import NOON, at, made_up_forecast, steady


def test_a_touch_gives_a_reading_a_forecast_or_says_that_there_is_none():
    def touch(minutes):
        return readout(
            minute(at(minutes)), 300, [*steady(), Entry(at(-9), "bolus", 2)], made_up_forecast(), NOON, Settings()
        )

    assert (touch(-11).title, touch(-11).detail) == ("120 mg/dL", "Today, 11:50 · Bolus 2 U at 11:51")
    assert touch(31).detail == "For 12:30, likely 80–120"
    assert touch(-120).title == "No reading here"


def test_a_touch_reads_the_line_that_is_drawn_solid():
    usual = made_up_forecast(reading=100)
    untreated = replace(usual, no_food_leads=True, no_food_curve=made_up_forecast(reading=60).curve)
    titles = [readout(minute(at(60)), 720, [], one, NOON, Settings()).title for one in (usual, untreated)]
    assert titles == ["Forecast 100 mg/dL", "If you do nothing: 60 mg/dL"]


AHEAD = timedelta(hours=2)


def dragged(*gestures):
    plot = PlotState()
    for edges in gestures:
        plot.drag(edges, NOON, AHEAD)
    return plot


def test_a_drag_moves_the_plot_by_what_the_finger_moved_and_stops_at_the_forecasts_end():
    assert dragged((-0.5, 0.5)).bounds(NOON) == (at(-19 * 60), at(-5 * 60))  # 12 hours and the forecast were shown
    back = dragged((-0.5, 0.5), (0.9, 1.9))
    assert (back.end, back.hours) == (None, 12)


def test_a_zoom_keeps_the_point_under_the_fingers_also_at_its_limits():
    middle = at(-12 * 60)
    for edges, hours in [((0.25, 0.75), 7), ((0.49, 0.51), 3)]:
        start, end = dragged((-0.5, 0.5), edges).bounds(NOON)
        assert (end - start, start + (end - start) / 2) == (timedelta(hours=hours), middle)
    assert dragged((-100, 100)).hours == 14 * 24


def test_what_is_read_during_a_drag_covers_the_plot_and_seldom_changes():
    plot, reads = PlotState(), set()
    for _ in range(50):
        plot.drag((-0.01, 0.99), NOON, AHEAD)
        (first, last), (start, end) = plot.to_read(NOON), plot.bounds(NOON)
        assert first < start < end < last
        reads.add((first, last))
    assert len(reads) <= 5


def test_the_plot_opens_around_a_given_time_with_its_value():
    plot = PlotState.around(at(-3000), NOON)
    assert (plot.bounds(NOON), plot.touched_min) == ((at(-3360), at(-2640)), minute(at(-3000)))


def test_moving_later_returns_to_following_the_clock():
    plot = PlotState()
    plot.move(-1, NOON)
    assert plot.bounds(at(5)) == (at(-24 * 60), at(-12 * 60))
    plot.move(1, at(5))
    assert plot.end is None
