"""What a pump delivered, worked out from its standing and temporary rates.

The forecast, the report, the screens and the comparison models all use this one rule. A rate holds until the
next is entered. A temporary rate ends sooner when its time is up, and the last standing rate then resumes.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from glucose_core.entries import Entry

Floats = NDArray[np.float64]

RENEWED_WITHIN_MIN = 3 * 1440  # by any pump that is still worn beside injections


@dataclass(frozen=True)
class PumpDelivery:
    """Stretches of constant rate, end to end. Times are in minutes, and a rate that is not known is NaN.

    Each entered rate has two stretches, of which either may be empty: its own, then the standing rate's.
    """

    edges: Floats
    u_per_h: Floats

    @classmethod
    def of(cls, time: Floats, u_per_h: Floats, minutes: Floats, end: float) -> Self:
        """From rates in time order, up to `end`. `minutes` is 0 for a standing rate."""
        temporary = minutes > 0
        last_standing = np.maximum.accumulate(np.where(temporary, -1, np.arange(len(time))))
        standing = np.where(last_standing >= 0, u_per_h[last_standing], np.nan)
        following = np.append(time[1:], np.maximum(time[-1:], end))
        own_end = np.where(temporary, np.minimum(time + minutes, following), time)
        edges = np.append(np.column_stack([time, own_end]), following[-1:])
        return cls(edges, np.column_stack([u_per_h, standing]).ravel())

    @classmethod
    def from_entries(cls, entries: Iterable[Entry], end: float) -> Self:
        """Times become minutes since 1970. Of two rates at one instant, the temporary one rules."""
        rows = [(e.time.timestamp() / 60, e.value, e.minutes or 0) for e in entries if e.kind == "basal_rate"]
        rows.sort(key=lambda row: (row[0], row[2] > 0))
        time, u_per_h, minutes = np.array(rows, dtype=float).reshape(-1, 3).T
        return cls.of(time, u_per_h, minutes, end)

    def until_injections(self, injections: Floats) -> Self:
        """No export says that the pump came off, so a rate that is not renewed ends at the next long-acting dose."""
        if not len(self.u_per_h):
            return self
        starts, ends = self.edges[1::2], self.edges[2::2]
        injected = np.append(injections, np.inf)[np.searchsorted(injections, starts, "right")]
        lapses = np.where(ends - starts > RENEWED_WITHIN_MIN, np.minimum(injected, ends), ends)
        edges = np.append(np.column_stack([self.edges[:-1:2], starts, lapses]), ends[-1:])
        return type(self)(edges, np.column_stack([self.u_per_h.reshape(-1, 2), np.full(len(ends), np.nan)]).ravel())

    def stretches(self, start: float = -np.inf) -> Iterator[tuple[float, float, float]]:
        """The start, end and rate of each stretch from `start` on that has a length and a known rate."""
        starts, ends = np.maximum(self.edges[:-1], start), self.edges[1:]
        kept = (starts < ends) & np.isfinite(self.u_per_h)
        return zip(starts[kept].tolist(), ends[kept].tolist(), self.u_per_h[kept].tolist(), strict=True)
