"""Each low of a period, and the hours of the day at which lows and highs recur."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from glucose_core.analysis.consensus import LOW_MGDL, low_events
from glucose_core.analysis.single_readings import ABOVE_RANGE_MGDL
from glucose_core.analysis.trace import Trace
from glucose_core.entries import Entry

SAME_LOW = timedelta(minutes=45)  # a second test of one low, or a finger stick beside the sensor's
WINDOW_HOURS = 3
FEWEST_DAYS = 3
# Of the days with readings in those hours. Most people are high for some hours of most days.
LOW_ON_SHARE, HIGH_ON_SHARE = 0.2, 0.5
MOST_WINDOWS = 2


@dataclass(frozen=True)
class Low:
    time: datetime
    lowest_mgdl: float
    minutes: float | None  # None for single readings, which do not show how long it lasted

    @property
    def end(self) -> datetime:
        return self.time + timedelta(minutes=self.minutes or 0)


@dataclass(frozen=True)
class Recurrence:
    """From `first_hour` up to `end_hour` of the clock, this happened on `days` of the `observed_days`."""

    first_hour: int
    end_hour: int
    days: int
    observed_days: int


def list_lows(readings: Sequence[Entry], trace: Trace, single: Sequence[Entry]) -> list[Low]:
    """The low events of the trace of `readings`, and the low `single` readings outside them, oldest first."""
    lows = []
    for event in low_events(trace, LOW_MGDL):
        end = max(np.searchsorted(trace.times_min, trace.times_min[event.first] + event.minutes), event.first + 1)
        lows.append(Low(readings[event.first].time, float(trace.mgdl[event.first : end].min()), event.minutes))
    last_single: datetime | None = None
    for reading in (entry for entry in single if entry.value < LOW_MGDL):
        at = bisect_right(lows, reading.time + SAME_LOW, key=lambda low: low.time) - 1
        until = None if at < 0 else lows[at].end if lows[at].minutes else last_single
        if until and reading.time - until <= SAME_LOW:
            low = lows[at]
            lows[at] = Low(low.time, min(low.lowest_mgdl, reading.value), low.minutes)
        else:
            lows.insert(at + 1, Low(reading.time, reading.value, None))
        last_single = reading.time
    return lows


def recurrences(readings: Sequence[Entry], lows: Sequence[Low]) -> tuple[list[Recurrence], list[Recurrence]]:
    """Those of lows and those of highs. An hour is high if most of its readings were."""
    hours = [_hour(entry.time) for entry in readings]
    observed = Counter(hours)
    above = Counter(hour for hour, entry in zip(hours, readings, strict=True) if entry.value >= ABOVE_RANGE_MGDL)
    high_hours = {hour for hour, count in above.items() if count > observed[hour] / 2}
    low_hours = {hour for low in lows for hour in range(_hour(low.time), _last_hour(low) + 1)}
    return _recurring(low_hours, {*observed, *low_hours}, LOW_ON_SHARE), _recurring(high_hours, observed, HIGH_ON_SHARE)


def _hour(time: datetime) -> int:
    """Hours are counted on the clock of the place, so that the remainder by 24 is the hour of the day."""
    return 24 * time.toordinal() + time.hour


def _last_hour(low: Low) -> int:
    return _hour(max(low.time, low.end - timedelta(minutes=1)))


def _recurring(marked: Collection[int], observed: Collection[int], least_share: float) -> list[Recurrence]:
    """The windows with most days, which do not overlap, each narrowed to the hours that had any."""

    def days(hours: Collection[int], first: int, length: int) -> int:
        return len({(hour - first) // 24 for hour in hours if (hour - first) % 24 < length})

    by_clock = Counter(hour % 24 for hour in marked)
    candidates = []
    for start in range(24):
        if used := [hour for hour in range(start, start + WINDOW_HOURS) if by_clock[hour % 24]]:
            first, length = used[0], used[-1] + 1 - used[0]
            found = Recurrence(
                first % 24, (first + length) % 24, days(marked, first, length), days(observed, first, length)
            )
            if found.days >= max(FEWEST_DAYS, least_share * found.observed_days):
                hours = {hour % 24 for hour in range(first, first + length)}
                candidates.append((found.days, sum(by_clock[hour] for hour in hours), hours, found))
    chosen, taken = list[Recurrence](), set[int]()
    for _days, _hours_marked, hours, found in sorted(candidates, key=lambda one: one[:2], reverse=True):
        if len(chosen) < MOST_WINDOWS and taken.isdisjoint(hours):
            chosen.append(found)
            taken |= hours
    return chosen
