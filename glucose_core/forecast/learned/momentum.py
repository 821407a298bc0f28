"""Where glucose goes on its present slope alone, with no further food."""

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.knot_forecast import FLOOR_MGDL
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

SLOPE_OVER_MIN = np.array([[15.0], [30.0]])
RISE_FADES_MIN, FALL_FADES_MIN = 30.0, 22.0


def momentum_course(context: ForecastContext) -> Floats:
    """By moment and knot. The slope leaves out jumps, uncovered insulin and declared carbs."""
    past = context.past
    earlier = np.interp(
        np.maximum(past.time[past.newest] - SLOPE_OVER_MIN, past.time[past.oldest]), past.time, past.mgdl
    )
    measured = ((past.mgdl[past.newest] - earlier) / SLOPE_OVER_MIN).mean(axis=0)
    slope = np.where(np.isfinite(context.arrow), context.arrow, measured)[:, None]
    fades = np.where(slope > 0, RISE_FADES_MIN, FALL_FADES_MIN)
    change = -slope * fades * np.expm1(-KNOTS_MIN / fades)
    room = np.maximum(context.mgdl[:, None] - FLOOR_MGDL, 1)  # a fall slows as glucose gets very low
    return np.asarray(context.mgdl[:, None] + np.maximum(change, 0) + room * np.expm1(np.minimum(change, 0) / room))
