"""Entries as columns of numbers, in an order that does not depend on how they arrived."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from glucose_core.delivery import silence_starts
from glucose_core.entries import KINDS, Entry
from glucose_core.filters.unscented import Floats as Floats
from glucose_core.insulins import DEFAULT_LONG_ACTING, DEFAULT_RAPID, LONG_ACTING, RAPID, InsulinChoice

Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

DAY_MIN = 1440
LOW_LEVELS_MGDL = (54.0, 70.0)  # the consensus levels 2 and 1
ARROW_BELONGS_MIN = 2  # an arrow stamped this long before a reading is that reading's

_KIND_CODE = {kind: code for code, kind in enumerate(KINDS)}
TIME, KIND, MINUTES, VALUE = range(4)  # the fifth column is the offset from UTC


def day_of(time: Floats) -> Ints:
    """Days are those of UTC, so that travel and clock changes move no boundary."""
    return np.floor(time / DAY_MIN).astype(np.intp)


def running_total(values: Floats) -> Floats:
    """Sums of the first 0, 1, 2, ... values."""
    return np.concatenate([np.zeros((1, *values.shape[1:])), np.cumsum(values, axis=0)])


@dataclass(frozen=True)
class Series:
    """The entries of one kind. Times are minutes since 1970, and `clock` is the same in local time."""

    time: Floats
    value: Floats
    minutes: Floats
    clock: Floats

    def total(self, after: Floats, until: Floats) -> Floats:
        return self._totals[self.count_until(until)] - self._totals[self.count_until(after)]

    def count_until(self, time: Floats) -> Ints:
        return np.searchsorted(self.time, time, "right")

    def only(self, keep: Bools) -> "Series":
        return Series(self.time[keep], self.value[keep], self.minutes[keep], self.clock[keep])

    @cached_property
    def _totals(self) -> Floats:
        return running_total(self.value)


@dataclass(frozen=True)
class Readings:
    """One glucose value for each moment that has any. `arrow` is NaN where none was given."""

    time: Floats
    mgdl: Floats
    clock: Floats
    arrow: Floats
    by_meter: Bools

    def sparse_at(self, time: Floats) -> Bools:
        """Whether the hour up to each time has fewer readings than the slowest sensor gives."""
        return np.searchsorted(self.time, time, "right") - np.searchsorted(self.time, time - 65) < 4


class Timeline:
    """An immutable table of entries, one row each: time, kind, minutes, value, offset from UTC."""

    def __init__(self, rows: Floats, insulins: Sequence[InsulinChoice] = ()) -> None:
        self.rows = rows
        self.insulins = sorted(insulins, key=lambda choice: choice.since.timestamp())
        self._series: dict[str, Series] = {}

    @staticmethod
    def of(entries: Iterable[Entry], insulins: Sequence[InsulinChoice] = ()) -> "Timeline":
        return Timeline(_in_order(rows_of(entries)), insulins)

    def plus(self, rows: Floats) -> "Timeline":
        if not len(rows):
            return self
        settled = np.searchsorted(self.rows[:, TIME], rows[:, TIME].min())
        moved = _in_order(np.vstack([self.rows[settled:], rows]))
        return Timeline(np.vstack([self.rows[:settled], moved]), self.insulins)

    def minus(self, rows: Floats) -> "Timeline":
        """Without one copy of each of these rows. Rows that are not here are passed over."""
        keep = np.ones(len(self.rows), bool)
        times = np.ascontiguousarray(self.rows[:, TIME])
        firsts, ends = (np.searchsorted(times, rows[:, TIME], side) for side in ("left", "right"))
        for row, first, end in zip(rows[ends > firsts], firsts[ends > firsts], ends[ends > firsts], strict=True):
            same = np.flatnonzero((self.rows[first:end] == row).all(axis=1) & keep[first:end])
            keep[first + same[:1]] = False
        return Timeline(self.rows[keep], self.insulins)

    def between(self, start: float, until: float) -> "Timeline":
        """The entries from `start` up to and with `until`, and the basal rate that stands at `start`.

        That rate is left out if it has lapsed, and otherwise moved to just before `start`, so that the result
        needs nothing earlier to judge it by.
        """
        times = self.rows[:, TIME]
        first, end = np.searchsorted(times, start), np.searchsorted(times, until, "right")
        earlier = self.rows[:first]
        places = np.flatnonzero((earlier[:, KIND] == _KIND_CODE["basal_rate"]) & (earlier[:, MINUTES] == 0))
        standing = earlier[places[-1:]]
        if len(standing):
            since = earlier[places[-1] :]
            injected = (since[:, KIND] == _KIND_CODE["basal_dose"]) & (since[:, VALUE] > 0)
            resumed = times[first] if first < end else until
            if injected.any() or len(silence_starts(since[:, TIME], resumed)):
                standing = standing[:0]
            standing[:, TIME] = start - 1
        return Timeline(np.vstack([standing, self.rows[first:end]]), self.insulins)

    @cached_property
    def boluses(self) -> Series:
        """Without those of 0, which say "no insulin"."""
        entered = self.series("bolus")
        return entered.only(entered.value > 0)

    @cached_property
    def injection_times(self) -> Floats:
        doses = self.series("basal_dose")
        return doses.time[doses.value > 0]

    def series(self, kind: str) -> Series:
        if kind not in self._series:
            time, _, minutes, value, offset = self.rows[self._kinds == _KIND_CODE[kind]].T.copy()
            self._series[kind] = Series(time, value, minutes, time + offset)
        return self._series[kind]

    @cached_property
    def _kinds(self) -> Floats:
        return self.rows[:, KIND].copy()

    @cached_property
    def readings(self) -> Readings:
        by_meter = self._kinds == _KIND_CODE["fingerstick"]
        time, kind, _, value, offset = self.rows[by_meter | (self._kinds == _KIND_CODE["cgm"])].T.copy()
        # Of several at one instant a meter's counts, and then the lowest; but a meter never hides a low.
        order = np.arange(len(time))
        if (np.diff(time) == 0).any():
            order = np.lexsort((value, -kind, np.searchsorted(LOW_LEVELS_MGDL, value, "right"), time))
        new = order[np.diff(time[order], prepend=-np.inf) > 0]
        time, mgdl, arrows = time[new], value[new], self.series("trend")
        latest = arrows.count_until(time)
        beside = np.append(-np.inf, arrows.time)[latest] >= time - ARROW_BELONGS_MIN
        arrow = np.where(beside, np.append(np.nan, arrows.value)[latest], np.nan)
        return Readings(time, mgdl, time + offset[new], arrow, kind[new] == _KIND_CODE["fingerstick"])

    def showing_low(self, low_mgdl: float) -> "Timeline":
        """Without a meter's newest reading, if it hides a sensor's at that instant under the person's own low line."""
        time, mgdl = self.readings.time[-1], self.readings.mgdl[-1]
        sensor = self.series("cgm")
        if mgdl < low_mgdl or not (sensor.value[sensor.time == time] < low_mgdl).any():
            return self
        hiding = (self.rows[:, TIME] == time) & (self._kinds == _KIND_CODE["fingerstick"])
        return Timeline(self.rows[~hiding], self.insulins)

    def rapid_at(self, time: Floats) -> Ints:
        """The place in `RAPID` of the insulin in use at each time."""
        return self._chosen(time, list(RAPID), [DEFAULT_RAPID, *(c.rapid for c in self.insulins)])

    def long_acting_at(self, time: Floats) -> Ints:
        return self._chosen(time, list(LONG_ACTING), [DEFAULT_LONG_ACTING, *(c.long_acting for c in self.insulins)])

    def _chosen(self, time: Floats, known: list[str], choices: list[str]) -> Ints:
        since = [choice.since.timestamp() / 60 for choice in self.insulins]
        return np.array([known.index(name) for name in choices])[np.searchsorted(since, time, "right")]


def rows_of(entries: Iterable[Entry]) -> Floats:
    flat: list[float] = []
    offsets: dict[object, float] = {}
    for entry in entries:
        time = entry.time
        offset = offsets.get(time.tzinfo)
        if offset is None:
            offset = offsets[time.tzinfo] = (time.utcoffset() or time - time).total_seconds() / 60
        flat += (time.timestamp() / 60, _KIND_CODE[entry.kind], entry.minutes or 0, entry.value, offset)
    return np.array(flat, dtype=float).reshape(-1, 5)


def zero_rows(kind: str, times: Floats) -> Floats:
    """Rows that say "no food" or "no insulin" at these times."""
    rows = np.zeros((len(times), 5))
    rows[:, TIME], rows[:, KIND] = times, _KIND_CODE[kind]
    return rows


def _in_order(rows: Floats) -> Floats:
    return rows[np.lexsort(rows.T[::-1])]
