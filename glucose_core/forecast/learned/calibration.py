"""Scale the prediction interval by its coverage for this person over the last two weeks."""

import numpy as np

from glucose_core.forecast.inputs.timeline import Floats, Ints, running_total
from glucose_core.forecast.knot_forecast import within_bounds
from glucose_core.forecast.learned.interval_net import interval_outputs, sides_mgdl
from glucose_core.forecast.learned.network import Network, sigmoid
from glucose_core.forecast.learned.residual_net import ForecastTerms
from glucose_core.forecast.learned.training_set import TrainingSet, sampled
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

# The share to hold before personal learning, which then adds about a point.
TARGET_COVERAGE = 0.79
PRIOR_READINGS = 40 + 3 * KNOTS_MIN  # residuals far ahead overlap, so each is less evidence
WIDENING_PER_SHARE = 2.4  # a normal band that holds one point too few must widen by this many per cent
SAMPLE_EVERY_MIN = 15  # one share is all that is estimated, so fewer forecasts are enough
EDGE_MGDL = 0.1  # an outcome counts in part this near an edge, so that rounding cannot flip a count


def fit_interval_scale(days: Ints, terms: ForecastTerms, network: Network, training: TrainingSet) -> Floats:
    """A factor for each of `days` and each knot. Only measured readings count."""
    rows = np.flatnonzero(sampled(training.time, SAMPLE_EVERY_MIN))
    outcomes = training.measured[rows]
    # Each row stands for those up to the next, which lie in the same quarter of an hour.
    counts = np.isfinite(outcomes) * np.add.reduceat(training.weight, rows)[:, None]
    residual = np.nan_to_num(outcomes - within_bounds(terms.mgdl()[rows], training.mgdl[rows]))
    below, above = sides_mgdl(interval_outputs(network, terms, training.mgdl, rows))
    held = sigmoid(np.minimum(residual + below, above - residual) / EDGE_MGDL)
    firsts, ends = np.searchsorted(rows, training.rows_before(days))
    seen, short = (
        totals[ends] - totals[firsts] for totals in map(running_total, (counts, counts * (TARGET_COVERAGE - held)))
    )
    return np.asarray(np.exp(WIDENING_PER_SHARE * short / (seen + PRIOR_READINGS)))
