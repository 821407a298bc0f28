"""Ayfer et al.'s linear Kalman filter, their equations 1 to 5.

The paper gives neither F nor G. Here glucose has a fading trend and is drawn toward a level, and each
input acts through two compartments. The entries of G are constant states, so the filter learns each
person's gains, of either sign, and remains linear:

    d glucose / dt = trend + (level − glucose) / return time + Σ gain × action of an input
"""

from collections.abc import Iterator

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.kalman.bank import STEP_MIN, TimeSteps, forecast_with, update_linearly
from glucose_core.challengers.log import HORIZONS_MIN, Log
from glucose_core.challengers.tuning import grid

GLUCOSE, TREND, LEVEL, GAINS = 0, 1, 2, slice(3, None)
# Basal, bolus, bolus again and carbs. A bolus also marks a meal, so it gets a response at a meal's pace too.
PEAKS_MIN = np.array([70.0, 70.0, 25.0, 30.0])
PRIOR_MEAN = (0.0, 0.0, 140.0, 0.0, 0.0, 0.0, 0.0)
PRIOR_SD = (3.0, 1.0, 25.0, 8.0, 4.0, 4.0, 0.7)  # gains are mg/dL for each U or g
SETTINGS = grid(
    (15, 8, 30),  # minutes in which the trend fades
    (0.1, 0.02, 0.5),  # process noise of the trend, (mg/dL/min)² per minute
    (200, 90, 600),  # minutes in which glucose returns to its level
)
GLUCOSE_NOISE = 0.5  # (mg/dL)² per minute
LEVEL_NOISE = 0.02  # about 5 mg/dL a day

Gaussians = tuple[Floats, Floats]


def absorb(first: Floats, second: Floats, minutes: float) -> tuple[Floats, Floats]:
    """Both compartments of every input after some minutes, exactly."""
    share = minutes / PEAKS_MIN
    return first * np.exp(-share), (second + first * share) * np.exp(-share)


class LinearFilters:
    def __init__(self, log: Log, settings: Floats = SETTINGS) -> None:
        self.log, self.steps = log, TimeSteps.along(log)
        self.fade_min, trend_noise, self.return_min = settings
        self.noise = np.zeros((len(trend_noise), len(PRIOR_SD), len(PRIOR_SD)))
        self.noise[:, GLUCOSE, GLUCOSE], self.noise[:, TREND, TREND] = GLUCOSE_NOISE, trend_noise
        self.noise[:, LEVEL, LEVEL] = LEVEL_NOISE
        self.transitions: dict[float, Floats] = {}

        usual_basal = log.usual_rate(log.basal, self.steps.end, shortest_min=STEP_MIN)
        self.extra_basal = log.basal.rate_at(log.time) - usual_basal[self.steps.of_reading]
        basal, bolus = self.steps.amounts(log.basal) - usual_basal * self.steps.minutes, self.steps.amounts(log.bolus)
        given = np.column_stack([basal, bolus, bolus, self.steps.amounts(log.carbs)])
        self.first, self.second, self.acted = (np.zeros_like(given) for _ in range(3))
        first = second = np.zeros(len(PEAKS_MIN))
        for step, minutes in enumerate(self.steps.minutes):
            waiting = first + second
            first, second = absorb(first, second, minutes)
            self.acted[step] = waiting - first - second
            first = first + given[step]
            self.first[step], self.second[step] = first, second

    def transition(self, minutes: float) -> Floats:
        """F without the inputs' part."""
        if minutes not in self.transitions:
            matrix = np.tile(np.eye(len(PRIOR_SD)), (len(self.noise), 1, 1))
            kept, faded = np.exp(-minutes / self.return_min), np.exp(-minutes / self.fade_min)
            matrix[:, GLUCOSE, GLUCOSE], matrix[:, GLUCOSE, LEVEL] = kept, 1 - kept
            matrix[:, GLUCOSE, TREND], matrix[:, TREND, TREND] = self.fade_min * (1 - faded), faded
            self.transitions[minutes] = matrix
        return self.transitions[minutes]

    def start(self) -> Gaussians:
        mean = np.tile(PRIOR_MEAN, (len(self.noise), 1))
        mean[:, GLUCOSE] = self.log.mgdl[0]
        return mean, np.tile(np.diag(np.square(PRIOR_SD)), (len(mean), 1, 1))

    def predict(self, state: Gaussians, step: int) -> Gaussians:
        minutes = float(self.steps.minutes[step])
        matrix = self.transition(round(minutes, 2)).copy()
        matrix[:, GLUCOSE, GAINS] = self.acted[step]
        return (matrix @ state[0][..., None])[..., 0], matrix @ state[1] @ matrix.mT + self.noise * minutes

    def update(self, state: Gaussians, reading: int) -> Gaussians:
        return update_linearly(*state, GLUCOSE, self.log.mgdl[reading])

    def mean(self, state: Gaussians) -> Floats:
        return state[0]

    def forecasts(self, means: Floats) -> Iterator[Floats]:
        first, second = self.first[self.steps.of_reading], self.second[self.steps.of_reading]
        ahead, acted = np.arange(STEP_MIN, max(HORIZONS_MIN) + 1, STEP_MIN), []
        for _ in ahead:
            waiting = first + second
            first, second = absorb(first, second, STEP_MIN)
            acted.append(waiting - first - second)
            first[:, 0] += self.extra_basal * STEP_MIN
        for matrix, mean in zip(self.transition(STEP_MIN), means.swapaxes(0, 1), strict=True):
            state, gains, course = mean[:, : GAINS.start].T, mean[:, GAINS].copy(), []
            for action in acted:
                state = matrix[: GAINS.start, : GAINS.start] @ state
                state[GLUCOSE] += np.einsum("ri,ri->r", gains, action)
                course.append(state[GLUCOSE])
            yield np.array(course)[np.isin(ahead, HORIZONS_MIN)].T


def predict(log: Log) -> Floats:
    return forecast_with(LinearFilters(log), log)
