"""Boluses, sorted by what is known of the food that went with them.

Insulin is *assumed* to mark a meal when nothing is said of food, *covered* when entered carbs are
enough for it, and *uncovered* when they are not: after "no food", or beyond what the carbs or any
meal could account for.
"""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.action_curves import RAPID_CURVES, RAPID_LASTS_MIN, DoseMomentPairs
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Ints, Series, Timeline, running_total

MEAL_REACH_MIN = 45  # carbs and boluses this near each other are one meal
NO_FOOD_SINCE_MIN, NO_FOOD_AHEAD_MIN = 30, 10  # "no food" speaks for the boluses this long before and after it
PIECE_MIN = 10  # an extended bolus is given in pieces this far apart
LOGGING_LASTS_MIN = 720  # someone who entered a bolus is taken to enter all of them for this long
_JUST_BEFORE_MIN = 1e-6


@dataclass(frozen=True)
class ActiveBoluses:
    """The boluses that act at some moments: one row for each pair, in units."""

    pairs: DoseMomentPairs
    age_min: Floats
    insulin: Ints
    assumed: Floats
    covered: Floats
    uncovered_insulin: Floats
    maybe_uncovered: Floats  # the part of the covered that is uncovered if the carbs were entered in full


class Boluses:
    def __init__(self, timeline: Timeline) -> None:
        self._given = given = timeline.boluses
        carbs = timeline.series("carbs")
        self._meals, self._no_food = carbs.only(carbs.value > 0), carbs.only(carbs.value == 0)
        pieces = np.maximum(np.ceil(given.minutes / PIECE_MIN), 1).astype(np.intp)
        whole = np.repeat(np.arange(len(pieces)), pieces)
        place = np.arange(len(whole)) - (np.cumsum(pieces) - pieces)[whole]
        self._entered = given.time[whole]
        self._time = self._entered + (place + 0.5) * (given.minutes / pieces)[whole]
        self._units = (given.value / pieces)[whole]
        self._insulin = timeline.rapid_at(self._entered)

    def active(self, now: Floats, most_units_per_gram: Floats, largest_meal_u: Floats) -> ActiveBoluses:
        """Each bolus as it could be judged at each moment: later entries do not count."""
        pairs = DoseMomentPairs(now, self._entered, self._time + RAPID_LASTS_MIN)
        entered, known_at, units = self._entered[pairs.dose], now[pairs.moment], self._units[pairs.dose]
        grams, no_food = self._food(entered, known_at)
        meal_units = np.maximum(near(self._given, entered, known_at, MEAL_REACH_MIN), 1e-6)
        room = grams * most_units_per_gram[pairs.moment]
        # In real logs a bolus far beyond its carbs is mostly one whose meal was entered in part. So the excess
        # is believed only as far as it outweighs the rest.
        excess = np.maximum(1 - room / meal_units, 0)
        covered, maybe_uncovered = units * (1 - excess**2), units * (excess - excess**2)
        assumed = units * ((grams == 0) & ~no_food) * np.minimum(largest_meal_u[pairs.moment] / meal_units, 1)
        age = known_at - self._time[pairs.dose]
        return ActiveBoluses(
            pairs, age, self._insulin[pairs.dose], assumed, covered, units - assumed - covered, maybe_uncovered
        )

    def with_food_unknown(self, now: float, within_min: float) -> Floats:
        """The times of the recent boluses that are assumed to mark a meal."""
        given = self._given
        time = given.time[(given.time > now - within_min) & (given.time <= now)]
        grams, no_food = self._food(time, np.full(len(time), now))
        return np.asarray(time[(grams == 0) & ~no_food])

    def given_at(self, time: float) -> float:
        return float(self._given.value[self._given.time == time].sum())

    def on_board_u(self, now: float) -> float:
        given = self._time <= now
        left = 1 - RAPID_CURVES.acted(self._insulin[given], now - self._time[given])
        return max(float(self._units[given] @ left), 0.0)

    def logged(self, after: Floats, until: Floats) -> tuple[Floats, Floats]:
        """The units given in a span, and the days of it on which boluses were being entered."""
        given = self._given
        if not len(given.time):
            return np.zeros(len(until)), np.zeros(len(until))
        lengths = np.minimum(np.diff(given.time, append=np.inf), LOGGING_LASTS_MIN)
        totals = running_total(lengths)
        edges, minutes = np.column_stack([given.time, given.time + lengths]), np.column_stack([totals[:-1], totals[1:]])
        start, end = np.interp([after, until], edges.ravel(), minutes.ravel())
        return given.total(after, until), (end - start) / DAY_MIN

    def _food(self, entered: Floats, known_at: Floats) -> tuple[Floats, Bools]:
        grams = near(self._meals, entered, known_at, MEAL_REACH_MIN)
        no_food = self._no_food
        said = no_food.count_until(np.minimum(entered + NO_FOOD_SINCE_MIN, known_at)) > no_food.count_until(
            entered - NO_FOOD_AHEAD_MIN - _JUST_BEFORE_MIN
        )
        # Said at the very time of the bolus, "no food" outweighs a meal nearby.
        with_it = no_food.count_until(entered) > no_food.count_until(entered - _JUST_BEFORE_MIN)
        return np.where(with_it, near(self._meals, entered, known_at, 0), grams), said


def near(series: Series, time: Floats, known_at: Floats, reach_min: float) -> Floats:
    """The total within reach of each time, as far as it is known."""
    return series.total(time - reach_min - _JUST_BEFORE_MIN, np.minimum(time + reach_min, known_at))
