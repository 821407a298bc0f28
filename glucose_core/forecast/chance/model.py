"""The chance of a low: two readings in a row under 70 mg/dL, within 2 hours and within 7.

    log odds = network(readings, clock) + sum of gain(readings, clock) * term(entered insulin or food)

The network never sees insulin or food. Every gain is above zero, and every term grows with insulin and shrinks
with food. So whatever was learned, more insulin never lowers the chance and more food never raises it.

Real logs hardly ever say "no food" or "no insulin", so those effects come from the 1500 rule instead.
"""

from typing import NamedTuple

import numpy as np

from glucose_core.forecast.chance.features import chance_features
from glucose_core.forecast.chance.history import LOW_MGDL, LowHistory, learn_low_history
from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.therapy import Effects, Therapy
from glucose_core.forecast.inputs.timeline import Floats, Readings, day_of
from glucose_core.forecast.learned.network import Network, sigmoid, softplus
from glucose_core.forecast.ukf.process_model import DECLARED_CARBS_MGDL_PER_TDD, UNCOVERED_MGDL_PER_TDD, after_insulin

SPANS_MIN = (120, 420)
OFFSETS_MIN = np.array([0.0, 45, 120, 240, 420])
_ENDS = np.searchsorted(OFFSETS_MIN[1:], SPANS_MIN)
TERMS = 8
USUAL_LOG_ODDS, LEAST_GAIN = -2.0, 0.02
OUTPUTS = len(SPANS_MIN) * (1 + TERMS)
SATURATES = 0.04  # as a share of the TDD
# At each offset, the scale of a logistic error around the course that uncovered insulin alone would give.
COURSE_ERROR_MGDL = np.array([8.0, 14, 20, 24])
FOOD_PER_LOG_ODDS_MGDL = np.array([35.0, 90])  # the rise from declared carbs that takes 1 off each span's log odds
CERTAINTY_AT_MOST = 0.97


class LowChances(NamedTuple):
    low_2h: Floats
    low_7h: Floats


def entered_terms(effects: Effects) -> Floats:
    """`TERMS` columns, from the effects up to each of `OFFSETS_MIN`."""
    insulin = effects.assumed + effects.covered + effects.uncovered_insulin
    return np.column_stack(
        [
            np.tanh(insulin[:, 0] / (0.3 * SATURATES)),
            np.tanh(insulin[:, 1] / SATURATES),
            np.arcsinh(insulin[:, -1] / (2 * SATURATES)),
            -np.tanh(effects.carbs[:, 0] / SATURATES),
            -np.arcsinh(effects.carbs[:, -1] / (2 * SATURATES)),
            np.arcsinh(effects.basal[:, 0] / (0.1 * SATURATES)),
            np.arcsinh(effects.basal[:, 1] / (0.3 * SATURATES)),
            np.arcsinh(effects.basal[:, -1] / (2 * SATURATES)),
        ]
    )


def learned_log_odds(network: Network, features: Floats, terms: Floats) -> Floats:
    """By moment and span."""
    _, flat = network.run(network.standardised(features))
    outputs = flat.reshape(len(flat), len(SPANS_MIN), 1 + TERMS)
    return np.asarray(
        outputs[..., 0] + USUAL_LOG_ODDS + ((LEAST_GAIN + softplus(outputs[..., 1:] - 2)) * terms[:, None]).sum(axis=-1)
    )


def low_chances(
    network: Network, readings: Readings, time: Floats, therapy: Therapy, history: LowHistory
) -> LowChances:
    """At the readings of these times, with the insulin and food of `therapy`'s moments. A low now is certain."""
    newest, effects = np.searchsorted(readings.time, time), therapy.ahead(OFFSETS_MIN)
    features = np.hstack(list(chance_features(readings, newest, history).values()), dtype=np.float64)
    return chances_from(learned_log_odds(network, features, entered_terms(effects)), readings.mgdl[newest], effects)


def chances_along(network: Network, context: ForecastContext) -> LowChances:
    """At each moment of a stretch of log."""
    readings, days = context.timeline.readings, day_of(context.time)
    history = learn_low_history(readings, int(days[0]), int(days[-1]))
    return low_chances(network, readings, context.time, context.therapy, history)


def chances_from(log_odds: Floats, mgdl: Floats, effects: Effects) -> LowChances:
    reading, rise = mgdl[:, None], DECLARED_CARBS_MGDL_PER_TDD * effects.declared_carbs
    learned = sigmoid(log_odds - rise[:, _ENDS] / FOOD_PER_LOG_ODDS_MGDL)
    course = after_insulin(reading + rise, UNCOVERED_MGDL_PER_TDD * effects.uncovered_insulin)
    with_it, without = (sigmoid((LOW_MGDL - level) / COURSE_ERROR_MGDL) for level in (course, reading))
    # The learned chance already holds what could happen without that insulin, so only the rest is added.
    added = np.maximum.accumulate(np.maximum(with_it - without, 0) / (1 - 0.999 * without), axis=1)[:, _ENDS]
    either = np.maximum.accumulate(learned + (1 - learned) * added, axis=1)
    low_2h, low_7h = np.where(reading < LOW_MGDL, 1, np.minimum(either, CERTAINTY_AT_MOST)).T
    return LowChances(low_2h, low_7h)
