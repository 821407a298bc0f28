"""The Medtronic Virtual Patient (Kanderian et al. 2009, doi:10.1177/193229680900300508), fitted to a log.

Glucose data reveal only SI/CI, so the three insulin states are kept as multiples of their value on the
person's usual insulin. SI/CI and GEZI then follow from one rule: usual insulin and usual food hold the
person's usual glucose. The meal states are kept in mg/dL, which is D/VG.
"""

from collections.abc import Iterator

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.kalman.bank import STEP_MIN, TimeSteps
from glucose_core.challengers.log import HORIZONS_MIN, Log
from glucose_core.challengers.tuning import grid

UNDER_SKIN, PLASMA, EFFECT, GLUCOSE, SENSOR, STOMACH, GUT = range(STATES := 7)
# The medians of Kanderian et al.'s ten subjects.
UNDER_SKIN_MIN, PLASMA_MIN, EFFECT_PER_MIN = 64.0, 46.5, 0.0103  # τ1, τ2, p2
PRODUCTION_MGDL_PER_MIN = 1.03  # EGP
MGDL_PER_GRAM = 1000 / 202  # 1/VG
MEDIAN_INSULIN_SHARE = 0.7  # of all glucose uptake, at 140 mg/dL; GEZI is the rest
SENSOR_MIN = 10.0  # τs
SETTINGS = grid(
    (0.25, MEDIAN_INSULIN_SHARE, 0.07),  # insulin's share of uptake; the effect of food is scaled with it
    (20, 46),  # τm in minutes
    (30, 3, 200),  # σ² of the gut, (mg/dL)² per minute
    (6, 25),  # σ² of blood glucose
)
# σ² of the other states. That of the insulin effect, 10 % in an hour, is what makes the filtering nonlinear.
OTHER_NOISE = (1e-6, 1e-6, 1.7e-4, 0.0, 0.05, 1.0, 0.0)
PRIOR_SD = (0.1, 0.1, 0.1, 10.0, 3.0, 10.0, 10.0)
EULER_STEPS = 5  # for each step of five minutes, as in Mahmoudi et al.
FASTEST_UPTAKE_PER_MIN = 0.2  # far above physiology; keeps Euler's method stable after an absurd dose
LEAST_INSULIN_U_PER_MIN = 1e-4  # a log without insulin is at its usual insulin throughout
ROWS_AT_ONCE = 2048  # of a forecast; keeps the arrays in the processor's cache

Gaussians = tuple[Floats, Floats]


class VirtualPatients:
    """What the extended and the unscented filter share: the model, its inputs along a log, and its forecasts."""

    def __init__(self, log: Log, settings: Floats = SETTINGS) -> None:
        self.log, self.steps = log, TimeSteps.along(log)
        share, meal_min, gut_noise, glucose_noise = settings
        self.share, self.mgdl_per_gram = share[:, None], MGDL_PER_GRAM * share[:, None] / MEDIAN_INSULIN_SHARE
        self.noise = np.tile(np.diag(OTHER_NOISE), (len(share), 1, 1))
        self.noise[:, GUT, GUT], self.noise[:, GLUCOSE, GLUCOSE] = gut_noise, glucose_noise
        self.linear = np.zeros_like(self.noise)
        for state, source, rate in (
            (UNDER_SKIN, None, 1 / UNDER_SKIN_MIN),
            (PLASMA, UNDER_SKIN, 1 / PLASMA_MIN),
            (EFFECT, PLASMA, EFFECT_PER_MIN),
            (SENSOR, GLUCOSE, 1 / SENSOR_MIN),
            (STOMACH, None, 1 / meal_min),
            (GUT, STOMACH, 1 / meal_min),
        ):
            self.linear[:, state, state] = -rate
            if source is not None:
                self.linear[:, state, source] = rate
        self.linear[:, GLUCOSE, GUT] = 1 / meal_min

        end, minutes, at = self.steps.end, np.maximum(self.steps.minutes, 1e-9), self.steps.of_reading
        usual_insulin = log.usual_rate(log.basal, end, shortest_min=STEP_MIN) + log.usual_rate(log.bolus, end)
        insulin = (self.steps.amounts(log.basal) + self.steps.amounts(log.bolus)) / minutes
        self.insulin = (insulin + LEAST_INSULIN_U_PER_MIN) / (usual_insulin + LEAST_INSULIN_U_PER_MIN)
        self.coming_insulin = (log.basal.rate_at(log.time) + LEAST_INSULIN_U_PER_MIN) / (
            usual_insulin[at] + LEAST_INSULIN_U_PER_MIN
        )
        self.carbs = self.steps.amounts(log.carbs) / minutes
        self.usual_carbs = log.usual_rate(log.carbs, end)
        self.usual_mgdl = log.usual_mgdl()[np.maximum(self.steps.next_reading - 1, 0)]

    def usual_uptake(self, step: int | slice | np.ndarray, which: slice = slice(None)) -> Floats:
        """GEZI + Ieff on usual insulin, per minute: (filters, steps)."""
        supply = PRODUCTION_MGDL_PER_MIN + self.mgdl_per_gram[which] * self.usual_carbs[step]
        return np.asarray(supply / self.usual_mgdl[step])

    def uptake(self, effect: Floats, usual: Floats, which: slice = slice(None)) -> Floats:
        """GEZI + Ieff, per minute."""
        uptake: Floats = usual * (1 + self.share[which] * (effect - 1))
        return np.minimum(uptake, FASTEST_UPTAKE_PER_MIN)

    def forcing(self, insulin: float | Floats, carbs: float, which: slice = slice(None)) -> Floats:
        """The part of the drift that does not depend on the state: (filters, states, inputs given)."""
        forcing = np.zeros((len(self.share[which]), STATES, np.size(insulin)))
        forcing[:, UNDER_SKIN], forcing[:, GLUCOSE] = insulin / UNDER_SKIN_MIN, PRODUCTION_MGDL_PER_MIN
        forcing[:, STOMACH] = self.mgdl_per_gram[which] * carbs
        return forcing

    def drift(self, points: Floats, forcing: Floats, usual: Floats, which: slice = slice(None)) -> Floats:
        """f(x) for points of shape (filters, states, any number)."""
        change: Floats = self.linear[which] @ points + forcing
        change[:, GLUCOSE] -= self.uptake(points[:, EFFECT], usual, which) * points[:, GLUCOSE]
        return change

    def start_gaussians(self) -> Gaussians:
        mean = np.zeros((len(self.share), STATES))
        mean[:, [UNDER_SKIN, PLASMA, EFFECT]], mean[:, [GLUCOSE, SENSOR]] = 1.0, self.log.mgdl[0]
        return mean, np.tile(np.diag(np.square(PRIOR_SD)), (len(mean), 1, 1))

    def forecasts(self, means: Floats) -> Iterator[Floats]:
        for index in range(len(self.share)):
            which, course = slice(index, index + 1), np.empty((len(means), len(HORIZONS_MIN)))
            for first in range(0, len(means), ROWS_AT_ONCE):
                rows = slice(first, first + ROWS_AT_ONCE)
                points = means[rows, index].T[None].copy()
                forcing = self.forcing(self.coming_insulin[rows], 0.0, which)
                usual = self.usual_uptake(self.steps.of_reading[rows], which)
                for minute in range(1, max(HORIZONS_MIN) + 1):
                    points += self.drift(points, forcing, usual, which)
                    if minute in HORIZONS_MIN:
                        course[rows, HORIZONS_MIN.index(minute)] = points[0, SENSOR]
            yield course
