"""Personal learning: a strongly penalised ridge regression on the residuals of the last two weeks' forecasts."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from glucose_core.forecast.inputs.timeline import Floats, Ints, day_of
from glucose_core.forecast.knot_forecast import within_bounds
from glucose_core.forecast.learned.network import product
from glucose_core.forecast.learned.residual_net import MEAL_AGES, TYPICAL_CHANGE_MGDL, ForecastTerms
from glucose_core.forecast.learned.training_set import TrainingSet
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

RESIDUAL_LIMIT_MGDL = 1.9 * TYPICAL_CHANGE_MGDL  # so that one wild day teaches little
# The penalty, in readings, by knots. Residuals far ahead overlap more, so each says less.
RIDGE_PENALTIES = ((slice(0, 1), 2000.0), (slice(1, 3), 5000.0), (slice(3, None), 9000.0))
GRAM_BLOCK = 42
HIDDEN_WEIGHT, MEAL_WEIGHT = 2.0, 10.0  # the larger a regressor, the less it is penalised


@dataclass(frozen=True)
class RidgeFit:
    """The coefficients for each of `days`, fitted on the days before it."""

    days: Ints
    coefficients: Floats  # by day, regressor and knot

    def applied(self, terms: ForecastTerms, time: Floats) -> ForecastTerms:
        place = np.searchsorted(self.days, day_of(time))
        free, base = _free_regressors(terms), np.empty_like(terms.base_mgdl)
        for day, (first, end) in enumerate(pairwise(np.searchsorted(place, np.arange(len(self.days) + 1)))):
            base[first:end] = free[first:end] @ self.coefficients[day, :-MEAL_AGES]
        return terms.adjusted(base, MEAL_WEIGHT * self.coefficients[place, -MEAL_AGES:])


def fit_ridge(days: Ints, terms: ForecastTerms, training: TrainingSet) -> RidgeFit:
    residuals = training.interpolated - within_bounds(terms.mgdl(), training.mgdl)
    root_weights = np.sqrt(training.weight * np.isfinite(residuals).all(axis=1), dtype=np.float32)
    residuals = np.clip(np.nan_to_num(residuals), -RESIDUAL_LIMIT_MGDL, RESIDUAL_LIMIT_MGDL)
    meals = MEAL_WEIGHT * (terms.inputs.meals + terms.inputs.doses) / 2
    table = np.hstack([_free_regressors(terms), meals, residuals], dtype=np.float32) * root_weights[:, None]
    width = table.shape[1] - len(KNOTS_MIN)

    # Running sums of products, at each moment where some day's training rows start or end.
    firsts, ends = training.rows_before(days)
    cuts = np.union1d(firsts, ends)
    sums = np.zeros((len(cuts), width, table.shape[1]))
    for i, (first, end) in enumerate(pairwise(cuts)):
        rows = table[first:end][root_weights[first:end] > 0]
        sums[i + 1] = sums[i] + _products(rows, width)
    products = sums[np.searchsorted(cuts, ends)] - sums[np.searchsorted(cuts, firsts)]
    gram, targets = products[..., :width], products[..., width:]
    parts = [np.linalg.solve(gram + penalty * np.eye(width), targets[..., knots]) for knots, penalty in RIDGE_PENALTIES]
    return RidgeFit(days, np.concatenate(parts, axis=-1).astype(np.float32))


def _products(rows: NDArray[np.float32], width: int) -> Floats:
    """The first `width` columns' products with every column. Without BLAS it pays to mirror the symmetric part."""
    products = np.empty((width, rows.shape[1]))
    for first in range(0, width, GRAM_BLOCK):
        end = min(first + GRAM_BLOCK, width)
        products[first:end, first:] = product(rows[:, first:end].T, np.ascontiguousarray(rows[:, first:]))
        products[first:end, :first] = products[:first, first:end].T
    return products


def _free_regressors(terms: ForecastTerms) -> Floats:
    ones = np.ones((len(terms.hidden), 1), np.float32)
    return np.hstack([ones, terms.standardised_features[:, : terms.personal_columns], HIDDEN_WEIGHT * terms.hidden])
