"""Old rates, and moves between pump and pens."""

import numpy as np
import pytest

from glucose_core.entries import Entry
from glucose_core.forecast.replay import replay
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings

DAY = 1440
STEADY = readings([130] * 60, every=15)
CORRECTION = now(bolus=3, carbs=0)  # its effect shows the total daily dose


def rate(minutes_ago, u_per_h):
    return [Entry(ago(minutes_ago), "basal_rate", u_per_h)]


def doses(first_day, last_day):
    return [Entry(ago(day * DAY - 60), "basal_dose", 24) for day in range(first_day, last_day - 1, -1)]


def in_two_hours(*entries):
    return forecast([*STEADY, *entries]).at(120).mgdl


def test_a_rate_from_an_old_file_is_no_part_of_the_daily_dose():
    assert in_two_hours(*rate(2500 * DAY, 3), *CORRECTION) == pytest.approx(in_two_hours(*CORRECTION), abs=0.01)


def test_one_flat_rate_holds_for_as_long_as_the_log_goes_on():
    log = [Entry(ago(day * DAY), "cgm", 130) for day in range(50, 900, 60)]
    old, recent = (in_two_hours(*log, *rate(days * DAY, 3), *CORRECTION) for days in (900, 30))
    assert old == pytest.approx(recent, abs=0.01)
    assert old > in_two_hours(*log, *CORRECTION) + 15


@pytest.mark.parametrize("days", [1, 2, 5])
@pytest.mark.parametrize("doses_entered", [False, True])
def test_a_move_to_pens_does_not_lift_the_forecast(days, doses_entered):
    moved = [*rate(30 * DAY, 1), *rate(days * DAY, 0), *(doses(days, 1) if doses_entered else [])]
    assert in_two_hours(*moved) == pytest.approx(in_two_hours(*rate(30 * DAY, 1)), abs=3)


@pytest.mark.parametrize("days_on_pens", [3, 6, 20])
@pytest.mark.parametrize("hours", [6, 30, 70])
def test_a_move_back_to_a_pump_neither_lowers_the_forecast_nor_doubles_the_daily_dose(days_on_pens, hours):
    pens = [Entry(ago(60 * hours + day * DAY), "basal_dose", 24) for day in range(1, days_on_pens + 1)]
    moved = [*rate(60 * DAY, 1), *rate(60 * hours + days_on_pens * DAY + 30, 0), *pens, *rate(60 * hours, 1)]
    for added in ([], CORRECTION):
        assert in_two_hours(*moved, *added) == pytest.approx(in_two_hours(*rate(60 * DAY, 1), *added), abs=2)


@pytest.mark.parametrize("minutes", [0, 60, 240])
def test_a_suspend_raises_the_forecast(minutes):
    assert in_two_hours(*rate(30 * DAY, 1), *rate(minutes, 0)) > in_two_hours(*rate(30 * DAY, 1)) + 4


def test_a_backtest_knows_of_a_move_no_sooner_than_the_forecast_did():
    log = [*readings([130] * 100, every=240), *rate(50 * DAY, 1), *rate(15 * DAY, 0), *doses(14, 11)]
    log += [*rate(10 * DAY, 2), *doses(9, 3), *rate(2 * DAY, 1), *rate(DAY, 0)]
    log += [
        Entry(ago(minutes), kind, value)
        for minutes in range(0, 17 * DAY, 240)
        for kind, value in (("bolus", 1), ("carbs", 0))
    ]
    made = replay(log)
    then = [forecast([e for e in log if e.time <= r.time], r.time).at(120).mgdl for r in made.readings[::3]]
    np.testing.assert_allclose(then, made.mgdl[::3, -1], atol=0.05)
    assert made.readings[-1].time == NOW
