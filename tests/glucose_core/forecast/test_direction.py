"""Safety rules 3 and 5, on simulated people."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucose_core.entries import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.learned.network import Network
from glucose_core.forecast.weights import shipped_weights
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings, simulated, typed

PEOPLE = [
    {"seed": 1},
    {"seed": 2, "carbs": False},
    {"seed": 3, "therapy": "pens", "sensor_min": 15},
    {"seed": 4, "therapy": "pens", "carbs": False},
    {"seed": 5, "therapy": "pens", "typed": True},
    {"seed": 6, "typed": True},
]
EVERYONE = range(len(PEOPLE))
DAYS = 8
ROUNDING = 1e-3


@cache
def log_of(person):
    options = dict(PEOPLE[person])
    every = options.pop("typed", False)
    entries = simulated(DAYS, **options)
    return typed(entries) if every else entries


@cache
def forecaster_of(person):
    return Forecaster(log_of(person))


def course(person, time, forecaster=None, field="mgdl", **added):
    """At 30, 60 and 120 minutes, with these entries added at `time`."""
    forecaster = forecaster or forecaster_of(person)
    entries = [Entry(time, kind, value) for kind, value in added.items()]
    forecaster.add(entries)
    made = forecaster.forecast(time)
    forecaster.remove(entries)
    return np.array([getattr(made.at(minutes), field) for minutes in (30, 60, 120)])


@st.composite
def moments(draw, people=EVERYONE):
    """Any reading of the last day, whatever is going on then, and up to 20 minutes after it."""
    person = draw(st.sampled_from(people))
    times = [e.time for e in log_of(person) if e.kind == "cgm" and e.time > ago(800)]
    return person, draw(st.sampled_from(times)) + timedelta(minutes=draw(st.sampled_from([0.5, 2, 4])))


units, grams = st.floats(0.1, 12), st.floats(1, 120)
few = settings(max_examples=25)


@few
@given(moments(), units, units, st.one_of(st.just(0), grams))
def test_more_insulin_for_the_same_food_never_raises(moment, dose, more, food):
    less = course(*moment, bolus=dose, carbs=food)
    assert (course(*moment, bolus=dose + more, carbs=food) <= less + ROUNDING).all()


@few
@given(moments(), units)
def test_a_bolus_without_food_never_raises(moment, dose):
    assert (course(*moment, bolus=dose, carbs=0) <= course(*moment, carbs=0) + ROUNDING).all()


@few
@given(moments(), st.one_of(st.just(0), units), grams, grams)
def test_more_food_for_the_same_insulin_never_lowers(moment, dose, food, more):
    less = course(*moment, bolus=dose, carbs=food)
    assert (course(*moment, bolus=dose, carbs=food + more) >= less - ROUNDING).all()


@few
@given(moments(people=[0, 1, 5]), st.floats(0, 2), st.floats(0.1, 2))
def test_a_higher_basal_rate_never_raises(moment, rate, more):
    assert (course(*moment, basal_rate=rate + more) <= course(*moment, basal_rate=rate) + ROUNDING).all()


@few
@given(moments(people=[2, 3, 4]), st.floats(1, 30))
def test_a_long_acting_dose_lowers_a_little_and_is_no_bolus(moment, dose):
    person, time = moment
    fall = course(*moment) - course(*moment, basal_dose=dose)
    assert (fall >= -ROUNDING).all()
    assert fall[-1] <= 0.9 * dose
    with_it = Forecaster([*log_of(person), Entry(time, "basal_dose", dose)])
    assert with_it.insulin_on_board(time) == forecaster_of(person).insulin_on_board(time)


def test_the_directions_hold_whatever_the_network_has_learned():
    rng, weights = np.random.default_rng(0), shipped_weights()
    layers = tuple((rng.normal(0, 0.15, w.shape).astype("f4"), b) for w, b in weights.correction.layers)
    wild = replace(weights, correction=Network(weights.correction.centre, weights.correction.spread, layers))
    forecaster, time = Forecaster(log_of(0), weights=wild), NOW  # at the knots: such a zigzag has no smooth curve
    table = np.array(
        [[course(0, time, forecaster, bolus=u, carbs=g) for u in (0, 1, 4, 9)] for g in (0.01, 10, 40, 90)]
    )
    assert (np.diff(table, axis=0) >= -ROUNDING).all()
    assert (np.diff(table, axis=1) <= ROUNDING).all()
    assert np.ptp(table[..., -1]) > 40


def steady(person):
    """The person's log until five hours ago, then a steady 120, and 15 % of their daily insulin."""
    entries = [e for e in log_of(person) if e.time < ago(300)]
    injected = sum(e.value for e in entries if e.kind in ("bolus", "basal_dose")) / DAYS
    pumped = 24 * np.mean([e.value for e in entries if e.kind == "basal_rate" and not e.minutes] or [0])
    return entries + readings([120] * 60), round(0.15 * (injected + pumped), 1)


@pytest.mark.parametrize("person", EVERYONE)
def test_a_large_dose_and_a_large_meal_move_the_forecast_far(person):
    entries, dose = steady(person)
    base, unknown = forecast(entries), forecast(entries + now(bolus=dose))
    unfed, snack, meal = (forecast(entries + now(bolus=dose, carbs=food)) for food in (0, 20, 80))
    assert unfed.at(120).mgdl <= base.at(120).mgdl - 40
    assert meal.at(60).mgdl >= snack.at(60).mgdl + 15
    assert unknown.assumes_meal
    assert not unfed.assumes_meal
    assert unknown.at(120).no_food == pytest.approx(unfed.at(120).mgdl)


@pytest.mark.parametrize("minutes", [5, 15, 30, 60])
def test_a_bolus_without_food_is_not_forgotten_at_the_next_readings(minutes):
    entries, dose = steady(0)
    bolus = [Entry(ago(minutes), "bolus", dose), Entry(ago(minutes), "carbs", 0)]
    assert forecast(entries + bolus).at(120).mgdl <= forecast(entries).at(120).mgdl - 30


def test_a_correction_is_not_hidden_by_the_meal_before_it():
    entries, dose = steady(0)
    entries += [Entry(ago(30), "carbs", 90), Entry(ago(30), "bolus", 1)]
    assert forecast(entries + now(bolus=dose, carbs=0)).at(120).mgdl <= forecast(entries).at(120).mgdl - 40


def test_a_temporary_suspend_ends_by_itself():
    entries, _ = steady(0)
    short, long = (forecast([*entries, Entry(NOW, "basal_rate", 0, minutes)]).at(120).mgdl for minutes in (20, 120))
    assert forecast(entries).at(120).mgdl < short < long


def test_an_extended_bolus_acts_later_than_a_plain_one():
    entries, dose = steady(0)
    plain, extended = (forecast([*entries, Entry(NOW, "bolus", dose, span), *now(carbs=0)]) for span in (None, 120))
    assert plain.at(120).mgdl < extended.at(120).mgdl < forecast(entries).at(120).mgdl


def test_the_band_allows_for_a_sensitive_person_while_daily_insulin_is_a_guess():
    point = forecast(readings([180]) + now(bolus=2, carbs=0)).at(120)
    without = forecast(readings([180])).at(120)
    assert point.mgdl - point.low > without.mgdl - without.low + 15


def test_the_band_of_a_large_meal_without_insulin_reaches_far_up():
    entries, dose = steady(0)
    forgotten, dosed = (forecast(entries + now(carbs=80, bolus=units)).at(120) for units in (0, dose))
    assert forgotten.mgdl > dosed.mgdl + 15
    assert forgotten.high > dosed.high + 80


def test_the_band_of_a_doubled_meal_bolus_reaches_a_low():
    entries, dose = steady(0)
    usual, doubled = (forecast(entries + now(carbs=60, bolus=units)).at(120) for units in (dose, 2.5 * dose))
    assert doubled.mgdl < usual.mgdl - 25
    assert doubled.low < 70 < usual.low


def test_the_first_long_acting_dose_lowers_a_little():
    fall = forecast(now(cgm=130)).at(120).mgdl - forecast(now(cgm=130, basal_dose=20)).at(120).mgdl
    assert 0 < fall < 10


def test_no_meal_is_assumed_for_an_enormous_bolus():
    entries, dose = steady(2)
    made = forecast(entries + now(bolus=12 * dose))
    assert made.at(60).mgdl < 70
    assert made.warning is None or made.warning.kind == "low"


def test_no_food_said_a_little_later_still_counts():
    entries, dose = steady(0)
    made = forecast([*entries, Entry(ago(25), "bolus", dose), *now(carbs=0)])
    assert not made.assumes_meal
    assert made.at(120).mgdl < 80


def test_an_old_pump_rate_does_not_weaken_the_insulin_of_someone_on_pens():
    entries, dose = steady(2)
    entries += now(bolus=dose / 2, carbs=0)
    with_pump = forecast([Entry(ago(400 * 1440), "basal_rate", 1.5), *entries])
    assert with_pump.at(120).mgdl == pytest.approx(forecast(entries).at(120).mgdl, abs=0.1)


@pytest.mark.parametrize("last", [48, 77])
def test_the_course_without_food_does_not_count_on_a_low_being_treated(last):
    made = forecast(readings([last + 30] * 30 + [last + 20, last + 10, last]) + now(bolus=3))
    assert max(point.no_food for point in made.curve) <= last + 3
    assert made.at(120).no_food < 55
