"""Personal learning: a strongly damped ridge regression on what the forecasts of the last two weeks missed."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from glucose_core.forecast.context import Situation
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, day_of
from glucose_core.forecast.knot_forecast import within_bounds
from glucose_core.forecast.learned.residual_net import MEAL_AGES, TYPICAL_CHANGE_MGDL, Draft
from glucose_core.forecast.lookback import LESSON_DAYS
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

OUTCOME_GAP_MIN = 35  # for learning, though never for scoring, an outcome may be read between readings this near
SETTLED_AFTER_MIN = KNOTS_MIN[-1] + OUTCOME_GAP_MIN
MISS_AT_MOST = 1.9 * TYPICAL_CHANGE_MGDL  # so that one wild day teaches little
# Damping, in readings, by knots. Misses far ahead overlap more, so each says less.
DAMPING = ((slice(0, 1), 2000.0), (slice(1, 3), 5000.0), (slice(3, None), 9000.0))
HIDDEN_WEIGHT, MEAL_WEIGHT = 2.0, 10.0  # the larger a regressor, the less it is damped


@dataclass(frozen=True)
class Lessons:
    """For each of `days`, what the days before it taught."""

    days: Ints
    coefficients: Floats  # by day, regressor and knot

    def applied(self, draft: Draft, situation: Situation) -> Draft:
        place = np.searchsorted(self.days, day_of(situation.time))
        free, base = _free_regressors(draft), np.empty_like(draft.base_mgdl)
        for day, (first, end) in enumerate(pairwise(np.searchsorted(place, np.arange(len(self.days) + 1)))):
            base[first:end] = free[first:end] @ self.coefficients[day, :-MEAL_AGES]
        return draft.adjusted(base, MEAL_WEIGHT * self.coefficients[place, -MEAL_AGES:])


def teaching_rows(days: Ints, situation: Situation) -> tuple[Ints, Ints]:
    """For each day, the first and the end of the moments whose outcomes were all in before it began."""
    starts, ends = (days - LESSON_DAYS) * DAY_MIN, days * DAY_MIN - SETTLED_AFTER_MIN
    return np.searchsorted(situation.time, starts), np.searchsorted(situation.time, ends)


def teaching_weights(situation: Situation) -> Floats:
    """Readings close together say the same thing; those 5 minutes apart count as one each."""
    past = situation.past
    gap = past.time[past.newest] - past.time[past.previous]
    return np.interp(gap, [0, 5, 15], [0, 1, 1.7])


def learn_lessons(days: Ints, draft: Draft, situation: Situation) -> Lessons:
    misses = _outcomes(situation) - within_bounds(draft.mgdl(), situation.mgdl)
    root_weights = np.sqrt(teaching_weights(situation) * np.isfinite(misses).all(axis=1), dtype=np.float32)
    misses = np.clip(np.nan_to_num(misses), -MISS_AT_MOST, MISS_AT_MOST)
    meals = MEAL_WEIGHT * (draft.inputs.meals + draft.inputs.doses) / 2
    table = np.hstack([_free_regressors(draft), meals, misses], dtype=np.float32) * root_weights[:, None]
    width = table.shape[1] - len(KNOTS_MIN)

    # Running sums of products, at each moment where some day's lessons start or end.
    firsts, ends = teaching_rows(days, situation)
    cuts = np.union1d(firsts, ends)
    sums = np.zeros((len(cuts), width, table.shape[1]))
    for i, (first, end) in enumerate(pairwise(cuts)):
        sums[i + 1] = sums[i] + (table[first:end].T @ table[first:end])[:width]
    products = sums[np.searchsorted(cuts, ends)] - sums[np.searchsorted(cuts, firsts)]
    gram, targets = products[..., :width], products[..., width:]
    parts = [np.linalg.solve(gram + damping * np.eye(width), targets[..., knots]) for knots, damping in DAMPING]
    return Lessons(days, np.concatenate(parts, axis=-1).astype(np.float32))


def _free_regressors(draft: Draft) -> Floats:
    ones = np.ones((len(draft.hidden), 1), np.float32)
    return np.hstack([ones, draft.described[:, : draft.personal_columns], HIDDEN_WEIGHT * draft.hidden])


def _outcomes(situation: Situation) -> Floats:
    readings = situation.timeline.readings
    targets = situation.time + KNOTS_MIN[:, None]
    after = np.searchsorted(readings.time, targets - 1e-6)
    gaps = np.append(np.diff(readings.time, prepend=-np.inf), np.inf)
    return np.where(gaps[after] <= OUTCOME_GAP_MIN, np.interp(targets, readings.time, readings.mgdl), np.nan).T
