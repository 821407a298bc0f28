"""Amounts that add up over time: insulin, food, steps."""

from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.delivery import PumpDelivery


class TimedAmount(NamedTuple):
    """An entry with its time in minutes."""

    time: float
    value: float
    minutes: float | None = None


class FlowChange(NamedTuple):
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
    def of(changes: Iterable[FlowChange]) -> "Flow":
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


def doses(rows: Iterable[TimedAmount]) -> Iterator[FlowChange]:
    """Amounts given evenly over their `minutes`, or at once."""
    for time, amount, minutes in rows:
        if minutes:
            yield from (FlowChange(time, 0.0, amount / minutes), FlowChange(time + minutes, 0.0, -amount / minutes))
        else:
            yield FlowChange(time, amount, 0.0)


def pump_rates(rows: Sequence[TimedAmount]) -> Iterator[FlowChange]:
    """A pump's delivery, from its rates in U/h, in time order.

    Research data sets log the pump's schedule apart from its temporary rates. So here a standing rate that is
    set during a temporary one waits for it to end.
    """
    deferred: list[TimedAmount] = []
    temporary_end = -np.inf
    for row in rows:
        if row.minutes is None:
            deferred.append(TimedAmount(max(row.time, temporary_end), row.value, 0))
        else:
            waiting = bisect(deferred, row.time, key=lambda earlier: earlier.time)
            deferred[waiting:] = [*(earlier._replace(time=row.time) for earlier in deferred[waiting:]), row]
            temporary_end = row.time + row.minutes
    time, u_per_h, minutes = np.array(deferred, dtype=float).reshape(-1, 3).T
    delivery = PumpDelivery.of(time, u_per_h, minutes, np.inf)
    flowing = 0.0
    for start, stop, rate in zip(delivery.edges, delivery.edges[1:], np.nan_to_num(delivery.u_per_h), strict=False):
        if stop > start:
            yield FlowChange(float(start), 0.0, float(rate - flowing) / 60)
            flowing = rate
