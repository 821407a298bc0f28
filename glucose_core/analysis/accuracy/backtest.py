"""Score the forecasts that could have been made along a log."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import compress

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Errors, Floats, errors, held_percent, measured_at, series
from glucose_core.entries import Entry
from glucose_core.forecast.replay import Replay
from glucose_core.forecast.result import HORIZONS_MIN

INPUTS = {
    "cgm": ("cgm", "trend", "fingerstick"),
    "basal": ("basal_rate", "basal_dose"),
    "bolus": ("bolus",),
    "carbs": ("carbs",),
    "activity": ("steps", "heart_rate"),
}
OURS = ("glucast", "ukf")  # the shipped forecaster, and its filter without the networks
FIRST_DAY_MIN = 1440


@dataclass(frozen=True)
class BacktestScore:
    minutes: int
    model: Errors
    last_value: Errors
    held_percent: float  # NaN for a model without bands

    @property
    def gain_percent(self) -> float:
        return 100 * (1 - self.model.rmse_mgdl / self.last_value.rmse_mgdl) if self.last_value.rmse_mgdl else np.nan


def select_inputs(entries: Iterable[Entry], inputs: Collection[str]) -> list[Entry]:
    kinds = {kind for name in inputs for kind in INPUTS[name]}
    return [entry for entry in entries if entry.kind in kinds]


def sensor_rows(made: Replay) -> Replay:
    """Only the forecasts made at sensor readings, and only at the four horizons."""
    rows = np.array([reading.kind == "cgm" for reading in made.readings], dtype=bool)
    cells = np.ix_(rows, np.isin(made.minutes, HORIZONS_MIN))
    readings, warning = list(compress(made.readings, rows)), list(compress(made.warning, rows))
    return Replay(
        readings,
        HORIZONS_MIN,
        made.mgdl[cells],
        made.low[cells],
        made.high[cells],
        warning,
        None if made.low_chances is None else made.low_chances[rows],
    )


def scored_from(times_min: Floats) -> float:
    """Scoring starts on the second day, unless the log has little more than a day."""
    return float(times_min[0] + (FIRST_DAY_MIN if times_min[-1] - times_min[0] > 1.5 * FIRST_DAY_MIN else 0))


def scores(made: Replay) -> list[BacktestScore]:
    """Each horizon's forecasts against the readings of the same replay. There must be a reading."""
    times, mgdl = series(made.readings)
    outcomes = measured_at(times, mgdl, times[:, None] + made.minutes)
    outcomes[times < scored_from(times)] = np.nan
    return [
        BacktestScore(
            minutes,
            errors(made.mgdl[:, i], outcomes[:, i]),
            errors(mgdl, outcomes[:, i]),
            held_percent(made.low[:, i], made.high[:, i], outcomes[:, i]) if np.isfinite(made.low).all() else np.nan,
        )
        for i, minutes in enumerate(made.minutes)
    ]
