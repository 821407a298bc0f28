"""What the filter notices besides glucose: readings that do not fit, and meals that nobody entered."""

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.timeline import Bools

UNLIKELY_SDS, UNLIKELY_AT_LEAST_MGDL = 4.0, 40.0
WAY_BACK_SHARE = 0.4  # after an innovation at least this large the other way, a reading is only coming back
MEAL_RISE_MGDL, MEAL_RISE_MIN = 30.0, 30.0
MEAL_EXPLAINS_MIN, MEAL_AT_LEAST = 120.0, 0.03  # the size is a share of the TDD: about 14 g


def unlikely(context: ForecastContext) -> Bools:
    past = context.past
    innovation = past.innovation_mgdl[past.newest]
    before = past.innovation_mgdl[past.previous]
    far = np.abs(innovation) > np.maximum(UNLIKELY_SDS * context.innovation_sd_mgdl, UNLIKELY_AT_LEAST_MGDL)
    return np.asarray(far & (past.newest > past.oldest) & (-before * innovation < WAY_BACK_SHARE * innovation**2))


def unannounced_meal(context: ForecastContext) -> Bools:
    """A steep rise that is no jump, with no meal or meal-sized bolus to explain it."""
    past = context.past
    then = np.maximum(past.time[past.newest] - MEAL_RISE_MIN, past.time[past.oldest])
    rise = past.mgdl[past.newest] - np.interp(then, past.time, past.mgdl)
    announced = context.therapy.meals_begun(np.full(len(rise), MEAL_EXPLAINS_MIN)) >= MEAL_AT_LEAST
    return np.asarray((rise >= MEAL_RISE_MGDL) & ~announced & ~unlikely(context))
