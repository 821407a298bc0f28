"""Steps and heart rate, which come from several devices at once and by the million."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

HEART_RATES_KEPT_WHOLE = 100_000  # about a week of a band that measures every few seconds
THINNED_SECONDS = 300  # the interval of a glucose sensor
RANKED_SOURCES = 16  # nobody wears more; the rest count as one


class ActivitySample(NamedTuple):
    time: datetime
    value: float
    origin: int


class HeartRates:
    """Keeps every value of a small file, and of a large one the first in each five minutes."""

    def __init__(self) -> None:
        self._all: list[ActivitySample] = []
        self._firsts: dict[float, ActivitySample] = {}
        self.count = 0

    @property
    def thinned(self) -> bool:
        return self.count > HEART_RATES_KEPT_WHOLE

    def add(self, sample: ActivitySample) -> None:
        self.count += 1
        if self.thinned:
            self._all.clear()
        else:
            self._all.append(sample)
        slot = sample.time.timestamp() // THINNED_SECONDS
        first = self._firsts.get(slot)
        if first is None or sample.time < first.time:
            self._firsts[slot] = sample

    def kept(self) -> list[ActivitySample]:
        return list(self._firsts.values()) if self.thinned else self._all


class StepCounts:
    """Counts each step once, although a watch and a phone both recorded it."""

    def __init__(self) -> None:
        self._spans: dict[str, list[tuple[float, ActivitySample]]] = defaultdict(list)
        self.count = 0

    def add(self, source: str, start: datetime, end: ActivitySample) -> None:
        self.count += 1
        known = source in self._spans or len(self._spans) < RANKED_SOURCES
        self._spans[source if known else "~"].append((start.timestamp(), end))

    def counted_once(self) -> Iterator[ActivitySample]:
        """Steps from a watch first. A phone's steps count only for the time that no better source covers."""
        covered: list[tuple[float, float]] = []
        for source in sorted(
            self._spans, key=lambda name: ("phone" in name.lower(), "watch" not in name.lower(), name)
        ):
            spans = [(start, max(end.time.timestamp(), start + 1), end) for start, end in self._spans[source]]
            edges = [edge for span in covered for edge in span]
            before = [0.0]
            for start, stop in covered:
                before.append(before[-1] + stop - start)
            for start, stop, end in spans:
                overlap = _covered_until(stop, edges, before) - _covered_until(start, edges, before)
                yield end._replace(value=float(round(end.value * (1 - overlap / (stop - start)))))
            covered = _merged([*covered, *(span[:2] for span in spans)])


def _covered_until(second: float, edges: list[float], before: list[float]) -> float:
    at = bisect_right(edges, second)
    return before[at // 2] + (second - edges[at - 1] if at % 2 else 0)


def _merged(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for start, stop in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
        else:
            merged.append((start, stop))
    return merged
