"""How far two records of one event can differ. Imports, tombstones and the entry form all go by these rules."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from glucose_core.store.entries.records import MINUTE_US, SECOND_US, Record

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
# How far from a device's record the same dose may be typed. Long-acting doses are half a day apart or more.
DOSE_WINDOW_US = {"bolus": 10 * MINUTE_US, "carbs": 10 * MINUTE_US, "basal_dose": 180 * MINUTE_US}
WIDEST_WINDOW_US = max(DOSE_WINDOW_US.values())
QUESTION_WINDOW_US = 45 * MINUTE_US  # a question costs one tap, so it reaches further
LARGEST_REPEATED_G = 30  # carbs at a low are repeated after 15 minutes, without a question
EXTENDED_PART_LAG_US = 10 * MINUTE_US  # some pumps start it only when the immediate part has been delivered
MAX_CANDIDATES = 120  # keeps a file with one time on every row from taking hours

Clock = Callable[[Record], int]


def instant(record: Record) -> int:
    return record.time_us


def wall_clock(record: Record) -> int:
    return record.time_us + record.offset_s * SECOND_US


def clocks(local_times: bool) -> tuple[Clock, ...]:
    """The instants of a file without zones depend on where it is read, so its wall clock is tried first."""
    return (wall_clock, instant) if local_times else (instant,)


def within_rounding(one_us: int, other_us: int) -> bool:
    apart_us = abs(one_us - other_us)
    lost_its_seconds = one_us % MINUTE_US == 0 or other_us % MINUTE_US == 0
    return apart_us <= CLOCK_SKEW_US or (lost_its_seconds and apart_us < MINUTE_US)


class Span(NamedTuple):
    """The period of a file, from its first record to its last."""

    first: Record
    last: Record

    @classmethod
    def of(cls, records: Sequence[Record]) -> "Span":
        return cls(min(records, key=instant), max(records, key=instant))

    def covers(self, clock: Clock, time_us: int, slack_us: int = 0) -> bool:
        return clock(self.first) - slack_us <= time_us <= clock(self.last) + slack_us


class Dose(NamedTuple):
    """One dose or meal. A dual-wave bolus has two parts, and `whole` is then their sum at the time of the first."""

    whole: Record
    parts: tuple[Record, ...]


def is_dose(record: Record) -> bool:
    return record.kind in DOSE_WINDOW_US


def window_us(dose: Record) -> int:
    """Insulin that may be a bolus is never taken for a long-acting dose hours away."""
    return DOSE_WINDOW_US["bolus" if dose.kind_unknown else dose.kind]


def question_window_us(dose: Record) -> int:
    """How far away an equal dose may be the same one, though only the person can tell."""
    is_snack = dose.kind == "carbs" and dose.value <= LARGEST_REPEATED_G
    return max(DOSE_WINDOW_US[dose.kind], 0 if is_snack else QUESTION_WINDOW_US)


def single_doses(records: Iterable[Record]) -> list[Dose]:
    return [Dose(record, (record,)) for record in records if record.kind in DOSE_WINDOW_US]


def dual_waves(records: Iterable[Record]) -> list[Dose]:
    """Each extended bolus, together with the immediate bolus nearest to its start."""
    boluses = [record for record in records if record.kind == "bolus"]
    extended_parts = sorted((record for record in boluses if record.minutes), key=instant)
    if not extended_parts:
        return []
    immediate = sorted((record for record in boluses if record.value and not record.minutes), key=instant)
    times = [record.time_us for record in immediate]
    taken: set[int] = set()
    waves = []
    for extended in extended_parts:
        start = extended.time_us
        near = range(bisect_left(times, start - EXTENDED_PART_LAG_US), bisect_right(times, start + MINUTE_US))
        if free := [(abs(times[index] - start), index) for index in near[:MAX_CANDIDATES] if index not in taken]:
            _, index = min(free)
            taken.add(index)
            first = immediate[index]
            waves.append(Dose(first._replace(value=first.value + extended.value), (first, extended)))
    return waves


def repeats_of(typed: Record, stored: Sequence[Record], within_us: int | None = None) -> list[Dose]:
    """The stored doses that a typed one may be another record of, the nearest first."""
    found = [
        dose
        for dose in (*dual_waves(stored), *single_doses(stored))
        if dose.whole.kind == typed.kind
        and abs(dose.whole.value - typed.value) <= TOLERANCE[typed.kind]
        and abs(dose.whole.time_us - typed.time_us) <= (within_us or DOSE_WINDOW_US[typed.kind])
    ]
    return sorted(found, key=lambda dose: abs(dose.whole.time_us - typed.time_us))
