"""What the network for the chance of a low is shown: readings and the clock, and no insulin or food."""

import numpy as np

from glucose_core.forecast.chance.history import LOW_MGDL, PRIOR_LOW, PRIOR_NEAR_LOW, LowHistory, reading_measures
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, Readings, running_total

LAGS_MIN = np.array([0.0, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360])
LOOKS_BACK_MIN = 7 * DAY_MIN
# The spans that are summed up, as minutes before the reading. The last two are yesterday's next 2 and 7 hours.
SPANS_MIN = np.array(
    [
        (60, 0),
        (180, 0),
        (420, 0),
        (840, 0),
        (DAY_MIN, 0),
        (3 * DAY_MIN, 0),
        (LOOKS_BACK_MIN, 0),
        (DAY_MIN, DAY_MIN - 150),
        (DAY_MIN, DAY_MIN - 420),
    ]
)
SOFT_MINIMUM_MGDL, SOFT_MINIMUM_AT_MOST_MGDL = 12.0, 200.0
LONGEST_GAP_MIN = 480.0


def chance_features(readings: Readings, newest: Ints, history: LowHistory) -> dict[str, Floats]:
    """Groups of columns, with a row for each of the readings at the places `newest`."""
    time, clock = readings.time[newest], readings.clock[newest]
    person, usual = history.at(time, clock)
    turn = 2 * np.pi * (clock % DAY_MIN) / DAY_MIN
    groups = {
        "now": _shape(readings, newest),
        "recent": _spans(readings, newest),
        "clock": [wave(harmonic * turn) for harmonic in (1, 2, 3) for wave in (np.sin, np.cos)],
        "usual": [usual, np.log(readings.mgdl[newest]) - person[:, 1] - usual[:, 0]],
        "person": [person],
    }
    return {name: np.column_stack(columns) for name, columns in groups.items()}


def _shape(readings: Readings, newest: Ints) -> list[Floats]:
    """The level, the slopes of the last hours, and how closely the readings show them."""
    time, mgdl = readings.time[newest], readings.mgdl[newest]
    oldest = readings.time[np.searchsorted(readings.time, time - 2 * LONGEST_GAP_MIN)]
    earlier = np.interp(np.maximum(time - LAGS_MIN[:, None], oldest), readings.time, readings.mgdl)
    slopes = np.clip(-np.diff(earlier, axis=0) / np.diff(LAGS_MIN)[:, None], -5, 5)
    times = np.append(-LOOKS_BACK_MIN * 1e6, readings.time)
    gaps = np.clip(-np.diff(times[np.maximum(newest + 1 - np.arange(3)[:, None], 0)], axis=0), 5, LONGEST_GAP_MIN)
    gaps[1] = np.where(gaps[0] < LONGEST_GAP_MIN, np.where(newest > 0, gaps[1], LONGEST_GAP_MIN), LONGEST_GAP_MIN)
    sparse = gaps[0] > 20
    has_arrow = np.isfinite(readings.arrow[newest]) & sparse
    arrow = np.where(has_arrow, readings.arrow[newest], 0)
    slope = np.where(has_arrow, arrow, slopes[:3].mean(axis=0))
    before = np.where(gaps[0] < LONGEST_GAP_MIN, readings.mgdl[np.maximum(newest - 1, 0)], mgdl)
    return [
        np.log(mgdl),
        np.log(np.maximum(mgdl - 62, 4)),
        np.log(np.maximum(mgdl + 20 * slope - 45, 10)),
        slope,
        100 * slope / mgdl,
        (slopes * ~sparse).T,
        np.log(earlier[[5, 7, 9, 10, 12]] / mgdl).T,
        np.log(before / mgdl) * sparse,
        np.log(gaps).T,
        1.0 * sparse,
        1.0 * has_arrow,
        arrow,
        np.abs(slopes[4:]).mean(axis=0),
    ]


def _spans(readings: Readings, newest: Ints) -> list[Floats]:
    """The mean, the spread, the lowest level and the time spent low in each span, and the time since a low."""
    time, measures = readings.time[newest], reading_measures(readings)
    depth = np.exp((LOW_MGDL - np.clip(readings.mgdl, 45, SOFT_MINIMUM_AT_MOST_MGDL)) / SOFT_MINIMUM_MGDL)
    totals = running_total(np.column_stack([measures, measures[:, 0] * depth]))
    first, end = (np.searchsorted(readings.time, time - edge[:, None] + 1e-3) for edge in SPANS_MIN.T)
    weight, level, square, low, near_low, deep = np.moveaxis(totals[end] - totals[first], -1, 0)
    weight = weight + 1
    mean = level / weight
    last_low = np.maximum.accumulate(np.where(readings.mgdl < LOW_MGDL, readings.time, -np.inf))[newest]
    return [
        mean.T,
        np.sqrt(np.maximum(square / weight - mean**2, 0) + 1e-3)[1:6].T,
        np.log(deep / weight + 1e-3).T,
        np.log((low + PRIOR_LOW) / weight + 0.01)[1:].T,
        np.log((near_low + PRIOR_NEAR_LOW) / weight + 0.03)[2:7].T,
        np.log(np.minimum(time - last_low, LOOKS_BACK_MIN) + 20),
    ]
