"""Running a bank of filters along a log, in steps of about five minutes."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.flow import Flow
from glucose_core.challengers.log import Log
from glucose_core.challengers.tuning import best_so_far

STEP_MIN = 5.0  # both papers' sampling time
LONGEST_GAP_MIN = 720.0  # of a longer gap only the end is stepped through; earlier doses have worn off
WARM_UP_MIN = 60.0  # until then the states are mostly the prior
SENSOR_VARIANCE = 4.0  # (mg/dL)²; the banks vary the process noise against it

State = TypeVar("State")


@dataclass(frozen=True)
class TimeSteps:
    """The time between readings, cut so that every reading ends a step."""

    end: Floats
    minutes: Floats
    next_reading: NDArray[np.intp]
    of_reading: NDArray[np.intp]  # the step that each reading ends

    @staticmethod
    def along(log: Log) -> "TimeSteps":
        gaps = np.minimum(np.diff(log.time, prepend=log.time[0] - STEP_MIN), LONGEST_GAP_MIN)
        counts = np.maximum(np.rint(gaps / STEP_MIN), 1).astype(np.intp)
        of_reading, next_reading = np.cumsum(counts) - 1, np.repeat(np.arange(len(gaps)), counts)
        minutes = (gaps / counts)[next_reading]
        to_go = of_reading[next_reading] - np.arange(len(next_reading))
        return TimeSteps(log.time[next_reading] - to_go * minutes, minutes, next_reading, of_reading)

    def amounts(self, flow: Flow) -> Floats:
        """What flowed in each step. A dose stamped with a reading belongs to the step which that reading ends."""
        start = np.concatenate([[-np.inf], self.end[:-1]])
        skipped = self.end - start > 2 * STEP_MIN
        return flow.between(np.where(skipped, self.end - self.minutes, start), self.end)


class Bank(Protocol[State]):
    """Filters that were built for one log, and so know its steps and readings by number."""

    @property
    def steps(self) -> TimeSteps: ...

    def start(self) -> State: ...

    def predict(self, state: State, step: int) -> State: ...

    def update(self, state: State, reading: int) -> State: ...

    def mean(self, state: State) -> Floats:
        """(filters, states)"""

    def forecasts(self, means: Floats) -> Iterator[Floats]:
        """Each filter's forecasts, from the means after every reading: (readings, filters, states)."""


def filtered_means(bank: Bank[State]) -> Floats:
    state, first = bank.start(), 0
    means = np.empty((len(bank.steps.of_reading), *bank.mean(state).shape))
    for reading, last in enumerate(bank.steps.of_reading.tolist()):
        for step in range(first, last + 1):
            state = bank.predict(state, step)
        state, first = bank.update(state, reading), last + 1
        means[reading] = bank.mean(state)
    return means


def forecast_with(bank: Bank[State], log: Log) -> Floats:
    forecasts = best_so_far(log, bank.forecasts(filtered_means(bank)))
    forecasts[log.time < log.time[0] + WARM_UP_MIN] = np.nan
    return forecasts


def step_times_us(bank: Bank[State], repeats: int) -> tuple[float, float]:
    """The CPU time of one five-minute prediction and of one update."""
    state = bank.start()
    prior = bank.predict(state, 0)
    bank.update(prior, 0)  # what a filter works out once, such as a stationary gain, is not timed
    started = time.process_time()
    for _ in range(repeats):
        bank.predict(state, 0)
    predicted = time.process_time()
    for _ in range(repeats):
        bank.update(prior, 0)
    return (predicted - started) * 1e6 / repeats, (time.process_time() - predicted) * 1e6 / repeats


def joseph(covariance: Floats, gain: Floats, measured: int) -> Floats:
    """(I − KC) P (I − KC)' + K R K', where C picks one state. It stays positive definite for any gain."""
    keep = np.tile(np.eye(gain.shape[1]), (len(gain), 1, 1))
    keep[:, :, measured] -= gain
    return keep @ covariance @ keep.mT + SENSOR_VARIANCE * gain[:, :, None] * gain[:, None, :]


def update_linearly(mean: Floats, covariance: Floats, measured: int, mgdl: float) -> tuple[Floats, Floats]:
    gain = covariance[:, :, measured] / (covariance[:, measured, measured, None] + SENSOR_VARIANCE)
    return mean + gain * (mgdl - mean[:, measured, None]), joseph(covariance, gain, measured)
