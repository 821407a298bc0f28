"""Entered carbs, as shares of the food that a day's insulin covers.

Carbs are *declared* when a bolus of 0 says that no insulin went with them. Only those are taken at face value:
in a diary, carbs with no bolus entry mostly had one that was left out, or were eaten against a fall.
"""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.action_curves import FOOD_CURVES, FOOD_LASTS_MIN, MEAL, SUGAR, DoseMomentPairs
from glucose_core.forecast.inputs.bolus import MEAL_REACH_MIN, NO_FOOD_AHEAD_MIN, NO_FOOD_SINCE_MIN, near
from glucose_core.forecast.inputs.timeline import Bools, Floats, Timeline

# Those who often enter food without a bolus mostly eat it against a fall, and glucose then hardly rises.
# This much of each of their entries is discounted by how often they do.
SNACK_G = 40.0
NEEDS_NO_BOLUS_G = 20.0  # about what people take against a low
_NO_UNITS = 1e-6  # sums of doses carry rounding errors


@dataclass(frozen=True)
class ActiveMeals:
    """The meals that act at some moments: one row for each pair."""

    pairs: DoseMomentPairs
    age_min: Floats
    size: Floats
    uncovered_carbs: Floats  # the part of it that its boluses are far too small for
    face_value: Floats  # the size without that discount
    sugar: Floats  # the part of that which may be the quick treatment of a low
    declared: Bools

    def at_face_value(self, chosen: Bools, offsets: Floats) -> Floats:
        """By moment, what is absorbed of the chosen meals from the first offset to each later one."""
        if not chosen.any():
            return self.pairs.add_up(np.zeros((len(chosen), offsets.shape[-1] - 1)))
        ages = self.age_min[:, None] + offsets
        parts = ((self.face_value - self.sugar, MEAL), (self.sugar, SUGAR))
        absorbed = np.sum([(size * chosen)[:, None] * FOOD_CURVES.acted(row, ages) for size, row in parts], axis=0)
        return self.pairs.add_up(absorbed[:, 1:] - absorbed[:, :1])


def active_meals(
    now: Floats, timeline: Timeline, grams_per_tdd: Floats, most_grams_per_unit: Floats, unbolused_share: Floats
) -> ActiveMeals:
    """Each meal as it could be judged at each moment. The last three arguments are by moment."""
    carbs = timeline.series("carbs")
    pairs = DoseMomentPairs(now, carbs.time, carbs.time + FOOD_LASTS_MIN)
    time, known_at, grams = carbs.time[pairs.dose], now[pairs.moment], carbs.value[pairs.dose]
    unbolused = unbolused_share[pairs.moment]
    size = (grams - unbolused * np.minimum(grams, SNACK_G)) / grams_per_tdd[pairs.moment]
    meal_grams, meal_units = (near(series, time, known_at, MEAL_REACH_MIN) for series in (carbs, timeline.boluses))
    covered_grams = NEEDS_NO_BOLUS_G + meal_units * most_grams_per_unit[pairs.moment]
    uncovered_carbs = np.maximum(1 - covered_grams / np.maximum(meal_grams, 1), 0)
    declared = _declared(timeline, time, known_at, meal_units)
    uncovered = size * uncovered_carbs * (1 - unbolused) ** 2
    face_value, sugar = np.array([grams, np.minimum(grams, NEEDS_NO_BOLUS_G)]) / grams_per_tdd[pairs.moment]
    return ActiveMeals(pairs, known_at - time, size, uncovered, face_value, sugar, declared)


def with_insulin_unknown(timeline: Timeline, now: float, within_min: float) -> Floats:
    """The times of the recent meals that have no bolus near them, and no word that there was none."""
    carbs = timeline.series("carbs")
    time = carbs.time[(carbs.time > now - within_min) & (carbs.value > 0)]
    if not len(time):
        return time
    known_at = np.full(len(time), now)
    meal_units = near(timeline.boluses, time, known_at, MEAL_REACH_MIN)
    return np.asarray(time[(meal_units < _NO_UNITS) & ~_declared(timeline, time, known_at, meal_units)])


def _declared(timeline: Timeline, time: Floats, known_at: Floats, meal_units: Floats) -> Bools:
    """Said at the very time of the carbs, "no insulin" outweighs a bolus nearby."""
    entered = timeline.series("bolus")
    zeros = entered.only(entered.value == 0)
    if not len(zeros.time):
        return np.zeros(len(time), bool)
    said = zeros.count_until(np.minimum(time + NO_FOOD_SINCE_MIN, known_at)) > zeros.count_until(
        time - NO_FOOD_AHEAD_MIN
    )
    with_it = np.isin(time, zeros.time) & ~np.isin(time, timeline.boluses.time)
    return np.asarray(with_it | (said & (meal_units < _NO_UNITS)))
