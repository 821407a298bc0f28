"""What was measured at a forecast's time."""

import numpy as np

from glucose_core.forecast.inputs.timeline import Floats

MATCH_WITHIN_MIN = 2.5  # half the step of a 5-minute sensor
ROUNDING_MIN = 1e-6  # the error of counting minutes since 1970 in floating point


def measured_at(times_min: Floats, mgdl: Floats, targets_min: Floats) -> Floats:
    """The reading nearest each target, or NaN if none is within 2.5 minutes. The earlier of two as near wins.

    `times_min` is in order. The targets may have any shape.
    """
    if len(times_min) == 0:
        return np.full(np.shape(targets_min), np.nan)
    later = np.minimum(np.searchsorted(times_min, targets_min), len(times_min) - 1)
    earlier = np.maximum(later - 1, 0)
    nearest = np.where(targets_min - times_min[earlier] <= times_min[later] - targets_min, earlier, later)
    return np.where(np.abs(times_min[nearest] - targets_min) <= MATCH_WITHIN_MIN + ROUNDING_MIN, mgdl[nearest], np.nan)
