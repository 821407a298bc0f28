"""The Clarke and Parkes error grids, which grade a forecast from A (harmless) to E (dangerous).

Clarke et al. 1987, doi:10.2337/diacare.10.5.622. Parkes for type 1: Pfützner et al. 2013, PMC3876371.
Points are (measured, forecast), in mg/dL.
"""

# not translated

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.outcomes import Floats

ZONES = "ABCDE"
Line = tuple[tuple[float, float], ...]
Zones = NDArray[np.intp]  # indices into ZONES

PARKES_UPPER: tuple[Line, ...] = (  # A/B, B/C, C/D, D/E
    ((0, 50), (30, 50), (140, 170), (280, 380), (430, 550)),
    ((0, 60), (30, 60), (50, 80), (70, 110), (260, 550)),
    ((0, 100), (25, 100), (50, 125), (80, 215), (125, 550)),
    ((0, 150), (35, 155), (50, 550)),
)
PARKES_LOWER: tuple[Line, ...] = (  # A/B, B/C, C/D
    ((50, 0), (50, 30), (170, 145), (385, 300), (550, 450)),
    ((120, 0), (120, 30), (260, 130), (550, 250)),
    ((250, 0), (250, 40), (550, 150)),
)
CLARKE_BORDERS: tuple[Line, ...] = (
    ((0, 70), (70 / 1.2, 70), (400 / 1.2, 400)),
    ((70, 0), (70, 56), (400, 320)),
    ((70, 84), (70, 400)),
    ((0, 180), (70, 180), (290, 400)),
    ((130, 0), (180, 70)),
    ((180, 0), (180, 70), (400, 70)),
    ((240, 70), (240, 180), (400, 180)),
)


def clarke_zones(measured: Floats, forecast: Floats) -> Zones:
    """Exactly 20 % off is A, and upper C has no right-hand end; implementations differ on both."""
    x, y = measured, forecast
    tests = {
        "A": (5 * np.abs(y - x) <= x) | ((x < 70) & (y < 70)),
        "E": ((x <= 70) & (y >= 180)) | ((x >= 180) & (y <= 70)),
        "C": ((x > 70) & (y > x + 110)) | ((x >= 130) & (x <= 180) & (5 * y < 7 * (x - 130))),
        "D": (y >= 70) & (y <= 180) & ((x < 70) | (x > 240)),
    }
    return np.select(list(tests.values()), [ZONES.index(zone) for zone in tests], ZONES.index("B"))


def _beyond(line: Line, along: Floats, across: Floats) -> NDArray[np.bool_]:
    """Whether points lie past a border, whose last segment is continued without end."""
    (a0, b0), (a1, b1) = line[-2:]
    border = np.interp(along, *np.transpose(line)) + np.maximum(along - a1, 0) * (b1 - b0) / (a1 - a0)
    beyond: NDArray[np.bool_] = across > border + 1e-9
    return beyond


def parkes_zones(measured: Floats, forecast: Floats) -> Zones:
    """A point on a border belongs to the milder zone."""
    crossed = [_beyond(line, measured, forecast) for line in PARKES_UPPER]
    crossed += [_beyond(tuple((y, x) for x, y in line), forecast, measured) for line in PARKES_LOWER]
    zones: Zones = np.sum(crossed, axis=0, dtype=np.intp)
    return zones


@dataclass(frozen=True)
class Grid:
    name: str
    zones: Callable[[Floats, Floats], Zones]
    borders: tuple[Line, ...]
    labels: tuple[tuple[str, float, float], ...]  # where each region's letter goes
    limit_mgdl: float  # the published drawing ends here

    def shares(self, measured: Floats, forecast: Floats) -> dict[str, float]:
        """The percentage in each zone, of the pairs in which neither value is NaN."""
        paired = ~np.isnan(measured) & ~np.isnan(forecast)
        counts = np.bincount(self.zones(measured[paired], forecast[paired]), minlength=len(ZONES))
        return {zone: float(100 * count / max(paired.sum(), 1)) for zone, count in zip(ZONES, counts, strict=True)}


# fmt: off
CLARKE = Grid("Clarke", clarke_zones, CLARKE_BORDERS, (
    ("A", 375, 350), ("B", 280, 365), ("B", 375, 250), ("C", 160, 365), ("C", 165, 18),
    ("D", 30, 130), ("D", 375, 125), ("E", 30, 365), ("E", 375, 30),
), 400)
PARKES = Grid("Parkes", parkes_zones, PARKES_UPPER + PARKES_LOWER, (
    ("A", 378, 345), ("B", 240, 378), ("B", 378, 240), ("C", 143, 378), ("C", 378, 130),
    ("D", 73, 378), ("D", 378, 40), ("E", 21, 378),
), 550)
# fmt: on
