"""Amounts that add up over time: insulin, food, steps."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.outcomes import Floats


class Row(NamedTuple):
    """An entry with its time in minutes."""

    time: float
    value: float
    minutes: float | None = None


class Change(NamedTuple):
    time: float
    jump: float
    added_rate: float  # per minute


@dataclass(frozen=True)
class Flow:
    """A running total that jumps or changes pace at its knots. Nothing after a time affects its value there."""

    knots: Floats
    totals: Floats
    rates: Floats

    @staticmethod
    def of(changes: Iterable[Change]) -> "Flow":
        ordered = sorted(changes)
        knots, jumps, added_rates = np.array([(ordered[0].time if ordered else 0.0, 0.0, 0.0), *ordered]).T
        rates = np.cumsum(added_rates)
        flowed = np.concatenate([[0.0], rates[:-1] * np.diff(knots)])
        return Flow(knots, np.cumsum(jumps + flowed), rates)

    def _knot_at(self, time: Floats) -> NDArray[np.intp]:
        return np.maximum(np.searchsorted(self.knots, time, "right") - 1, 0)

    def until(self, time: Floats) -> Floats:
        knot = self._knot_at(time)
        return self.totals[knot] + self.rates[knot] * (time - self.knots[knot])

    def between(self, after: Floats, until: Floats) -> Floats:
        return self.until(until) - self.until(after)

    def rate_at(self, time: Floats) -> Floats:
        """The amount per minute that is flowing at `time`; what is given at once does not count."""
        return self.rates[self._knot_at(time)]


def doses(rows: Iterable[Row]) -> Iterator[Change]:
    """Amounts given evenly over their `minutes`, or at once."""
    for time, amount, minutes in rows:
        if minutes:
            yield from (Change(time, 0.0, amount / minutes), Change(time + minutes, 0.0, -amount / minutes))
        else:
            yield Change(time, amount, 0.0)


def pump_rates(rows: Sequence[Row]) -> Iterator[Change]:
    """A pump's delivery, from its rates in U/h, in time order.

    A temporary rate holds until it runs out or another replaces it. A standing rate set meanwhile waits.
    """
    flowing, standing, temporary, temporary_end = 0.0, 0.0, 0.0, -np.inf
    for (time, rate, minutes), until in zip(rows, [*(later.time for later in rows[1:]), np.inf], strict=False):
        if minutes is None:
            standing = rate
        else:
            temporary, temporary_end = rate, time + minutes
        switch = min(max(temporary_end, time), until)
        for start, stop, per_hour in ((time, switch, temporary), (switch, until, standing)):
            if stop > start:
                yield Change(start, 0.0, (per_hour - flowing) / 60)
                flowing = per_hour
