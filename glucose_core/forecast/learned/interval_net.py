"""The learned band, and the odds of a low or a high: a second network, which sees the first one's forecast too."""

import numpy as np

from glucose_core.forecast.context import Situation
from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.knot_forecast import Extreme, Outlook, band, within_bounds
from glucose_core.forecast.learned.network import Network
from glucose_core.forecast.learned.residual_net import TYPICAL_CHANGE_MGDL, Draft
from glucose_core.forecast.ukf.process_model import BARE_INSULIN_MGDL
from glucose_core.forecast.ukf.rollout import KNOTS_MIN, SOON

KNOTS = len(KNOTS_MIN)
# The network's outputs: logarithms of the band's two sides, then centre and log scale of each extreme.
BELOW, ABOVE, LOWEST, HIGHEST = slice(0, KNOTS), slice(KNOTS, 2 * KNOTS), 2 * KNOTS, 2 * KNOTS + 2
OUTPUTS = 2 * KNOTS + 4
OUTPUT_LIMIT = 3.0
EXTREME_UNIT_MGDL, EXTREME_SCALE_MGDL = 10.0, 5.0
# Real logs hold too little bare insulin to learn its band from. It is taken to act between these multiples of
# the "1500 rule", and this much more strongly while daily insulin is a guess: a child may need a third of it.
BARE_WEAKEST, BARE_STRONGEST, STRANGER_STRONGER = 0.5, 1.6, 2.0


def spread_inputs(draft: Draft, situation: Situation) -> Floats:
    expected, inputs = within_bounds(draft.without_bare_mgdl, situation.mgdl), draft.inputs
    columns = [
        draft.described,
        (expected - situation.mgdl[:, None])[:, :-1],
        np.log(expected[:, [1, 2, 4, 6]]),
        inputs.meals,
        inputs.carbs[:, [2, 6]],
        inputs.covered[:, [2, 6]],
    ]
    return np.hstack(columns, dtype=np.float32)


def judge_spread(network: Network, draft: Draft, situation: Situation) -> Floats:
    _, outputs = network.run(network.standardised(spread_inputs(draft, situation)))
    return np.clip(outputs, -OUTPUT_LIMIT, OUTPUT_LIMIT).astype(np.float64)


def sides_mgdl(spread: Floats) -> tuple[Floats, Floats]:
    """How far the band reaches below and above the forecast."""
    return np.exp(spread[:, BELOW]) * TYPICAL_CHANGE_MGDL, np.exp(spread[:, ABOVE]) * TYPICAL_CHANGE_MGDL


def learned_outlook(draft: Draft, spread: Floats, widening: Floats, situation: Situation) -> Outlook:
    unbounded = draft.mgdl()
    mgdl = within_bounds(unbounded, situation.mgdl)
    below, above = (side * widening for side in sides_mgdl(spread))
    # The band also reaches to where physiology leads if a lopsided meal and bolus were just as entered.
    effects, bare_mgdl = situation.effects, draft.inputs.bare_mgdl
    above = np.hypot(above, BARE_INSULIN_MGDL * effects.uncovered)
    if bare_mgdl.any():
        stronger = BARE_STRONGEST - 1 + STRANGER_STRONGER * situation.therapy.guessed[:, None]
        below = np.hypot(below, unbounded - draft.mgdl(stronger * bare_mgdl + BARE_INSULIN_MGDL * effects.doubtful))
        above = np.hypot(above, draft.mgdl((BARE_WEAKEST - 1) * bare_mgdl) - unbounded)
    low, high = band(mgdl, below, above, situation.mgdl, situation.doubt_mgdl)
    lowest, highest = (
        Extreme(course + EXTREME_UNIT_MGDL * spread[:, first], EXTREME_SCALE_MGDL * np.exp(spread[:, first + 1]))
        for course, first in ((mgdl[:, SOON].min(axis=1), LOWEST), (mgdl[:, SOON].max(axis=1), HIGHEST))
    )
    return Outlook(mgdl, low, high, lowest, highest)
