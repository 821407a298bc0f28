"""Sensor readings with the time that each stands for, so that no sampling rate outweighs another."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats, series
from glucose_core.entries import Entry

LONGEST_STEP_MIN = 22.5  # a 15-minute sensor with jitter; anything longer is a gap
SLOWEST_SENSOR_MIN = 15.0
LONE_READING_MIN = 5.0


def clock_minute(time: datetime) -> float:
    return time.hour * 60 + time.minute + time.second / 60


@dataclass(frozen=True)
class Trace:
    times_min: Floats  # since 1970, in order
    clock_min: Floats  # since midnight, on the clock of the place where the reading was taken
    mgdl: Floats
    weights_min: Floats

    @staticmethod
    def of(readings: Sequence[Entry]) -> "Trace":
        """A reading reaches half way to each neighbour. Beside a gap, it reaches as far as on its other side."""
        times, mgdl = series(readings)
        instants, instant, sharing = np.unique(times, return_inverse=True, return_counts=True)
        before, after = np.diff(instants, prepend=-np.inf), np.diff(instants, append=np.inf)
        shorter = np.minimum(before, after)
        step = np.where(shorter <= LONGEST_STEP_MIN, np.minimum(shorter, SLOWEST_SENSOR_MIN), LONE_READING_MIN)
        spans = (
            np.where(before <= LONGEST_STEP_MIN, before, step) + np.where(after <= LONGEST_STEP_MIN, after, step)
        ) / 2
        return Trace(
            times, np.array([clock_minute(entry.time) for entry in readings]), mgdl, (spans / sharing)[instant]
        )

    @property
    def covered_min(self) -> float:
        return float(self.weights_min.sum())

    def average(self, values: Floats) -> float:
        return float(np.average(values, weights=self.weights_min))
