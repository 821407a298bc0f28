"""Mahmoudi et al.'s stationary Kalman filter, their equations 1 to 10.

Glucose, as a deviation from its steady state, is Ku/(τu·s + 1)² on insulin plus Kd/(τd·s + 1)² on food.
Process noise enters with the food, and the gain comes from the discrete algebraic Riccati equation.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.linalg import solve_discrete_are

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.kalman.bank import SENSOR_VARIANCE, STEP_MIN, TimeSteps, forecast_with
from glucose_core.challengers.log import HORIZONS_MIN, Log
from glucose_core.challengers.tuning import grid

# The states are the two stages of each response, in mg/dL: insulin's, then food's. Glucose is the sum of the second.
OUTPUT = np.array([0.0, 1.0, 0.0, 1.0])
INSULIN_MIN = 140.0  # τu: one unit's effect is deepest after this long
CARBS_PER_UNIT = 10.0  # ties Kd to Ku, as a common carb ratio does
SETTINGS = grid(
    (50, 25, 35, 80, 130),  # τd in minutes
    (1e4, 1e3, 1e5),  # Q, of Kd × the food rate, in (mg/dL)²
    (5, 0, 15, 40),  # mg/dL by which one unit lowers glucose at the most
)
LONGEST_SAMPLING_MIN = 120  # the gain hardly changes with longer gaps


def discrete(time_constant_min: Floats, minutes: float) -> tuple[Floats, Floats]:
    """A and B of 1/(τ·s + 1)² with the input held for `minutes`, for an array of τ."""
    share = minutes / time_constant_min
    kept = np.exp(-share)
    matrix = np.stack([kept, np.zeros_like(kept), share * kept, kept], axis=-1).reshape(*kept.shape, 2, 2)
    return matrix, 1 - matrix.sum(axis=-1)


@lru_cache(maxsize=4096)
def stationary_gain(food_min: float, noise: float, sampling_min: int) -> Floats:
    """K∞ of the food states. No noise reaches the insulin states, so their gain is zero."""
    matrix, column = discrete(np.array(food_min), sampling_min)
    process = np.outer(column, column) * noise * STEP_MIN / sampling_min
    covariance = solve_discrete_are(matrix.T, OUTPUT[2:, None], process, np.array([[SENSOR_VARIANCE]]))
    return np.concatenate([[0.0, 0.0], covariance[:, 1] / (covariance[1, 1] + SENSOR_VARIANCE)])


class StationaryFilters:
    def __init__(self, log: Log, settings: Floats = SETTINGS) -> None:
        self.log, self.steps = log, TimeSteps.along(log)
        self.food_min, self.noise, fall_mgdl = settings
        # The response to one unit peaks at K/(e·τ).
        self.input_gains = np.e * np.column_stack(
            [-fall_mgdl * INSULIN_MIN, fall_mgdl / CARBS_PER_UNIT * self.food_min]
        )
        self.steady_mgdl = log.usual_mgdl()
        self.sampling_min = np.clip(np.rint(np.diff(log.time, prepend=log.time[0])), 1, LONGEST_SAMPLING_MIN)
        self.systems: dict[float, tuple[Floats, Floats]] = {}
        self.gains: dict[int, Floats] = {}

        end = self.steps.end
        usual_insulin = log.usual_rate(log.basal, end, shortest_min=STEP_MIN) + log.usual_rate(log.bolus, end)
        usual = np.column_stack([usual_insulin, log.usual_rate(log.carbs, end)])
        insulin = self.steps.amounts(log.basal) + self.steps.amounts(log.bolus)
        given = np.column_stack([insulin, self.steps.amounts(log.carbs)])
        self.inputs = given / np.maximum(self.steps.minutes, 1e-9)[:, None] - usual
        self.coming = np.column_stack([log.basal.rate_at(log.time), 0 * log.time]) - usual[self.steps.of_reading]

    def system(self, minutes: float) -> tuple[Floats, Floats]:
        """A and [B E] for a step of that length."""
        if minutes not in self.systems:
            matrix, columns = np.zeros((len(self.noise), 4, 4)), np.zeros((len(self.noise), 4, 2))
            for which, time_constant in enumerate((np.full_like(self.food_min, INSULIN_MIN), self.food_min)):
                stages = slice(2 * which, 2 * which + 2)
                matrix[:, stages, stages], columns[:, stages, which] = discrete(time_constant, minutes)
            self.systems[minutes] = matrix, columns * self.input_gains[:, None, :]
        return self.systems[minutes]

    def start(self) -> Floats:
        return np.zeros((len(self.noise), 4))

    def predict(self, state: Floats, step: int) -> Floats:
        matrix, columns = self.system(float(self.steps.minutes[step]))
        return np.asarray((matrix @ state[..., None])[..., 0] + columns @ self.inputs[step])

    def update(self, state: Floats, reading: int) -> Floats:
        sampling = int(self.sampling_min[reading])
        if sampling not in self.gains:
            settings = zip(self.food_min, self.noise, strict=True)
            self.gains[sampling] = np.array([stationary_gain(*setting, sampling) for setting in settings])
        innovation = self.log.mgdl[reading] - self.steady_mgdl[reading] - state @ OUTPUT
        return np.asarray(state + self.gains[sampling] * innovation[:, None])

    def mean(self, state: Floats) -> Floats:
        return state

    def forecasts(self, means: Floats) -> Iterator[Floats]:
        systems = [self.system(float(minutes)) for minutes in HORIZONS_MIN]
        from_state, from_inputs = (np.stack([OUTPUT @ system[part] for system in systems], -1) for part in (0, 1))
        for which in range(len(self.noise)):
            yield self.steady_mgdl[:, None] + means[:, which] @ from_state[which] + self.coming @ from_inputs[which]


def predict(log: Log) -> Floats:
    return forecast_with(StationaryFilters(log), log)
