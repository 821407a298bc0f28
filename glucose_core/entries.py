"""The vocabulary of a log: what can be entered, and within which limits."""

# not translated: the errors, since forms and readers check a value first and word their own

from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import NamedTuple

from glucose_core.errors import GlucastError
from glucose_core.i18n import N_


class Limits(NamedTuple):
    lowest: float
    highest: float
    unit: str


# Stored entries are checked against these when they are read, so a limit may widen but never narrow.
LIMITS = {
    "cgm": Limits(18, 600, "mg/dL"),  # 1.0 to 33.3 mmol/L, the span of a meter
    "fingerstick": Limits(18, 600, "mg/dL"),
    "trend": Limits(-10, 10, N_("mg/dL per minute")),
    "basal_rate": Limits(0, 40, N_("U/h")),
    "basal_dose": Limits(0, 300, N_("U")),
    "bolus": Limits(0, 200, N_("U")),
    "carbs": Limits(0, 1000, N_("g")),
    "steps": Limits(0, 200_000, N_("steps")),
    "heart_rate": Limits(20, 300, N_("bpm")),
}
KINDS = tuple(LIMITS)
READING_KINDS = ("cgm", "fingerstick")
TREND_ARROWS_MGDL_PER_MIN = (-3.5, -2.5, -1.5, 0.0, 1.5, 2.5, 3.5)
LONGEST_SPAN_MIN = 72 * 60  # the longest temporary rate that pumps offer
YEARS = range(1900, 2200)


class EntryError(GlucastError, ValueError):
    """An entry that cannot be true."""


@dataclass(frozen=True, slots=True)
class Entry:
    """One line of a log.

    `time` must know its offset from UTC. It is kept with that fixed offset, so entries compare by
    instant even within a repeated clock hour. `minutes` makes a basal rate temporary or a bolus
    extended. Entries that come from a logbook have an `id`, and `typed` is False on those that a file, the
    live feed or the schedule brought. Neither takes part in comparisons.
    """

    time: datetime
    kind: str
    value: float
    minutes: float | None = None
    note: str = ""
    id: int | None = field(default=None, compare=False)
    typed: bool = field(default=True, compare=False)

    def __post_init__(self) -> None:
        if type(self.time.tzinfo) is not timezone:
            offset = self.time.utcoffset()
            if offset is None:
                raise EntryError(f"The time {self.time.isoformat()} has no time zone.")
            object.__setattr__(self, "time", self.time.replace(tzinfo=timezone(offset), fold=0))
        if self.time.year not in YEARS:
            raise EntryError(f"The year {self.time.year} is not between {YEARS[0]} and {YEARS[-1]}.")
        limits = LIMITS.get(self.kind)
        if limits is None:
            raise EntryError(f"{self.kind!r} is not a kind of entry. The kinds are {', '.join(KINDS)}.")
        if not limits.lowest <= self.value <= limits.highest:  # also refuses NaN
            raise EntryError(
                f"A {self.kind} value must be from {limits.lowest:g} to {limits.highest:g} {limits.unit}, "
                f"not {self.value:g}."
            )
        if not isinstance(self.note, str):
            raise EntryError(f"A note must be text, not {self.note!r}.")
        if self.minutes is not None and not 0 <= self.minutes <= LONGEST_SPAN_MIN:
            raise EntryError(f"A duration must be from 0 to {LONGEST_SPAN_MIN} minutes, not {self.minutes:g}.")
