"""Sorts a file's entries, resolves the hour that repeats when daylight saving ends, and drops duplicates."""

import math
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from glucose_core.entries import READING_KINDS, Entry
from glucose_core.exchange.collecting.skips import REPEAT, REPLACED_RATE
from glucose_core.exchange.parsing.local_time import (
    LOCAL,
    TimedReading,
    second_run_by_continuity,
    second_run_by_order,
)

LEAD_IN = timedelta(hours=2)  # the readings before a repeated hour that show the sensor's sampling interval
# Two uploaders stamp one event a few seconds apart. Equal values closer than this are one event.
SAME_EVENT = {
    "cgm": timedelta(seconds=30),  # half the interval of the fastest sensor
    "fingerstick": timedelta(seconds=59),  # a meter, a pump and an app may each log it
    **dict.fromkeys(("bolus", "basal_dose", "carbs", "basal_rate"), timedelta(seconds=10)),
}
LONGEST_SAME_EVENT = max(SAME_EVENT.values())
ROUNDING_MGDL = 1.0  # one uploader may have passed the value through mmol/L
ROWS_LOOKED_BACK = 20  # keeps a file with one time on every row from taking hours

Dropped = Callable[[int, str], None]


class AmbiguousTime(NamedTuple):
    """An entry whose clock time occurred twice."""

    at: int
    later: datetime


class EntrySorter:
    """The arrays have an item for each entry, and NaN where the file gave none."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []  # in the file's order
        self.origins = array("q")  # the archive member and line
        self.counters = array("d")  # a device's own running time or number, which ignores the clock
        self.arrows = array("d")  # a reading's trend in mg/dL per minute
        # By night, archive member and series.
        self.ambiguous: dict[tuple[date, int, str], list[AmbiguousTime]] = defaultdict(list)

    def in_order(self) -> list[Entry]:
        """Every entry. Those of one instant keep the file's order."""
        self._resolve_repeated_hours()
        return sorted(self.entries, key=attrgetter("time"))

    def without_repeats(self, dropped: Dropped) -> list[Entry]:
        """Each event once, at its earliest time, and each reading followed by its trend arrow.

        `dropped` gets each duplicate's origin and a reason.
        """
        self._resolve_repeated_hours()
        entries, arrows = self.entries, self.arrows
        order = self._without_near_repeats(self._without_exact_repeats(dropped), dropped)
        if all(map(math.isnan, arrows)):
            return list(map(entries.__getitem__, order))
        kept: list[Entry] = []
        for at in order:
            kept.append(entry := entries[at])
            if not math.isnan(arrows[at]):
                kept.append(Entry(entry.time, "trend", arrows[at]))
        return kept

    def _without_exact_repeats(self, dropped: Dropped) -> list[int]:
        entries = self.entries
        times = [entry.time for entry in entries]
        order = sorted(range(len(entries)), key=times.__getitem__)
        # Only the few instants that several rows share need more than sorting.
        shared = [place for place, (a, b) in enumerate(pairwise(order)) if times[a] == times[b]]
        rates = [entry.time for entry in entries if entry.kind == "basal_rate"] if shared else []
        newest_first = sum((b < a) - (b > a) for a, b in pairwise(rates)) > 0
        kept: list[int] = []
        done = 0
        for start in shared:
            if start >= done:
                kept += order[done:start]
                done = start + 2
                while done < len(order) and times[order[done]] == times[order[start]]:
                    done += 1
                instant = order[start:done]
                if len(instant) == 2 and entries[instant[0]].kind != entries[instant[1]].kind:  # the usual case
                    kept += instant if entries[instant[0]].kind < entries[instant[1]].kind else instant[::-1]
                    continue
                distinct = self._distinct(instant if newest_first else instant[::-1], dropped)
                kept += sorted(distinct, key=lambda at: (entries[at].kind, entries[at].minutes or 0, entries[at].value))
        return kept + order[done:]

    def _distinct(self, newest_first: list[int], dropped: Dropped) -> Iterator[int]:
        """Of the entries of one instant: each fact once, and only the newest basal rate."""
        seen: dict[tuple[object, ...], int] = {}
        for at in newest_first:
            entry = self.entries[at]
            # 02:30 and 03:30 are one instant on the night that skips an hour, yet two rows.
            clock = entry.time.hour if entry.time.tzname() == LOCAL else None
            fact = (entry.value, entry.minutes)
            key = (entry.kind, clock, None if entry.kind == "basal_rate" else fact)
            first_at = seen.setdefault(key, at)
            if first_at != at:
                first = self.entries[first_at]
                same = fact == (first.value, first.minutes)
                dropped(self.origins[at], REPEAT if same else REPLACED_RATE)
                if same:
                    self._merge(first_at, at)
        return iter(seen.values())

    def _without_near_repeats(self, order: list[int], dropped: Dropped) -> list[int]:
        entries = self.entries
        kept: list[int] = []
        recent: list[int] = []  # the rows since the last quiet minute
        for at in order:
            entry = entries[at]
            if not recent or entry.time - entries[recent[-1]].time > LONGEST_SAME_EVENT:
                recent = [at]
            elif (original := self._original_of(at, recent)) is None:
                recent.append(at)
            else:
                dropped(self.origins[at], REPEAT)
                self._merge(original, at)
                if entry.kind == "fingerstick":  # each of its rows follows the one before
                    recent.append(at)
                continue
            kept.append(at)
        return kept

    def _original_of(self, at: int, recent: list[int]) -> int | None:
        entry = self.entries[at]
        window = SAME_EVENT.get(entry.kind)
        if window is None or (entry.kind == "basal_rate" and not entry.minutes):
            return None
        for earlier_at in recent[: -ROWS_LOOKED_BACK - 1 : -1]:
            earlier = self.entries[earlier_at]
            if entry.time - earlier.time > window:
                break
            if earlier.kind == entry.kind and self._is_same_event(earlier_at, at):
                return earlier_at
            if earlier.kind == entry.kind == "basal_rate":  # another rate came between
                break
        return None

    def _is_same_event(self, one_at: int, other_at: int) -> bool:
        one, other = self.entries[one_at], self.entries[other_at]
        is_reading, by_clock = one.kind in READING_KINDS, one.time.tzname() == LOCAL
        if abs(self.counters[one_at] - self.counters[other_at]) > (SAME_EVENT["cgm"].seconds if is_reading else 0):
            return False
        if by_clock and one.time.utcoffset() != other.time.utcoffset():
            return False
        # After travel, two runs of clock times interleave, so there only an equal value is a repeat.
        tolerance = ROUNDING_MGDL if is_reading and not by_clock else 0
        return abs(one.value - other.value) <= tolerance and one.minutes == other.minutes

    def _merge(self, kept_at: int, repeat_at: int) -> None:
        """A repeat may have the note or the arrow that the kept entry lacks."""
        kept, note = self.entries[kept_at], self.entries[repeat_at].note
        if note and not kept.note:
            self.entries[kept_at] = replace(kept, note=note)
        if math.isnan(self.arrows[kept_at]):
            self.arrows[kept_at] = self.arrows[repeat_at]

    def _resolve_repeated_hours(self) -> None:
        if not self.ambiguous:
            return
        in_doubt = {ambiguous.at for hour in self.ambiguous.values() for ambiguous in hour}
        unambiguous = [entry for at, entry in enumerate(self.entries) if entry.kind == "cgm" and at not in in_doubt]
        unambiguous.sort(key=lambda entry: entry.time)
        for hour in self.ambiguous.values():
            for index in self._second_run(hour, unambiguous):
                at, later = hour[index]
                self.entries[at] = replace(self.entries[at], time=later)

    def _second_run(self, hour: list[AmbiguousTime], unambiguous: list[Entry]) -> set[int]:
        entries = [self.entries[ambiguous.at] for ambiguous in hour]
        points = [TimedReading(entry.time.timestamp() / 60, entry.value) for entry in entries]
        if not any(math.isnan(self.counters[ambiguous.at]) for ambiguous in hour):
            order = sorted(range(len(hour)), key=lambda index: self.counters[hour[index].at])
            return {order[at] for at in second_run_by_order([points[index].minute for index in order], False)}
        if second := second_run_by_order([point.minute for point in points], self._newest_first(hour)):
            return second
        readings = [index for index, entry in enumerate(entries) if entry.kind == "cgm"]
        start = min(entry.time for entry in entries)
        first, last = (
            bisect_left(unambiguous, time, key=lambda entry: entry.time) for time in (start - LEAD_IN, start)
        )
        before = [TimedReading(entry.time.timestamp() / 60, entry.value) for entry in unambiguous[first:last]]
        return {readings[at] for at in second_run_by_continuity([points[index] for index in readings], before)}

    def _newest_first(self, hour: list[AmbiguousTime]) -> bool:
        """Which way the file runs, by most of the steps in and just around the hour."""
        around = [
            max(0, hour[0].at - 2),
            max(0, hour[0].at - 1),
            *(ambiguous.at for ambiguous in hour),
            hour[-1].at + 1,
        ]
        times = [self.entries[at].time for at in around if at < len(self.entries)]
        return sum((b < a) - (b > a) for a, b in pairwise(times)) > 0
