"""Typed doses that a file may repeat, at a time too far off to take the two for one without asking."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from glucose_core.entries import Entry
from glucose_core.store.entries.records import TYPED, Record
from glucose_core.store.entries.same_event import (
    EXTENDED_PART_LAG_US,
    MAX_CANDIDATES,
    instant,
    is_dose,
    question_window_us,
    repeats_of,
)


class NearMatch(NamedTuple):
    typed: Entry
    time_in_file: datetime


def near_matches(unclaimed: Iterable[Record], new: Iterable[Record]) -> Iterator[NearMatch]:
    """`unclaimed` are the stored records that the file lacks. Each new dose stands for one of them at most."""
    typed = [one for one in unclaimed if one.source == TYPED and is_dose(one) and one.value and not one.reported_us]
    doses = sorted(filter(is_dose, new), key=instant) if typed else []
    times = [dose.time_us for dose in doses]
    taken: set[int] = set()
    for record in typed:
        within_us = question_window_us(record)
        first = bisect_left(times, record.time_us - within_us)
        last = bisect_right(times, record.time_us + within_us + EXTENDED_PART_LAG_US)
        free = [dose for dose in doses[first:last][:MAX_CANDIDATES] if id(dose) not in taken]
        for repeat in repeats_of(record, free, within_us)[:1]:
            taken.update(map(id, repeat.parts))
            yield NearMatch(record.entry(), repeat.parts[0].entry().time)
