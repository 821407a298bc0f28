"""Widen or narrow the band by how often it held for this person in the last two weeks."""

import numpy as np

from glucose_core.forecast.context import Situation
from glucose_core.forecast.inputs.timeline import Floats, Ints, running_total
from glucose_core.forecast.knot_forecast import within_bounds
from glucose_core.forecast.learned.interval_net import sides_mgdl
from glucose_core.forecast.learned.network import sigmoid
from glucose_core.forecast.learned.personal_ridge import teaching_rows, teaching_weights
from glucose_core.forecast.learned.residual_net import Draft
from glucose_core.forecast.learned.targets import measured_at
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

# The share to hold before personal learning, which then adds about a point.
HOLDS = 0.79
STRANGER_READINGS = 40 + 3 * KNOTS_MIN  # misses far ahead overlap, so it takes more of them to be convinced
WIDENING_PER_SHARE = 2.4  # a normal band that holds one point too few must widen by this many per cent
EDGE_MGDL = 0.1  # an outcome counts in part this near an edge, so that rounding cannot flip a count


def learn_widening(days: Ints, draft: Draft, spread: Floats, situation: Situation) -> Floats:
    """A factor for each of `days` and each knot. Only measured readings count."""
    readings = situation.timeline.readings
    outcomes = measured_at(readings.time, readings.mgdl, situation.time + KNOTS_MIN[:, None]).T
    counts = np.isfinite(outcomes) * teaching_weights(situation)[:, None]
    miss = np.nan_to_num(outcomes - within_bounds(draft.mgdl(), situation.mgdl))
    below, above = sides_mgdl(spread)
    held = sigmoid(np.minimum(miss + below, above - miss) / EDGE_MGDL)
    firsts, ends = teaching_rows(days, situation)
    seen, short = (totals[ends] - totals[firsts] for totals in map(running_total, (counts, counts * (HOLDS - held))))
    return np.asarray(np.exp(WIDENING_PER_SHARE * short / (seen + STRANGER_READINGS)))
