"""A forecast is a function of a bounded past, and of nothing else."""

import random
from datetime import timedelta, timezone

import numpy as np
import pytest

from glucose_core.entries import Entry
from glucose_core.forecast import replay as replaying
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.lookback import memory_start
from glucose_core.forecast.replay import replay
from glucose_core.insulins import InsulinChoice
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings, simulated, typed

LOGS = {
    "pump": lambda: simulated(45, seed=1),
    "pens": lambda: simulated(45, seed=2, therapy="pens", sensor_min=15, carbs=False),
    "typed": lambda: typed(simulated(45, seed=1)),
    "every minute": lambda: simulated(2, seed=3, sensor_min=1),
    "gaps of days": lambda: [e for e in simulated(45, seed=1) if (NOW - e.time).days % 7 < 3],
}


def numbers(made, minutes=(5, 30, 60, 120)):
    return np.array([[getattr(made.at(m), name) for m in minutes] for name in ("mgdl", "low", "high")])


@pytest.mark.parametrize("name", LOGS)
def test_a_backtest_equals_the_forecast_made_at_the_time(name):
    entries = LOGS[name]()
    made = replay(entries)
    for i in [0, 1, *random.Random(0).sample(range(len(made.readings)), 5), len(made.readings) - 1]:
        time = made.readings[i].time
        then = forecast([entry for entry in entries if entry.time <= time], time)
        np.testing.assert_allclose(numbers(then, made.minutes), [made.mgdl[i], made.low[i], made.high[i]], atol=0.01)
        assert (then.warning.kind if then.warning else "") == made.warning[i]


def test_entries_after_now_are_ignored():
    entries, time = simulated(45, seed=1), ago(2000)
    assert forecast(entries, time) == forecast([entry for entry in entries if entry.time <= time], time)


@pytest.mark.parametrize("name", ["pump", "pens", "typed"])
def test_only_the_standing_basal_rate_matters_from_before_the_memory(name):
    entries, start = LOGS[name](), memory_start(NOW)
    standing = [e for e in entries if e.time < start and e.kind == "basal_rate" and not e.minutes][-1:]
    recent = [entry for entry in entries if entry.time >= start]
    assert len(recent) < 0.9 * len(entries)
    np.testing.assert_allclose(numbers(forecast(standing + recent)), numbers(forecast(entries)), atol=1e-3)


def test_a_long_log_is_the_same_in_parts_and_from_any_start(monkeypatch):
    entries = LOGS["pens"]()
    whole, late = replay(entries), replay(entries, since=ago(3000))
    monkeypatch.setattr(replaying, "DAYS_AT_ONCE", 9)
    np.testing.assert_allclose(replay(entries).high, whole.high, atol=0.01)
    assert late.readings == [reading for reading in whole.readings if reading.time >= ago(3000)]
    np.testing.assert_allclose(late.mgdl, whole.mgdl[-len(late.readings) :], atol=0.01)


def test_the_order_of_arrival_does_not_matter():
    entries = [*simulated(3, seed=1), *now(cgm=150, basal_rate=1), *now(basal_rate=2)]
    shuffled = random.Random(1).sample(entries, len(entries))
    forecaster = Forecaster(shuffled[:500])
    forecaster.forecast(NOW)
    forecaster.add(shuffled[500:])
    np.testing.assert_allclose(numbers(forecaster.forecast(NOW)), numbers(forecast(entries)), atol=1e-6)


@pytest.mark.parametrize("minutes", [0, 45, 900, 5 * 1440])
def test_removing_a_wrong_bolus_restores_the_forecast(minutes):
    forecaster, wrong = Forecaster(simulated(45, seed=1)), [Entry(ago(minutes), "bolus", 60)]
    before = numbers(forecaster.forecast(NOW))
    forecaster.add(wrong)
    assert np.abs(numbers(forecaster.forecast(NOW)) - before).max() > 0.1
    forecaster.remove(wrong)
    np.testing.assert_allclose(numbers(forecaster.forecast(NOW)), before, atol=1e-6)


def test_a_forecast_needs_a_reading_of_the_last_20_minutes():
    entries = readings([110, 115, 120])
    assert forecast([]) is None
    assert forecast(now(bolus=3)) is None
    assert forecast(entries, NOW + timedelta(minutes=20, seconds=1)) is None
    late = forecast(entries, NOW + timedelta(minutes=20))
    assert late.reading_time == NOW
    assert late.at(120).time == NOW + timedelta(minutes=140)
    assert late.at(10).mgdl == pytest.approx(forecast(entries).at(30).mgdl)


def test_a_forecast_just_after_midnight_goes_on_from_the_reading_before():
    entries = [entry for entry in simulated(45, seed=1) if entry.time <= ago(14 * 60 + 5)]
    before, after = (forecast(entries, ago(14 * 60 + minutes)) for minutes in (5, -10))
    assert after.at(45).mgdl == pytest.approx(before.at(60).mgdl, abs=5)


def test_habits_follow_the_local_clock():
    entries = simulated(20, seed=1)
    abroad = timezone(timedelta(hours=9))
    moved = [
        Entry(e.time.astimezone(abroad) if e.time > ago(60) else e.time, e.kind, e.value, e.minutes) for e in entries
    ]
    assert forecast(moved).reading_time.utcoffset() == timedelta(hours=9)
    assert abs(forecast(moved).at(120).mgdl - forecast(entries).at(120).mgdl) > 0.5


def test_a_change_of_insulin_leaves_earlier_doses_alone():
    entries = [*readings([150] * 20), Entry(ago(60), "bolus", 5), Entry(ago(60), "carbs", 0)]
    usual = forecast(entries)
    earlier, later = (forecast(entries, insulins=[InsulinChoice(ago(m), "ultra_rapid")]) for m in (90, 30))
    assert later == usual
    assert earlier.insulin_on_board_u < usual.insulin_on_board_u - 0.3


@pytest.mark.parametrize(("minutes", "left"), [(0, 1), (70, 0.779), (130, 0.450), (190, 0.208), (250, 0.073), (370, 0)])
def test_insulin_on_board_follows_the_published_curve(minutes, left):
    entries = [Entry(ago(minutes), "bolus", 10), Entry(ago(30), "basal_dose", 20), Entry(ago(600), "basal_rate", 1)]
    assert Forecaster(entries).insulin_on_board(NOW) == pytest.approx(10 * left, abs=0.006)
