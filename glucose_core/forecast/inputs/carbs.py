"""Entered carbs, as shares of the food that a day's insulin covers."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.action_curves import FOOD_LASTS_MIN, DoseMomentPairs
from glucose_core.forecast.inputs.bolus import MEAL_REACH_MIN, near
from glucose_core.forecast.inputs.timeline import Floats, Timeline

# Those who often enter food without a bolus mostly eat it against a fall, and glucose then hardly rises.
# This much of each of their entries is discounted by how often they do.
SNACK_G = 40.0
NEEDS_NO_BOLUS_G = 20.0  # about what people take against a low


@dataclass(frozen=True)
class ActiveMeals:
    """The meals that act at some moments: one row for each pair."""

    pairs: DoseMomentPairs
    age_min: Floats
    size: Floats
    uncovered_carbs: Floats  # the part of it that its boluses are far too small for


def active_meals(
    now: Floats, timeline: Timeline, grams_per_tdd: Floats, most_grams_per_unit: Floats, unbolused_share: Floats
) -> ActiveMeals:
    """Each meal as it could be judged at each moment. The last three arguments are by moment."""
    carbs = timeline.series("carbs")
    pairs = DoseMomentPairs(now, carbs.time, carbs.time + FOOD_LASTS_MIN)
    time, known_at, grams = carbs.time[pairs.dose], now[pairs.moment], carbs.value[pairs.dose]
    unbolused = unbolused_share[pairs.moment]
    size = (grams - unbolused * np.minimum(grams, SNACK_G)) / grams_per_tdd[pairs.moment]
    meal_grams, meal_units = (
        near(series, time, known_at, MEAL_REACH_MIN) for series in (carbs, timeline.series("bolus"))
    )
    covered_grams = NEEDS_NO_BOLUS_G + meal_units * most_grams_per_unit[pairs.moment]
    uncovered_carbs = np.maximum(1 - covered_grams / np.maximum(meal_grams, 1), 0)
    return ActiveMeals(pairs, known_at - time, size, size * uncovered_carbs * (1 - unbolused) ** 2)
