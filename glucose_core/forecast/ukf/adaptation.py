"""The filter adapts to the person: dual estimation of the gains with which its states carry into the forecast.

How long a trend lasts, how far a reading is to be believed, how strongly glucose returns to its usual level and
what a bolus does all differ between people. Each is a gain, constant in time, with a Gaussian prior around the
population's model. The forecasts' residuals measure the gains linearly, so their posterior mean is exact.

The shipped forecast does not need this step, because its personal regression has these regressors among its own.
"""

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.profile import at_clock
from glucose_core.forecast.inputs.timeline import Floats, day_of, running_total
from glucose_core.forecast.learned.personal_ridge import RESIDUAL_LIMIT_MGDL
from glucose_core.forecast.learned.training_set import TrainingSet
from glucose_core.forecast.ukf.process_model import DRIFT, GLUCOSE, GUT1, GUT2, TREND
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

PRIOR_READINGS = 300.0  # the prior's precision, with each regressor in the units below
STATE_UNITS = {TREND: 0.7, GUT1: 12.0, GUT2: 15.0, DRIFT: 0.4}
LEVEL_UNIT_MGDL, INNOVATION_UNIT_MGDL, INNOVATION_LIMIT_MGDL = 50.0, 6.0, 25.0
DAILY_PATTERN_UNIT_MGDL, ASSUMED_BOLUS_UNIT = 12.0, 0.035


def adapted(course_mgdl: Floats, context: ForecastContext) -> Floats:
    """The filter's course at each moment and knot, with gains estimated from the 14 days before that moment's."""
    training, regressors = TrainingSet.of(context), _regressors(context)
    residuals = np.clip(training.interpolated - course_mgdl, -RESIDUAL_LIMIT_MGDL, RESIDUAL_LIMIT_MGDL)
    weighted = regressors * (training.weight[:, None] * np.isfinite(residuals))[..., None]
    table = np.concatenate([regressors, np.nan_to_num(residuals)[..., None]], axis=-1)

    days, place = np.unique(day_of(context.time), return_inverse=True)
    firsts, ends = training.rows_before(days)
    cuts = np.union1d(firsts, ends)
    blocks = [
        weighted[a:b].transpose(1, 2, 0) @ table[a:b].transpose(1, 0, 2) for a, b in zip([0, *cuts], cuts, strict=False)
    ]
    sums = running_total(np.array(blocks))[1:]
    information = sums[np.searchsorted(cuts, ends)] - sums[np.searchsorted(cuts, firsts)]
    precision = information[..., :-1] + PRIOR_READINGS * np.eye(regressors.shape[-1])
    gains = np.linalg.solve(precision, information[..., -1:])[..., 0]
    return np.asarray(course_mgdl + (regressors * gains[place]).sum(axis=-1))


def _regressors(context: ForecastContext) -> Floats:
    """By moment, knot and gain. Entered carbs, basal and boluses whose food is known are not among them."""
    mean, past = context.state.mean, context.past
    level = (mean[:, GLUCOSE] - context.usual_mgdl) / LEVEL_UNIT_MGDL
    innovations = np.clip(
        past.innovation_mgdl[[past.newest, past.previous]], -INNOVATION_LIMIT_MGDL, INNOVATION_LIMIT_MGDL
    )
    clock = context.clock[:, None] + np.append(0, KNOTS_MIN)
    pattern = at_clock(context.profile.course_mgdl, context.profile_rows, clock) / DAILY_PATTERN_UNIT_MGDL
    states = [level, np.minimum(level, 0), *(mean[:, state] / unit for state, unit in STATE_UNITS.items())]
    columns = [
        *(column[:, None] for column in (*states, *innovations / INNOVATION_UNIT_MGDL)),
        pattern[:, :1],
        pattern[:, 1:] - pattern[:, :1],
        context.effects.assumed / ASSUMED_BOLUS_UNIT,
        context.effects.assumed_meal / ASSUMED_BOLUS_UNIT,
    ]
    return np.stack(np.broadcast_arrays(*columns), axis=-1)
