"""The network's input: the two hours before each reading, in five-minute steps."""

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import Log, Singles

LAGS_MIN = np.arange(115, -1, -5)
LEVEL_SMOOTHING, TREND_SMOOTHING = 0.9, 0.1  # the paper's α and β
CHANNELS = 7
AGE = CHANNELS - 1  # the channel that says how stale each step's glucose is, and drives the decay
AGE_UNIT_MIN = 30.0
OLDEST_AGE_MIN = 120.0
# Each input is divided by a typical size.
MGDL_CENTRE, MGDL_SCALE, CHANGE_SCALE_MGDL, STEP_SCALE_MGDL = 140.0, 50.0, 30.0, 5.0
BASAL_SCALE_U, BOLUS_SCALE_U, CARBS_SCALE_G = 0.1, 2.0, 20.0


def smooth(series: Floats) -> Floats:
    """Double exponential smoothing along the second axis: level plus trend, the paper's equations 1 to 3."""
    level, trend, smoothed = series[:, 0], np.zeros_like(series[:, 0]), series.copy()
    for step in range(1, series.shape[1]):
        previous, level = level, LEVEL_SMOOTHING * series[:, step] + (1 - LEVEL_SMOOTHING) * (level + trend)
        trend = TREND_SMOOTHING * (level - previous) + (1 - TREND_SMOOTHING) * trend
        smoothed[:, step] = level + trend
    return smoothed


def windows(log: Log) -> Singles:
    """(readings, steps, channels)"""
    edges = np.append(LAGS_MIN[0] + 5, LAGS_MIN)
    mgdl, times = log.earlier(edges), log.time[:, None] - LAGS_MIN
    newest = log.time[np.maximum(np.searchsorted(log.time, np.minimum(times + 2.5, log.time[:, None]), "right") - 1, 0)]
    inputs = [
        (mgdl[:, 1:] - MGDL_CENTRE) / MGDL_SCALE,
        (mgdl[:, 1:] - log.mgdl[:, None]) / CHANGE_SCALE_MGDL,
        np.diff(mgdl, axis=1) / STEP_SCALE_MGDL,
        log.amounts(log.basal, edges) / BASAL_SCALE_U,
        log.amounts(log.bolus, edges) / BOLUS_SCALE_U,
        log.amounts(log.carbs, edges) / CARBS_SCALE_G,
    ]
    age = np.minimum(np.abs(times - newest) + 5, OLDEST_AGE_MIN) / AGE_UNIT_MIN
    return np.dstack([smooth(np.dstack(inputs)), age]).astype(np.float32)
