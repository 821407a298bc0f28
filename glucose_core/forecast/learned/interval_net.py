"""The second network: the 80 % prediction interval, and the distribution of the next half hour's extremes."""

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.timeline import Floats, Ints
from glucose_core.forecast.knot_forecast import ExtremeDistribution, KnotForecast, band, within_bounds
from glucose_core.forecast.learned.network import Network
from glucose_core.forecast.learned.residual_net import TYPICAL_CHANGE_MGDL, ForecastTerms
from glucose_core.forecast.ukf.process_model import DECLARED_CARBS_MGDL_PER_TDD, UNCOVERED_MGDL_PER_TDD
from glucose_core.forecast.ukf.rollout import KNOTS_MIN, SOON

KNOTS = len(KNOTS_MIN)
# The network's outputs: logarithms of the band's two sides, then centre and log scale of each extreme.
BELOW, ABOVE, LOWEST, HIGHEST = slice(0, KNOTS), slice(KNOTS, 2 * KNOTS), 2 * KNOTS, 2 * KNOTS + 2
OUTPUTS = 2 * KNOTS + 4
OUTPUT_LIMIT = 3.0
EXTREME_UNIT_MGDL, EXTREME_SCALE_MGDL = 10.0, 5.0
# Real logs hold too little uncovered insulin to learn its band from. It is taken to act between these multiples of
# the "1500 rule", and this much more strongly while the TDD is a guess: a child may need a third of it.
UNCOVERED_WEAKEST, UNCOVERED_STRONGEST, UNKNOWN_TDD_STRONGER = 0.5, 1.6, 2.0
DECLARED_CARBS_ERROR = 0.4  # the same for carbs with no insulin: this share of their effect, either way


def interval_inputs(terms: ForecastTerms, reading_mgdl: Floats) -> Floats:
    expected, inputs = within_bounds(terms.without_uncovered_mgdl, reading_mgdl), terms.inputs
    columns = [
        terms.standardised_features,
        (expected - reading_mgdl[:, None])[:, :-1],
        np.log(expected[:, [1, 2, 4, 6]]),
        inputs.meals,
        inputs.carbs[:, [2, 6]],
        inputs.covered[:, [2, 6]],
    ]
    return np.hstack(columns, dtype=np.float32)


def interval_outputs(
    network: Network, terms: ForecastTerms, reading_mgdl: Floats, rows: Ints | slice = slice(None)
) -> Floats:
    _, outputs = network.run(network.standardised(interval_inputs(terms, reading_mgdl)[rows]))
    return np.clip(outputs, -OUTPUT_LIMIT, OUTPUT_LIMIT).astype(np.float64)


def sides_mgdl(spread: Floats) -> tuple[Floats, Floats]:
    """How far the band reaches below and above the forecast."""
    return np.exp(spread[:, BELOW]) * TYPICAL_CHANGE_MGDL, np.exp(spread[:, ABOVE]) * TYPICAL_CHANGE_MGDL


def forecast_with_intervals(
    terms: ForecastTerms, spread: Floats, interval_scale: Floats, context: ForecastContext
) -> KnotForecast:
    unbounded = terms.mgdl()
    mgdl = within_bounds(unbounded, context.mgdl)
    below, above = (side * interval_scale for side in sides_mgdl(spread))
    # The band also reaches to where physiology leads if a lopsided meal and bolus were just as entered.
    effects, uncovered_insulin_mgdl = context.effects, terms.inputs.uncovered_insulin_mgdl
    above = np.hypot(above, UNCOVERED_MGDL_PER_TDD * effects.uncovered_carbs)
    declared_error = DECLARED_CARBS_ERROR * DECLARED_CARBS_MGDL_PER_TDD * effects.declared_carbs
    below, above = np.hypot(below, declared_error), np.hypot(above, declared_error)
    if uncovered_insulin_mgdl.any():
        stronger = UNCOVERED_STRONGEST - 1 + UNKNOWN_TDD_STRONGER * context.therapy.tdd_prior_share[:, None]
        below = np.hypot(
            below,
            unbounded
            - terms.mgdl(stronger * uncovered_insulin_mgdl + UNCOVERED_MGDL_PER_TDD * effects.maybe_uncovered),
        )
        above = np.hypot(above, terms.mgdl((UNCOVERED_WEAKEST - 1) * uncovered_insulin_mgdl) - unbounded)
    low, high = band(mgdl, below, above, context.mgdl, context.unconfirmed_jump_mgdl)
    lowest, highest = (
        ExtremeDistribution(
            course + EXTREME_UNIT_MGDL * spread[:, first], EXTREME_SCALE_MGDL * np.exp(spread[:, first + 1])
        )
        for course, first in ((mgdl[:, SOON].min(axis=1), LOWEST), (mgdl[:, SOON].max(axis=1), HIGHEST))
    )
    return KnotForecast(mgdl, low, high, lowest, highest)
