import pytest

from app.features.plot.state import readout
from app.shared.basal import delivery, rates_in_force
from app.shared.charts.glucose_chart import glucose_chart, minute
from glucose_core import Entry
from glucose_core.settings import Settings
from tests.app.people import NOON, at, steady


def rate(minutes, u_per_h, lasting=None):
    return Entry(at(minutes), "basal_rate", u_per_h, lasting)


def lanes(rates, since_min=-180):
    return glucose_chart([], None, at(since_min), NOON, Settings(), delivery(rates, at(since_min), NOON)).lanes


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ([rate(-9000, 0.8)], [(-180, 0, 0.8)]),
        ([rate(-9000, 0.8), rate(-200, 0.2, 60)], [(-180, -140, 0.2), (-140, 0, 0.8)]),
        ([rate(-300, 0.8), rate(-60, 0, 120), rate(-30, 1)], [(-180, -60, 0.8), (-60, -30, 0), (-30, 0, 1)]),
        ([rate(-120, 0.5, 30), rate(-10, 2, 60)], [(-120, -90, 0.5), (-10, 0, 2)]),
        ([], []),
    ],
)
def test_standing_temporary_and_suspended_rates_give_what_was_delivered(book, rates, expected):
    book.add(rates)
    stretches = delivery(rates_in_force(book, at(-180), NOON), at(-180), NOON)
    assert [(one.since, one.until, one.u_per_h) for one in stretches] == [(at(a), at(b), u) for a, b, u in expected]


def test_time_with_no_known_rate_is_left_empty():
    (strip,) = lanes([rate(-120, 0.5, 30), rate(-10, 2)])
    assert {(minute(at(-90)), 0), (minute(at(-10)), 0), (minute(NOON), 2)} <= set(strip.outline)


def test_someone_who_has_moved_to_pens_gets_no_basal_strip():
    assert lanes([rate(-9000, 0)]) == ()


def test_two_weeks_of_automatic_rates_are_thinned_and_keep_their_peak():
    (strip,) = lanes([rate(step, 4 if step == -500 else step % 7 / 10) for step in range(-20160, 0, 5)], -20160)
    assert len(strip.outline) < 900
    assert max(u_per_h for _, u_per_h in strip.outline) == 4


def test_a_touch_gives_the_rate_at_that_time():
    basal = delivery([rate(-300, 0.8), rate(-22, 0, 10)], at(-180), NOON)
    details = [readout(minute(at(x)), 180, steady(), None, NOON, Settings(), basal).detail for x in (-15, -5)]
    assert details == ["Today, 11:45 · Basal suspended", "Today, 11:55 · Basal 0.8 U/h"]
