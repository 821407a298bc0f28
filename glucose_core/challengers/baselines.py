"""The two forecasts that any method must beat."""

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import HORIZONS_MIN, Log
from glucose_core.challengers.tuning import best_so_far

SLOPE_SPANS_MIN = (15, 5, 10, 30, 60)  # 15 is the span of a sensor's arrow


def last_value(log: Log) -> Floats:
    return np.repeat(log.mgdl[:, None], len(HORIZONS_MIN), axis=1)


def recent_slope(log: Log) -> Floats:
    slopes = (log.mgdl[:, None] - log.earlier(SLOPE_SPANS_MIN)) / np.array(SLOPE_SPANS_MIN)
    forecasts = best_so_far(log, (log.mgdl[:, None] + np.outer(slope, HORIZONS_MIN) for slope in slopes.T))
    forecasts[log.time < log.time[0] + SLOPE_SPANS_MIN[0]] = np.nan
    return forecasts
