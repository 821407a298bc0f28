"""Deduplication: finds the incoming records that are already stored, however a format has rounded them.

Each stored record matches one incoming record at most, and closer matches are made first. So two
equal boluses stay two, and a one-minute sensor loses no reading to its neighbour.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from glucose_core.store.entries.records import MINUTE_US, SECOND_US, TYPED, Record

# How far rounding can move a value. For glucose: 0.05 mmol/L, half a mg/dL, and 18 in place of 18.016.
# Tombstones are made with these, so they must not change.
TOLERANCE = {
    "cgm": 1.8,
    "fingerstick": 1.8,
    "trend": 0.51,
    "basal_rate": 0.0051,
    "basal_dose": 0.051,
    "bolus": 0.051,
    "carbs": 0.51,
    "steps": 0.51,
    "heart_rate": 0.51,
}
CLOCK_SKEW_US = 30 * SECOND_US  # two apps stamp one reading a few seconds apart
TYPED_DOSE_WINDOW_US = 10 * MINUTE_US  # a dose is typed some minutes from when the pump gave it
MAX_CANDIDATES_PER_MINUTE = 120  # candidates looked at; keeps a file with one time on every row from taking hours
_DOSES = ("bolus", "basal_dose", "carbs")

Clock = Callable[[Record], int]


def instant(record: Record) -> int:
    return record.time_us


def wall_clock(record: Record) -> int:
    return record.time_us + record.offset_s * SECOND_US


def unmatched(incoming: Sequence[Record], stored: Iterable[Record], *, local_times: bool) -> list[Record]:
    """The incoming records that no stored one accounts for.

    A file without zones says only what the wall clock showed. Its instants depend on where it is read,
    so with `local_times` the wall clock is tried before them.
    """
    left, unclaimed = _match_exact(incoming, stored, lambda record: (record.event, local_times and record.offset_s))
    for clock in (wall_clock, instant) if local_times else (instant,):
        for reach_min in (0, 1, TYPED_DOSE_WINDOW_US // MINUTE_US):
            if left and unclaimed:
                left, unclaimed = _match_near(left, unclaimed, clock, reach_min)
    return left


def _match_exact(
    incoming: Sequence[Record], stored: Iterable[Record], key: Callable[[Record], Hashable]
) -> tuple[list[Record], list[Record]]:
    unclaimed = defaultdict(list)
    for record in stored:
        unclaimed[key(record)].append(record)
    if not unclaimed:
        return list(incoming), []
    left = [record for record in incoming if not ((identical := unclaimed.get(key(record))) and identical.pop())]
    return left, [record for records in unclaimed.values() for record in records]


def _match_near(
    incoming: list[Record], stored: list[Record], clock: Clock, reach_min: int
) -> tuple[list[Record], list[Record]]:
    unclaimed = defaultdict(list)
    for record in stored:
        unclaimed[record.kind, clock(record) // MINUTE_US].append(record)
    left = []
    for record in incoming:
        time = clock(record)
        minute = time // MINUTE_US
        reach = range(minute - reach_min, minute + reach_min + 1) if reach_min <= 1 or record.kind in _DOSES else ()
        candidates = [
            (abs(other.time_us - record.time_us), abs(other.value - record.value), other)
            for near in reach
            for other in unclaimed.get((record.kind, near), ())[:MAX_CANDIDATES_PER_MINUTE]
            if _same_event(record, time, other, clock(other))
        ]
        if candidates:
            best = min(candidates)[-1]
            unclaimed[best.kind, clock(best) // MINUTE_US].remove(best)
        else:
            left.append(record)
    return left, [record for records in unclaimed.values() for record in records]


def _same_event(one: Record, one_us: int, other: Record, other_us: int) -> bool:
    if abs(one.value - other.value) > TOLERANCE[one.kind]:
        return False
    if one.kind == "basal_rate" and bool(one.minutes) != bool(other.minutes):
        return False
    apart_us = abs(one_us - other_us)
    if one.kind in _DOSES and (one.source == TYPED) != (other.source == TYPED):
        return apart_us <= TYPED_DOSE_WINDOW_US
    lost_its_seconds = one_us % MINUTE_US == 0 or other_us % MINUTE_US == 0
    return apart_us <= CLOCK_SKEW_US or (lost_its_seconds and apart_us < MINUTE_US)
