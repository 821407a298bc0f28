"""Scale the prediction interval by its coverage for this person over the last two weeks."""

import numpy as np

from glucose_core.forecast.inputs.timeline import Floats, Ints, running_total
from glucose_core.forecast.knot_forecast import within_bounds
from glucose_core.forecast.learned.interval_net import sides_mgdl
from glucose_core.forecast.learned.network import sigmoid
from glucose_core.forecast.learned.residual_net import ForecastTerms
from glucose_core.forecast.learned.training_set import TrainingSet
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

# The share to hold before personal learning, which then adds about a point.
TARGET_COVERAGE = 0.79
PRIOR_READINGS = 40 + 3 * KNOTS_MIN  # residuals far ahead overlap, so each is less evidence
WIDENING_PER_SHARE = 2.4  # a normal band that holds one point too few must widen by this many per cent
EDGE_MGDL = 0.1  # an outcome counts in part this near an edge, so that rounding cannot flip a count


def fit_interval_scale(days: Ints, terms: ForecastTerms, spread: Floats, training: TrainingSet) -> Floats:
    """A factor for each of `days` and each knot. Only measured readings count."""
    outcomes = training.measured
    counts = np.isfinite(outcomes) * training.weight[:, None]
    residual = np.nan_to_num(outcomes - within_bounds(terms.mgdl(), training.mgdl))
    below, above = sides_mgdl(spread)
    held = sigmoid(np.minimum(residual + below, above - residual) / EDGE_MGDL)
    firsts, ends = training.rows_before(days)
    seen, short = (
        totals[ends] - totals[firsts] for totals in map(running_total, (counts, counts * (TARGET_COVERAGE - held)))
    )
    return np.asarray(np.exp(WIDENING_PER_SHARE * short / (seen + PRIOR_READINGS)))
