"""Sorts a file's entries, resolves the hour that repeats when daylight saving ends, and drops duplicates."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from glucose_core.entries import Entry
from glucose_core.exchange.parsing.local_time import LOCAL, TimedReading, second_run_by_continuity, second_run_by_order

LEAD_IN = timedelta(hours=2)  # the readings before a repeated hour that show the sensor's sampling interval


class AmbiguousTime(NamedTuple):
    """An entry whose clock time occurred twice."""

    at: int
    later: datetime
    counter: float | None  # a device's own count of time, which ignores the clock


class EntrySorter:
    def __init__(self) -> None:
        self.entries: list[Entry] = []  # in the file's order
        self.origins = array("q")  # the archive member and line of each entry
        self.ambiguous: dict[tuple[date, int, str], list[AmbiguousTime]] = defaultdict(
            list
        )  # by night, member and series

    def in_order(self) -> list[Entry]:
        """Every entry. Those of one instant keep the file's order."""
        self._resolve_repeated_hours()
        return sorted(self.entries, key=lambda entry: entry.time)

    def without_repeats(self, dropped: Callable[[int, str], None]) -> list[Entry]:
        """Each fact once, and one basal rate an instant. `dropped` gets each duplicate's origin and a reason."""
        self._resolve_repeated_hours()
        entries = self.entries
        times = [entry.time for entry in entries]
        rates = [entry.time for entry in entries if entry.kind == "basal_rate"]
        newest_first = sum((b < a) - (b > a) for a, b in pairwise(rates)) > 0
        kept: list[Entry] = []
        for _, group in groupby(sorted(range(len(entries)), key=times.__getitem__), key=times.__getitem__):
            instant = list(group)
            if len(instant) == 1:
                kept.append(entries[instant[0]])
            else:
                distinct = self._distinct(instant if newest_first else instant[::-1], dropped)
                kept += sorted(distinct, key=lambda entry: (entry.kind, entry.minutes or 0, entry.value))
        return kept

    def _distinct(self, newest_first: list[int], dropped: Callable[[int, str], None]) -> Iterator[Entry]:
        seen: dict[tuple[object, ...], Entry] = {}
        for at in newest_first:
            entry = self.entries[at]
            # 02:30 and 03:30 are one instant on the night that skips an hour, yet two rows.
            clock = entry.time.hour if entry.time.tzname() == LOCAL else None
            fact = (entry.value, entry.minutes)
            key = (entry.kind, clock, None if entry.kind == "basal_rate" else fact)
            first = seen.setdefault(key, entry)
            if first is not entry:
                same = fact == (first.value, first.minutes)
                dropped(self.origins[at], "repeats another row" if same else "a basal rate that was replaced at once")
                if same and not first.note:
                    seen[key] = entry
        return iter(seen.values())

    def _resolve_repeated_hours(self) -> None:
        if not self.ambiguous:
            return
        in_doubt = {ambiguous.at for hour in self.ambiguous.values() for ambiguous in hour}
        unambiguous = [entry for at, entry in enumerate(self.entries) if entry.kind == "cgm" and at not in in_doubt]
        unambiguous.sort(key=lambda entry: entry.time)
        for hour in self.ambiguous.values():
            for index in self._second_run(hour, unambiguous):
                at, later, _ = hour[index]
                self.entries[at] = replace(self.entries[at], time=later)

    def _second_run(self, hour: list[AmbiguousTime], unambiguous: list[Entry]) -> set[int]:
        entries = [self.entries[ambiguous.at] for ambiguous in hour]
        points = [TimedReading(entry.time.timestamp() / 60, entry.value) for entry in entries]
        if all(ambiguous.counter is not None for ambiguous in hour):
            order = sorted(range(len(hour)), key=lambda index: hour[index].counter or 0)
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
