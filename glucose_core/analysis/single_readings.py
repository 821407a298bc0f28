"""Readings that were typed or came from a meter. They show single moments, so they are counted and not timed."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from glucose_core.analysis.consensus import LOW_MGDL, RANGE_STARTS_MGDL
from glucose_core.analysis.trace import LONGEST_STEP_MIN, Trace
from glucose_core.entries import Entry

SHORTEST_SENSOR_RUN = 8  # readings without a gap; someone who types through a low enters fewer
FEWEST_FOR_A_MEAN = 5
ABOVE_RANGE_MGDL = RANGE_STARTS_MGDL[2]


@dataclass(frozen=True)
class SingleReadings:
    entries: tuple[Entry, ...]  # in time order

    @property
    def mean_mgdl(self) -> float:
        return fmean(entry.value for entry in self.entries)

    @property
    def below(self) -> int:
        return sum(entry.value < LOW_MGDL for entry in self.entries)

    @property
    def above(self) -> int:
        return sum(entry.value >= ABOVE_RANGE_MGDL for entry in self.entries)

    @property
    def in_range(self) -> int:
        return len(self.entries) - self.below - self.above

    @property
    def days(self) -> int:
        return len({entry.time.date() for entry in self.entries})


def split_off_single(readings: Sequence[Entry], trace: Trace) -> tuple[list[Entry], float]:
    """Those of the trace's `readings` that are not part of a sensor's run, and the minutes that the runs cover."""
    run = np.cumsum(np.diff(trace.times_min, prepend=-np.inf) > LONGEST_STEP_MIN)
    is_single = np.bincount(run, minlength=1)[run] < SHORTEST_SENSOR_RUN
    return [readings[at] for at in np.flatnonzero(is_single).tolist()], float(trace.weights_min[~is_single].sum())
