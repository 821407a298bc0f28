"""The consensus CGM metrics (Battelino et al. 2023, doi:10.1016/S2213-8587(22)00319-9), weighted by time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.analysis.trace import LONGEST_STEP_MIN, Trace

VERY_LOW_MGDL, LOW_MGDL, HIGH_MGDL, VERY_HIGH_MGDL = 54, 70, 180, 250
# 10.0 and 13.9 mmol/L convert to 180.2 and 250.4, and belong with 180 and 250.
RANGE_STARTS_MGDL = (VERY_LOW_MGDL, LOW_MGDL, HIGH_MGDL + 0.5, VERY_HIGH_MGDL + 0.5)
EVENT_MIN = 14.5  # 15 minutes, with room for a sensor's jitter
EXTENDED_MIN = 120.5  # more than 120
EVENT_GAP_MIN = 45  # a low is not followed across a longer gap
PERCENTILES = (5, 25, 50, 75, 95)
PROFILE_STEP_MIN = 15
PROFILE_REACH_MIN = 45  # readings count less the further they are from a time of day, and not at all beyond this


class Ranges(NamedTuple):
    """Percentages of time, which add up to 100."""

    very_low: float
    low: float
    in_range: float
    high: float
    very_high: float


def time_in_ranges(trace: Trace) -> Ranges:
    minutes = np.bincount(np.searchsorted(RANGE_STARTS_MGDL, trace.mgdl, side="right"), trace.weights_min, minlength=5)
    return Ranges(*(100 * minutes / minutes.sum()).tolist())


def gmi_percent(mean_mgdl: float) -> float:
    """The glucose management indicator (Bergenstal et al. 2018)."""
    return 3.31 + 0.02392 * mean_mgdl


@dataclass(frozen=True)
class LowEvent:
    first: int  # the place in the trace of its first reading
    minutes: float
    extended: bool  # more than 120 minutes below the line without a break


def low_events(trace: Trace, below_mgdl: float) -> list[LowEvent]:
    """An event starts with 15 minutes below the line, and ends with 15 minutes at or above it."""
    if len(trace.mgdl) == 0:
        return []
    low = trace.mgdl < below_mgdl
    since_min = np.diff(trace.times_min, prepend=-np.inf)
    starts = np.flatnonzero((since_min > LONGEST_STEP_MIN) | (low != np.roll(low, 1)))
    events: list[LowEvent] = []
    recovering_min = np.inf  # since the open event was last below the line
    for start, minutes in zip(starts, np.add.reduceat(trace.weights_min, starts).tolist(), strict=True):
        if since_min[start] > EVENT_GAP_MIN:
            recovering_min = np.inf
        if not low[start]:
            recovering_min += minutes
        elif recovering_min < EVENT_MIN:
            so_far = events.pop()
            extended = so_far.extended or minutes > EXTENDED_MIN
            events.append(LowEvent(so_far.first, so_far.minutes + recovering_min + minutes, extended))
            recovering_min = 0.0
        elif minutes >= EVENT_MIN:
            events.append(LowEvent(int(start), minutes, minutes > EXTENDED_MIN))
            recovering_min = 0.0
    return events


@dataclass(frozen=True)
class Profile:
    """The ambulatory glucose profile: all days folded onto one clock."""

    clock_min: Floats  # from 0 to 1440, both included
    mgdl: Floats  # a row for each of PERCENTILES; NaN at a time of day without readings


def profile(trace: Trace) -> Profile:
    order = np.argsort(trace.mgdl, kind="stable")
    mgdl, clock_min, weights_min = trace.mgdl[order], trace.clock_min[order], trace.weights_min[order]
    times_of_day = np.arange(0.0, 1441, PROFILE_STEP_MIN)
    rows = np.full((len(PERCENTILES), len(times_of_day)), np.nan)
    for column, time_of_day in enumerate(times_of_day):
        apart_min = np.abs(clock_min - time_of_day)
        apart_min = np.minimum(apart_min, 1440 - apart_min)
        near = apart_min < PROFILE_REACH_MIN
        if (apart_min <= PROFILE_STEP_MIN).any():
            weights = weights_min[near] * (1 - apart_min[near] / PROFILE_REACH_MIN)
            ranks = 100 * (np.cumsum(weights) - weights / 2) / weights.sum()
            rows[:, column] = np.interp(PERCENTILES, ranks, mgdl[near])
    earlier, later = rows[:, np.r_[-2, : len(times_of_day) - 1]], rows[:, np.r_[1 : len(times_of_day), 1]]
    smoothed = (earlier + 2 * rows + later) / 4
    return Profile(times_of_day, np.where(np.isnan(smoothed), rows, smoothed))
