"""When to warn of a low or a high."""

import numpy as np

from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.knot_forecast import KnotForecast
from glucose_core.forecast.result import Thresholds

WARN_WITHIN_MIN = 30
WELL_UNDER_MGDL = 5.0
# The probability from which to warn. A missed low costs far more than a missed high.
LOW_FROM = {"less": 0.33, "normal": 0.2, "more": 0.12}
HIGH_FROM = {"less": 0.55, "normal": 0.35, "more": 0.2}


def chances(knots: KnotForecast, reading_mgdl: Floats, thresholds: Thresholds) -> tuple[Floats, Floats]:
    """The probabilities of a low and of a high within 30 minutes. One that has begun is certain.

    A later low is warned of too if the forecast itself goes well under the line, which makes it at least even odds.
    """
    deep = knots.mgdl.min(axis=1) < thresholds.low_mgdl - WELL_UNDER_MGDL
    low = np.maximum(knots.lowest.below(thresholds.low_mgdl), 0.5 * deep)
    low = np.where(reading_mgdl < thresholds.low_mgdl, 1, low)
    high = np.where(reading_mgdl > thresholds.high_mgdl, 1, 1 - knots.highest.below(thresholds.high_mgdl))
    return low, high


def warnings(low: Floats, high: Floats, thresholds: Thresholds) -> list[str]:
    """`low`, `high` or nothing for each moment. A low comes first."""
    due = [low >= LOW_FROM[thresholds.sensitivity], high >= HIGH_FROM[thresholds.sensitivity]]
    kinds: list[str] = np.select(due, ["low", "high"], "").tolist()
    return kinds
