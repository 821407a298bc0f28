"""The Medtronic Virtual Patient (Kanderian et al. 2009, doi:10.1177/193229680900300508)."""

import math
from dataclasses import dataclass
from random import Random

STEP_MIN = 5
TARGET_MGDL = 120.0
GEZI_PER_MIN = 0.0022  # the share of glucose cleared without insulin


@dataclass(frozen=True)
class VirtualPerson:
    basal_u_per_h: float
    output_mgdl_per_min: float  # EGP
    rise_mgdl_per_g: float  # 1000 / VG
    insulin_lags_min: tuple[float, float, float]  # tau1, tau2 and 1 / p2
    meal_lag_min: float
    main_meal_g: float
    carelessness: float  # log spread of counted against eaten carbs

    @property
    def clearance_per_u(self) -> float:
        """SI / CI: the share of glucose that one unit clears, such that the basal rate holds the target."""
        return (self.output_mgdl_per_min / TARGET_MGDL - GEZI_PER_MIN) * 60 / self.basal_u_per_h


def draw_person(random: Random) -> VirtualPerson:
    return VirtualPerson(
        basal_u_per_h=random.uniform(0.6, 1.3),
        output_mgdl_per_min=random.uniform(0.75, 0.95),
        rise_mgdl_per_g=random.uniform(5.0, 5.8),
        insulin_lags_min=(random.uniform(50, 62), random.uniform(35, 48), random.uniform(48, 62)),
        meal_lag_min=random.uniform(38, 46),
        main_meal_g=random.uniform(56, 70),
        carelessness=random.uniform(0.25, 0.35),
    )


class Body:
    """Glucose, with the insulin and food that are on their way to it."""

    def __init__(self, person: VirtualPerson) -> None:
        self.person = person
        self.blood_mgdl = self.tissue_mgdl = TARGET_MGDL
        self.insulin_u = [0.0, 0.0, 0.0]
        self.stomach_g = self.gut_g = 0.0
        self.meal_lag_min = person.meal_lag_min
        self._passed_on = [STEP_MIN / lag for lag in person.insulin_lags_min]
        self._clearance_per_u = person.clearance_per_u

    def step(self, insulin_u: float, sensitivity: float, liver: float) -> None:
        for stage, share in enumerate(self._passed_on):
            held = self.insulin_u[stage]
            self.insulin_u[stage], insulin_u = held * (1 - share) + insulin_u, held * share
        digested, absorbed = (grams * STEP_MIN / self.meal_lag_min for grams in (self.stomach_g, self.gut_g))
        self.stomach_g -= digested
        self.gut_g += digested - absorbed
        cleared = GEZI_PER_MIN * STEP_MIN + sensitivity * self._clearance_per_u * insulin_u
        gained = self.person.output_mgdl_per_min * liver * STEP_MIN + absorbed * self.person.rise_mgdl_per_g
        self.tissue_mgdl += 0.6 * (self.blood_mgdl - self.tissue_mgdl)  # a sensor lags by about 8 minutes
        self.blood_mgdl = self.blood_mgdl * math.exp(-cleared) + gained
