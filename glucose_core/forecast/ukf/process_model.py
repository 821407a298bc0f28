"""The filter's process model. docs/model.md gives its equations and constants.

    dG/dt = trend + gut2 / meal_min + drift - (G - usual) / pull_min + food - e^s * insulin * 2G / (G + 150)

`trend`, `drift` and the log sensitivity `s` fade towards zero; a meal that nobody announced passes
from `gut1` through `gut2`. All but the insulin term is linear, and is solved exactly for any step.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glucose_core.forecast.inputs.therapy import Effects
from glucose_core.forecast.inputs.timeline import Floats, Ints

GLUCOSE, TREND, GUT1, GUT2, DRIFT, SENSITIVITY = range(6)
STATES = 6
LONGEST_STEP_MIN = 30
TICK_MIN = 0.25

# The total daily dose (TDD), given without food, lowers glucose by this much: Davidson's "1500 rule". It is
# set, not fitted, because in real logs nearly every bolus comes with a meal.
UNCOVERED_MGDL_PER_TDD = 1500.0
# The carbs that one TDD covers, eaten with no insulin, raise glucose by this much. It is set for the same reason, and
# is less than the above because the body clears some glucose without more insulin.
DECLARED_CARBS_MGDL_PER_TDD = 1100.0
HALF_ACTION_MGDL = 150.0  # insulin acts as rated here, less below and up to twice as much above
SENSITIVITY_SD, SENSITIVITY_MIN = 0.2, 1440.0


def after_insulin(mgdl: Floats, fall_mgdl: Floats) -> Floats:
    """Glucose after insulin that would lower it by `fall_mgdl` at `HALF_ACTION_MGDL`."""
    level = np.maximum(mgdl, 1.0)
    return np.asarray(mgdl + level * np.expm1(np.minimum(-2 * fall_mgdl / (level + HALF_ACTION_MGDL), 1.0)))


@dataclass(frozen=True)
class ProcessModel:
    """The model's constants. These defaults are where a fit starts; the fitted ones are in the weights file."""

    pull_min: float = 200.0
    trend_min: float = 15.0
    meal_min: float = 30.0
    drift_min: float = 300.0
    # Process noise, as standard deviations over one minute.
    glucose_noise: float = 0.8
    trend_noise: float = 0.25
    meal_noise: float = 2.0
    drift_noise: float = 0.01
    sensor_sd_mgdl: float = 2.5
    arrow_sd_mgdl_per_min: float = 0.6
    # In mg/dL for a whole day's insulin, or for the food that it would cover.
    meal_insulin_mgdl: float = 500.0
    basal_mgdl: float = 300.0
    assumed_meal_mgdl: float = 500.0
    carbs_mgdl: float = 500.0
    meal_sd_mgdl: float = 400.0

    def drive(self, effects: Effects) -> tuple[Floats, Floats]:
        """The rise from food and the fall from insulin, in mg/dL."""
        rise = self.assumed_meal_mgdl * effects.assumed_meal + DECLARED_CARBS_MGDL_PER_TDD * effects.declared_carbs
        rise += self.carbs_mgdl * np.maximum(effects.carbs - effects.declared_carbs, 0)
        fall = self.meal_insulin_mgdl * (effects.assumed + effects.covered) + self.basal_mgdl * effects.basal
        return rise, fall + UNCOVERED_MGDL_PER_TDD * effects.uncovered_insulin

    def step(self, minutes: Floats) -> tuple[Floats, Floats]:
        """The linear transition, transposed, and the process noise for steps of these lengths."""
        transitions, noises = self._by_ticks
        ticks: Ints = np.rint(np.minimum(minutes, LONGEST_STEP_MIN) / TICK_MIN).astype(np.intp)
        return transitions[ticks], noises[ticks]

    def slope(self, states: Floats, usual_mgdl: Floats, rise_per_min: Floats, fall_per_min: Floats) -> Floats:
        """dG/dt, which is what a trend arrow measures."""
        mgdl = states[..., GLUCOSE]
        insulin = after_insulin(mgdl, np.exp(states[..., SENSITIVITY]) * fall_per_min) - mgdl
        return np.asarray(states @ self._rates[GLUCOSE] + usual_mgdl / self.pull_min + rise_per_min + insulin)

    @cached_property
    def stationary_covariance(self) -> Floats:
        """The prior before any reading: the P that solves P = F P F' + Q, which the filter reaches without updates."""
        transitions, noises = self._by_ticks
        transition, noise = transitions[-1].T, noises[-1]
        for _ in range(10):
            transition, noise = transition @ transition, transition @ noise @ transition.T + noise
        return np.asarray(noise)

    @cached_property
    def _rates(self) -> Floats:
        times = [self.pull_min, self.trend_min, self.meal_min, self.meal_min, self.drift_min, SENSITIVITY_MIN]
        rates = np.diag(-1 / np.array(times))
        rates[GLUCOSE, [TREND, DRIFT]] = 1
        rates[GLUCOSE, GUT2] = rates[GUT2, GUT1] = 1 / self.meal_min
        return rates

    @cached_property
    def _by_ticks(self) -> tuple[Floats, Floats]:
        change = self._rates * TICK_MIN
        tick = np.eye(STATES) + change + change @ change / 2 + change @ change @ change / 6
        sensitivity_noise = SENSITIVITY_SD * np.sqrt(2 / SENSITIVITY_MIN)
        sds = np.array(
            [self.glucose_noise, self.trend_noise, self.meal_noise, 0.01, self.drift_noise, sensitivity_noise]
        )
        tick_noise = np.diag(sds**2) * TICK_MIN
        transitions, noises = [np.eye(STATES)], [np.zeros((STATES, STATES))]
        for _ in range(round(LONGEST_STEP_MIN / TICK_MIN)):
            transitions.append(tick @ transitions[-1])
            noises.append(tick @ noises[-1] @ tick.T + tick_noise)
        return np.ascontiguousarray(np.array(transitions).mT), np.array(noises)


def advance(states: Floats, transition: Floats, usual_mgdl: Floats, rise_mgdl: Floats, fall_mgdl: Floats) -> Floats:
    """One step for states of shape (..., points, STATES); the three inputs are (..., 1)."""
    moved = states @ transition
    fed = moved[..., GLUCOSE] + (usual_mgdl * (1 - transition[..., GLUCOSE, GLUCOSE, None]) + rise_mgdl)
    moved[..., GLUCOSE] = after_insulin(fed, np.exp(moved[..., SENSITIVITY]) * fall_mgdl)
    return moved
