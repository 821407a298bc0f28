"""What the filter notices besides glucose: readings that do not fit, and meals that nobody entered."""

import numpy as np

from glucose_core.forecast.context import Situation
from glucose_core.forecast.inputs.timeline import Bools

UNLIKELY_SDS, UNLIKELY_AT_LEAST_MGDL = 4.0, 40.0
WAY_BACK_SHARE = 0.4  # after a surprise at least this large the other way, a reading is only coming back
MEAL_RISE_MGDL, MEAL_RISE_MIN = 30.0, 30.0
MEAL_EXPLAINS_MIN, MEAL_AT_LEAST = 120.0, 0.03  # the size is a share of daily insulin: about 14 g


def unlikely(situation: Situation) -> Bools:
    past = situation.past
    surprise = past.surprise_mgdl[past.newest]
    before = past.surprise_mgdl[past.previous]
    far = np.abs(surprise) > np.maximum(UNLIKELY_SDS * situation.surprise_sd_mgdl, UNLIKELY_AT_LEAST_MGDL)
    return np.asarray(far & (past.newest > past.oldest) & (-before * surprise < WAY_BACK_SHARE * surprise**2))


def unannounced_meal(situation: Situation) -> Bools:
    """A steep rise that is no jump, with no meal or meal-sized bolus to explain it."""
    past = situation.past
    then = np.maximum(past.time[past.newest] - MEAL_RISE_MIN, past.time[past.oldest])
    rise = past.mgdl[past.newest] - np.interp(then, past.time, past.mgdl)
    announced = situation.therapy.meals_begun(np.full(len(rise), MEAL_EXPLAINS_MIN)) >= MEAL_AT_LEAST
    return np.asarray((rise >= MEAL_RISE_MGDL) & ~announced & ~unlikely(situation))
