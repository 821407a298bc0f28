"""What a pump delivered, worked out from its standing and temporary rates.

The forecast, the report, the screens and the comparison models all use this one rule. A rate holds until the
next is entered. A temporary rate ends sooner when its time is up, and the last standing rate then resumes.

No export says that the pump came off, and someone with one flat rate enters it only once. So age alone never
ends a standing rate. It *lapses*, and delivery is then not known, in two cases:

- A long-acting dose follows it, and it is not renewed within 3 days. The person has moved to pens.
- The log then has no entry of any kind for over a year. The rate comes from an old file.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from glucose_core.entries import Entry

Floats = NDArray[np.float64]

DAY_MIN = 1440
RENEWED_WITHIN_MIN = 3 * DAY_MIN  # by any pump that is still worn beside injections
LONGEST_SILENCE_DAYS = 365


@dataclass(frozen=True)
class PumpDelivery:
    """Stretches of constant rate, end to end. Times are in minutes, and a rate that is not known is NaN.

    Each entered rate has three stretches, any of which may be empty: the temporary rate, the standing rate,
    and the time after that has lapsed.
    """

    edges: Floats
    u_per_h: Floats

    @classmethod
    def of(cls, time: Floats, u_per_h: Floats, minutes: Floats, end: float, lapses: Floats | None = None) -> Self:
        """From rates in time order, up to `end`. `minutes` is 0 for a standing rate; `lapses` has a time for each."""
        last_standing = np.maximum.accumulate(np.where(minutes > 0, -1, np.arange(len(time))))
        standing = np.where(last_standing >= 0, u_per_h[last_standing], np.nan)
        following = np.append(time[1:], np.maximum(time[-1:], end))
        resumes = np.minimum(time + minutes, following)
        lapsed = following if lapses is None else np.clip(lapses[last_standing], resumes, following)
        edges = np.append(np.column_stack([time, resumes, lapsed]), following[-1:])
        return cls(edges, np.column_stack([u_per_h, standing, np.full(len(time), np.nan)]).ravel())

    @classmethod
    def from_entries(cls, entries: Iterable[Entry], end: float) -> Self:
        """From entries of any kind, with times as minutes since 1970. At one instant, a temporary rate rules."""
        timed = [(entry.time.timestamp() / 60, entry) for entry in entries]
        rates = [(time, entry.value, entry.minutes or 0) for time, entry in timed if entry.kind == "basal_rate"]
        rates.sort(key=lambda row: (row[0], row[2] > 0))
        time, u_per_h, minutes = np.array(rates, dtype=float).reshape(-1, 3).T
        injections = np.sort([time for time, entry in timed if entry.kind == "basal_dose" and entry.value])
        silences = silence_starts(np.sort([time for time, _ in timed]), end)
        lapses = np.minimum(moved_to_pens(time, minutes, injections, end), first_after(silences, time))
        return cls.of(time, u_per_h, minutes, end, lapses)

    def stretch_at(self, time: Floats) -> NDArray[np.intp]:
        """The place in `u_per_h` of the stretch at each time. Before the first it is -1, whose rate is NaN too."""
        return np.minimum(np.searchsorted(self.edges, time, "right"), len(self.u_per_h)) - 1

    def stretches(self, start: float = -np.inf) -> Iterator[tuple[float, float, float]]:
        """The start, end and rate of each stretch from `start` on that has a length and a known rate."""
        starts, ends = np.maximum(self.edges[:-1], start), self.edges[1:]
        kept = (starts < ends) & np.isfinite(self.u_per_h)
        return zip(starts[kept].tolist(), ends[kept].tolist(), self.u_per_h[kept].tolist(), strict=True)


def first_after(events: Floats, time: Floats) -> Floats:
    """The first of `events` after each time, or infinity."""
    return np.append(events, np.inf)[np.searchsorted(events, time, "right")]


def moved_to_pens(time: Floats, minutes: Floats, injections: Floats, end: float) -> Floats:
    """For each standing rate, the long-acting dose at which it lapsed, as far as is known by `end`."""
    renewed = np.minimum(first_after(time[minutes == 0], time), end)
    return np.where(renewed - time > RENEWED_WITHIN_MIN, first_after(injections, time), np.inf)


def silence_starts(entry_times: Floats, end: float) -> Floats:
    """The end of each UTC day after which the log is silent for too long. The times are in order."""
    days = entry_times // DAY_MIN
    return np.asarray((days[np.diff(days, append=end // DAY_MIN) > LONGEST_SILENCE_DAYS] + 1) * DAY_MIN)


def days_that_show_use(first_day: int, last_day: int, latest_day_until: Callable[[int], int]) -> Iterator[int]:
    """A few days after `first_day`, whose entries are enough for `silence_starts` to judge a rate entered then.

    A reader of the store can so leave the years between unread. `latest_day_until` gives the last day with an
    entry, up to and including a day.
    """
    day = first_day
    while day < last_day and (later := latest_day_until(min(day + LONGEST_SILENCE_DAYS, last_day))) > day:
        yield (day := later)
