"""From the knots of a `KnotForecast` to the forecast that a person sees."""

from datetime import datetime

import numpy as np

from glucose_core.forecast.alerts import WARN_WITHIN_MIN, chances, warnings
from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.knot_forecast import ExtremeDistribution, KnotForecast, bounds
from glucose_core.forecast.result import Alert, Point, Thresholds
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

CURVE_MIN = np.arange(0, 121, 5)
_NODES_MIN = np.append(0, KNOTS_MIN)


def curves(
    now: datetime, age_min: float, reading_mgdl: float, usual: KnotForecast, no_food: KnotForecast
) -> tuple[tuple[Point, ...], tuple[Point, ...]]:
    """The forecast and the do-nothing course, as points from `now`, which is `age_min` after the reading."""
    columns = np.vstack([usual.mgdl, usual.low, usual.high, no_food.mgdl, no_food.low, no_food.high]).T
    smooth = _smooth(np.vstack([np.full(6, reading_mgdl), columns]), np.add(CURVE_MIN, age_min, dtype=np.float64))
    mgdl, low, high, unfed, unfed_low, unfed_high = np.clip(smooth, *bounds(np.array([reading_mgdl]))).T
    unfed = np.minimum(unfed, mgdl)
    start = now.timestamp()
    times = [datetime.fromtimestamp(start + 60 * minutes, now.tzinfo) for minutes in CURVE_MIN.tolist()]

    def points(middle: Floats, low: Floats, high: Floats) -> tuple[Point, ...]:
        rows = np.column_stack([middle, np.minimum(low, middle), np.maximum(high, middle), unfed]).tolist()
        return tuple(
            Point(minutes, time, *row) for minutes, time, row in zip(CURVE_MIN.tolist(), times, rows, strict=True)
        )

    return points(mgdl, low, high), points(unfed, np.minimum(unfed_low, low), np.minimum(unfed_high, high))


def alert(points: tuple[Point, ...], reading_mgdl: float, knots: KnotForecast, thresholds: Thresholds) -> Alert | None:
    soon = [point for point in points if point.minutes <= WARN_WITHIN_MIN]
    # The knots' half hour starts at the reading; as that ages, add what the curve does beyond it.
    beyond = soon[-1].mgdl - knots.mgdl[:, KNOTS_MIN == WARN_WITHIN_MIN][:, 0]
    lowest = ExtremeDistribution(knots.lowest.centre_mgdl + np.minimum(beyond, 0), knots.lowest.scale_mgdl)
    highest = ExtremeDistribution(knots.highest.centre_mgdl + np.maximum(beyond, 0), knots.highest.scale_mgdl)
    moved = KnotForecast(knots.mgdl, knots.low, knots.high, lowest, highest)
    low, high = chances(moved, np.array([reading_mgdl]), thresholds)
    match warnings(low, high, thresholds):
        case ["low"]:
            edge = thresholds.low_mgdl
            times = [p.time for p in soon if p.mgdl < edge] or [p.time for p in soon if p.low < edge]
            if not times and lowest.below(edge)[0] < low[0]:  # the warning is for the curve's later fall
                times = [p.time for p in points if p.mgdl < edge] or [points[-1].time]
            return Alert("low", float(low[0]), soon[0].time if reading_mgdl < edge else [*times, soon[-1].time][0])
        case ["high"]:
            edge = thresholds.high_mgdl
            times = [p.time for p in soon if p.mgdl > edge] or [p.time for p in soon if p.high > edge]
            return Alert("high", float(high[0]), soon[0].time if reading_mgdl > edge else [*times, soon[-1].time][0])
    return None


def _smooth(values: Floats, minutes: Floats) -> Floats:
    """Cubic Hermite interpolation of each column. (Importing scipy's would cost more than signing in.)"""
    slopes = np.gradient(values, _NODES_MIN, axis=0)
    i = np.clip(np.searchsorted(_NODES_MIN, minutes, "right") - 1, 0, len(_NODES_MIN) - 2)
    width = np.diff(_NODES_MIN)[i, None]
    s = (minutes - _NODES_MIN[i])[:, None] / width
    rise = values[i + 1] - values[i]
    bend = (1 - s) * (slopes[i] * width - rise) - s * (slopes[i + 1] * width - rise)
    return np.asarray(values[i] + s * rise + s * (1 - s) * bend)
