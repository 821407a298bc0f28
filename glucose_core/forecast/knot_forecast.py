"""A forecast at the knots, the few horizons that the models compute, and the bounds that it must keep."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glucose_core.forecast.inputs.timeline import Floats

FLOOR_MGDL, CEILING_MGDL = 40.0, 400.0  # what a sensor can show
SOFTNESS_MGDL = 4.0


class ExtremeDistribution(NamedTuple):
    """A logistic distribution for the lowest or the highest reading of the next 30 minutes."""

    centre_mgdl: Floats
    scale_mgdl: Floats

    def below(self, mgdl: float) -> Floats:
        return 0.5 + 0.5 * np.tanh((mgdl - self.centre_mgdl) / (2 * self.scale_mgdl))


@dataclass(frozen=True)
class KnotForecast:
    """`mgdl`, `low` and `high` are (moment, knot)."""

    mgdl: Floats
    low: Floats
    high: Floats
    lowest: ExtremeDistribution
    highest: ExtremeDistribution


def bounds(reading_mgdl: Floats) -> tuple[Floats, Floats]:
    return np.minimum(reading_mgdl, FLOOR_MGDL)[:, None], np.maximum(reading_mgdl, CEILING_MGDL)[:, None]


def within_bounds(mgdl: Floats, reading_mgdl: Floats) -> Floats:
    """Bend towards the bounds instead of cutting at them, so that more insulin is still lower near the floor."""
    floor, ceiling = bounds(reading_mgdl)
    over_floor, over_ceiling = (np.logaddexp(0, (mgdl - edge) / SOFTNESS_MGDL) for edge in (floor, ceiling))
    return np.asarray(np.clip(floor + SOFTNESS_MGDL * (over_floor - over_ceiling), floor, ceiling))


def band(mgdl: Floats, below: Floats, above: Floats, reading_mgdl: Floats, jump_mgdl: Floats) -> tuple[Floats, Floats]:
    """After a jump, the band also takes in the course that glucose has if the reading was wrong."""
    floor, ceiling = bounds(reading_mgdl)
    jump = jump_mgdl[:, None]
    return np.maximum(mgdl - below - np.maximum(jump, 0), floor), np.minimum(
        mgdl + above - np.minimum(jump, 0), ceiling
    )
