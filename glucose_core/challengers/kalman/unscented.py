"""Mahmoudi et al.'s continuous-discrete unscented Kalman filter, their equations 23 and 24."""

from typing import NamedTuple

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.kalman.bank import SENSOR_VARIANCE, forecast_with, joseph
from glucose_core.challengers.kalman.virtual_patient import EULER_STEPS, SENSOR, STATES, VirtualPatients
from glucose_core.challengers.log import Log

ALPHA, KAPPA, BETA = 0.01, 0.0, 2.0  # the paper's
SCALE = ALPHA**2 * (STATES + KAPPA)  # c
MEAN_WEIGHTS = np.array([1 - STATES / SCALE, *[1 / (2 * SCALE)] * (2 * STATES)])
COVARIANCE_WEIGHTS = MEAN_WEIGHTS + np.eye(2 * STATES + 1)[0] * (1 - ALPHA**2 + BETA)
OFFSETS = np.sqrt(SCALE) * np.hstack([np.zeros((STATES, 1)), np.eye(STATES), -np.eye(STATES)])


class Unscented(NamedTuple):
    mean: Floats
    covariance: Floats
    spread: Floats  # the covariance of the moved sigma points alone, without the last step's process noise


class UnscentedFilters(VirtualPatients):
    def start(self) -> Unscented:
        mean, covariance = self.start_gaussians()
        return Unscented(mean, covariance, covariance)

    def predict(self, state: Unscented, step: int) -> Unscented:
        """Euler's method on the sigma points. Equation 23l integrates to their covariance plus σσ' × time."""
        minutes = self.steps.minutes[step]
        forcing, usual = self.forcing(self.insulin[step], self.carbs[step]), self.usual_uptake(step)
        points = state.mean[..., None] + np.linalg.cholesky(state.covariance) @ OFFSETS
        for _ in range(EULER_STEPS):
            points += minutes / EULER_STEPS * self.drift(points, forcing, usual)
        mean = points @ MEAN_WEIGHTS
        deviations = points - mean[..., None]
        spread = (deviations * COVARIANCE_WEIGHTS) @ deviations.mT
        return Unscented(mean, spread + self.noise * minutes, spread)

    def update(self, state: Unscented, reading: int) -> Unscented:
        """As in the paper, no new sigma points are drawn: Rxy and Re come from the moved ones."""
        gain = state.spread[:, :, SENSOR] / (state.spread[:, SENSOR, SENSOR, None] + SENSOR_VARIANCE)
        mean = state.mean + gain * (self.log.mgdl[reading] - state.mean[:, SENSOR, None])
        covariance = joseph(state.covariance, gain, SENSOR)
        return Unscented(mean, covariance, covariance)

    def mean(self, state: Unscented) -> Floats:
        return state.mean


def predict(log: Log) -> Floats:
    return forecast_with(UnscentedFilters(log), log)
