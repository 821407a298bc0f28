"""The past forecasts that a person's own fit learns from, and what was measured after them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Ints
from glucose_core.forecast.learned.targets import measured_at
from glucose_core.forecast.lookback import PERSONAL_FIT_DAYS
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

SAMPLE_EVERY_MIN = 5  # closer forecasts say much the same, and would make every correction of the past dearer
OUTCOME_GAP_MIN = 35  # for learning, though never for scoring, an outcome may be read between readings this near
SETTLED_AFTER_MIN = KNOTS_MIN[-1] + OUTCOME_GAP_MIN
# By the time since the reading before: samples further apart overlap less, so each says more.
SAMPLE_WEIGHTS = ((5, 15), (1.0, 1.7))


def sampled(time: Floats, every_min: float = SAMPLE_EVERY_MIN) -> Bools:
    """The first reading of each such stretch of the clock."""
    return np.diff(time // every_min, prepend=-np.inf) > 0


@dataclass(frozen=True)
class TrainingSet:
    """A row for each moment of a context. The outcomes have a column for each knot, and are NaN in a gap."""

    time: Floats
    mgdl: Floats
    weight: Floats  # 0 for a moment that is not sampled
    interpolated: Floats
    measured: Floats

    @classmethod
    def of(cls, context: ForecastContext) -> Self:
        readings, past = context.timeline.readings, context.past
        gap = past.time[past.newest] - past.time[past.previous]
        targets = context.time + KNOTS_MIN[:, None]
        gaps = np.append(np.diff(readings.time, prepend=-np.inf), np.inf)
        bridged = gaps[np.searchsorted(readings.time, targets - 1e-6)] <= OUTCOME_GAP_MIN
        return cls(
            time=context.time,
            mgdl=context.mgdl,
            weight=sampled(context.time) * np.interp(gap, *SAMPLE_WEIGHTS),
            interpolated=np.where(bridged, np.interp(targets, readings.time, readings.mgdl), np.nan).T,
            measured=measured_at(readings.time, readings.mgdl, targets).T,
        )

    def rows_before(self, days: Ints) -> tuple[Ints, Ints]:
        """For each day, the first and the end of the moments whose outcomes were all in before it began."""
        starts, ends = (days - PERSONAL_FIT_DAYS) * DAY_MIN, days * DAY_MIN - SETTLED_AFTER_MIN
        return np.searchsorted(self.time, starts), np.searchsorted(self.time, ends)
