"""Run the model ahead from the filter's state."""

from functools import partial

import numpy as np

from glucose_core.filters.unscented import Gaussian, predict
from glucose_core.forecast.inputs.therapy import Effects
from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.ukf.process_model import GLUCOSE, ProcessModel, advance

# Minutes after the reading. The last leaves two hours in view when the reading is 20 minutes old.
KNOTS_MIN = np.array([5.0, 15, 30, 45, 60, 90, 120, 140])
SOON = KNOTS_MIN <= 30  # the knots that warnings look at
_STEPS_MIN = np.diff(KNOTS_MIN, prepend=0)


def roll_out_mean(process_model: ProcessModel, mean: Floats, usual_mgdl: Floats, effects: Effects) -> Floats:
    """Glucose at each knot, from the most likely state."""
    transitions, _ = process_model.step(_STEPS_MIN)
    rise, fall = (np.diff(total, prepend=0) for total in process_model.drive(effects))
    course = np.empty((len(mean), len(KNOTS_MIN)))
    for knot, transition in enumerate(transitions):
        mean = advance(mean, transition, usual_mgdl, rise[:, knot], fall[:, knot])
        course[:, knot] = mean[:, GLUCOSE]
    return course


def roll_out_unscented(
    process_model: ProcessModel, state: Gaussian, usual_mgdl: Floats, effects: Effects
) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of the reading at each knot, by the unscented transform."""
    transitions, noises = process_model.step(_STEPS_MIN)
    rise, fall = (np.diff(total, prepend=0)[..., None] for total in process_model.drive(effects))
    mean, variance = np.empty((2, len(usual_mgdl), len(KNOTS_MIN)))
    for knot, transition in enumerate(transitions):
        inputs = {"usual_mgdl": usual_mgdl[:, None], "rise_mgdl": rise[:, knot], "fall_mgdl": fall[:, knot]}
        state = predict(state, partial(advance, transition=transition, **inputs), noises[knot])
        mean[:, knot], variance[:, knot] = state.mean[:, GLUCOSE], state.covariance[:, GLUCOSE, GLUCOSE]
    return mean, np.sqrt(variance + process_model.sensor_sd_mgdl**2)
