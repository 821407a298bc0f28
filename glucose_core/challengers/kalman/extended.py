"""Mahmoudi et al.'s continuous-discrete extended Kalman filter, their equations 15 to 22."""

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.kalman.bank import forecast_with, update_linearly
from glucose_core.challengers.kalman.virtual_patient import (
    EFFECT,
    EULER_STEPS,
    GLUCOSE,
    SENSOR,
    STATES,
    Gaussians,
    VirtualPatients,
)
from glucose_core.challengers.log import Log


class ExtendedFilters(VirtualPatients):
    def start(self) -> Gaussians:
        return self.start_gaussians()

    def predict(self, state: Gaussians, step: int) -> Gaussians:
        """Euler's method. P moves as (I + A·dt) P (I + A·dt)': equation 15d to first order, but never indefinite."""
        mean, covariance = state[0][..., None], state[1]
        dt = self.steps.minutes[step] / EULER_STEPS
        forcing, usual = self.forcing(self.insulin[step], self.carbs[step]), self.usual_uptake(step)
        matrix, noise = np.eye(STATES) + self.linear * dt, self.noise * dt
        for _ in range(EULER_STEPS):
            matrix[:, GLUCOSE, GLUCOSE, None] = 1 - dt * self.uptake(mean[:, EFFECT], usual)
            matrix[:, GLUCOSE, EFFECT, None] = -dt * usual * self.share * mean[:, GLUCOSE]
            mean = mean + dt * self.drift(mean, forcing, usual)
            covariance = matrix @ covariance @ matrix.mT + noise
        return mean[..., 0], covariance

    def update(self, state: Gaussians, reading: int) -> Gaussians:
        return update_linearly(*state, SENSOR, self.log.mgdl[reading])

    def mean(self, state: Gaussians) -> Floats:
        return state[0]


def predict(log: Log) -> Floats:
    return forecast_with(ExtendedFilters(log), log)
