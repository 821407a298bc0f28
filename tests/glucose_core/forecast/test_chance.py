"""The chance of a low, on simulated people. The figures that count come from real logs: see docs/accuracy.md."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucose_core.analysis.accuracy.low_chances import auc, lows_that_followed
from glucose_core.analysis.accuracy.outcomes import series
from glucose_core.entries import Entry
from glucose_core.forecast.chance.risk import low_risk
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.replay import replay
from glucose_core.forecast.result import Thresholds
from glucose_core.forecast.weights import shipped_weights
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings, simulated, typed

STEADY = readings([140] * 60)


@cache
def forecaster_of(use, wild):
    entries, weights = simulated(8, seed=1), shipped_weights()
    if wild:
        rng = np.random.default_rng(0)
        layers = tuple((rng.normal(0, 0.15, w.shape).astype("f4"), b) for w, b in weights.chance.layers)
        weights = replace(weights, chance=replace(weights.chance, layers=layers))
    return Forecaster(typed(entries, 6) if use == "typed" else entries, weights=weights)


def chances(forecaster, moment_ago, entered_ago, **added):
    entries = [Entry(ago(moment_ago + entered_ago), kind, value) for kind, value in added.items() if value is not None]
    forecaster.add(entries)
    made = forecaster.forecast(ago(moment_ago))
    forecaster.remove(entries)
    return np.array([made.low_2h, made.low_7h])


cases = st.tuples(
    st.builds(forecaster_of, st.sampled_from(["sensor", "typed"]), st.booleans()),
    st.sampled_from(range(0, 480, 30)),
    st.sampled_from([0, 1, 31, 121, 301]),
)
units, grams = st.floats(0.1, 12), st.floats(1, 120)
few = settings(max_examples=20)


@few
@given(cases, st.just(0) | units, units, st.none() | st.just(0) | grams)
def test_more_insulin_never_lowers_the_chance_whatever_was_learned(case, dose, more, food):
    assert (chances(*case, bolus=dose + more, carbs=food) >= chances(*case, bolus=dose, carbs=food) - 1e-6).all()


@few
@given(cases, st.none() | st.just(0) | units, st.just(0) | grams, grams)
def test_more_food_never_raises_the_chance_whatever_was_learned(case, dose, food, more):
    assert (chances(*case, bolus=dose, carbs=food + more) <= chances(*case, bolus=dose, carbs=food) + 1e-6).all()


@pytest.mark.parametrize(("kind", "less", "more"), [("basal_rate", 0, 3), ("basal_dose", 1, 30)])
def test_more_basal_insulin_raises_the_chance(kind, less, more):
    case = forecaster_of("sensor", False), 0, 0
    assert (chances(*case, **{kind: more}) > chances(*case, **{kind: less})).all()


def test_a_bolus_with_no_food_shows_and_a_meal_bolus_is_not_red():
    nothing, meal, unfed = (forecast(STEADY + added) for added in ([], now(bolus=7), now(bolus=7, carbs=0)))
    assert nothing.low_2h < meal.low_2h < 0.2 < 0.5 < unfed.low_2h <= unfed.low_7h < 1
    assert (meal.low_risk, meal.look_again, meal.warning, meal.no_food_leads) == ("none", None, None, False)
    assert (unfed.low_risk, unfed.look_again) == ("high", ago(-15))


def test_a_correction_of_a_high_is_no_cause_for_red():
    assert forecast(readings([280] * 60) + now(bolus=3, carbs=0)).low_risk == "none"


def test_a_low_that_has_begun_is_certain_and_no_chance_is_zero():
    assert forecast(readings([60] * 5)).low_2h == 1
    assert 0 < forecast(readings([350] * 60)).low_2h < 0.03


def test_a_typed_reading_gets_a_notice_at_a_smaller_chance_than_a_sensors():
    assert (low_risk(0.15, "normal", typed=True), low_risk(0.15, "normal", typed=False)) == ("raised", "none")
    lone, running = forecast(now(cgm=85, trend=0)), forecast(readings([95] * 60))
    assert 0.1 < lone.low_2h < 0.5
    assert (lone.low_risk, lone.look_again, running.low_risk) == ("raised", ago(-30), "none")


def test_the_risk_follows_the_sensitivity():
    def first_raised(sensitivity):
        made = (
            (mgdl, Forecaster(now(cgm=mgdl, trend=0)).forecast(NOW, Thresholds(sensitivity=sensitivity)))
            for mgdl in range(160, 69, -3)
        )
        return next(mgdl for mgdl, one in made if one.low_risk != "none")

    assert first_raised("less") < first_raised("normal") < first_raised("more")


@pytest.mark.parametrize("use", ["sensor", "typed", "gaps of days"])
def test_a_backtest_gives_the_chance_that_was_given_at_the_time(use):
    entries = simulated(45, seed=1)
    entries = {"sensor": entries, "typed": typed(entries)}.get(use) or [
        e for e in entries if (NOW - e.time).days % 20 < 3
    ]
    made = replay(entries, with_chances=True)
    after_gaps = np.flatnonzero(np.diff(series(made.readings)[0]) > 1440) + 1
    for i in [0, 1, *after_gaps, *(after_gaps + 1), *np.linspace(2, len(made.readings) - 1, 4).astype(int)]:
        time = made.readings[i].time
        then = forecast([entry for entry in entries if entry.time <= time], time)
        assert [then.low_2h, then.low_7h] == pytest.approx(made.low_chances[i], abs=1e-4)


def test_the_chance_foretells_lows_better_than_the_reading_does():
    made = replay(simulated(45, seed=1), with_chances=True)
    time, mgdl = series(made.readings)
    followed = lows_that_followed(time, mgdl, time, 120)
    scored = np.isfinite(followed) & (mgdl >= 70)
    assert auc(made.low_chances[scored, 0], followed[scored]) > max(auc(-mgdl[scored], followed[scored]), 0.8)
