"""A typed dose and a device's equal one, at times too far apart to take the two for one without asking."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from glucose_core.store.entries.records import TYPED, Record
from glucose_core.store.entries.same_event import (
    EXTENDED_PART_LAG_US,
    MAX_CANDIDATES,
    QUESTION_WINDOW_US,
    instant,
    is_dose,
    question_window_us,
    repeats_of,
    within_rounding,
)


class NearMatch(NamedTuple):
    typed: Record
    reported: tuple[Record, ...]  # two for a dual wave
    typed_is_new: bool  # it comes from a backup, and the device's is stored

    @property
    def is_settled(self) -> bool:
        """The person has counted the two once before."""
        return self.typed.reported_us is not None

    @property
    def pairs(self) -> list[tuple[Record, Record]]:
        """(incoming, stored), as in a `Matching`."""
        return [(self.typed, part) if self.typed_is_new else (part, self.typed) for part in self.reported]


def near_matches(new: Sequence[Record], unclaimed: Sequence[Record]) -> list[NearMatch]:
    """`unclaimed` are the stored records that no incoming one accounts for. The oldest match comes first."""
    found = [*_near(unclaimed, new, typed_is_new=False), *_near(new, unclaimed, typed_is_new=True)]
    return sorted(found, key=lambda match: match.typed.time_us)


def _near(one_side: Sequence[Record], other_side: Sequence[Record], *, typed_is_new: bool) -> Iterator[NearMatch]:
    typed = [one for one in one_side if one.source == TYPED and is_dose(one) and one.value] if other_side else []
    doses = sorted((one for one in other_side if one.source != TYPED and is_dose(one)), key=instant) if typed else []
    times = [dose.time_us for dose in doses]
    taken: set[int] = set()
    matched_times: set[int] = set()
    for record in sorted(typed, key=lambda one: (one.reported_us is None, one.kind == "carbs")) if doses else ():
        # Even a snack goes with the bolus that it was typed with.
        within_us = max(question_window_us(record), QUESTION_WINDOW_US * (record.time_us in matched_times))
        first = bisect_left(times, record.time_us - within_us)
        last = bisect_right(times, record.time_us + within_us + EXTENDED_PART_LAG_US)
        free = [dose for dose in doses[first:last][:MAX_CANDIDATES] if id(dose) not in taken]
        for repeat in repeats_of(record, free, within_us):
            if record.reported_us is None or within_rounding(record.reported_us, repeat.whole.time_us):
                taken.update(map(id, repeat.parts))
                matched_times.add(record.time_us)
                yield NearMatch(record, repeat.parts, typed_is_new)
                break
