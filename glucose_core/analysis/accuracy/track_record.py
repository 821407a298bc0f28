"""How the forecast has done for one person: every forecast is made again from its own past, and scored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from glucose_core.analysis.accuracy.error_grids import PARKES
from glucose_core.analysis.accuracy.low_chances import ChanceRecord, chance_records
from glucose_core.analysis.accuracy.low_warnings import LowCount, count_lows
from glucose_core.analysis.accuracy.outcomes import Floats, errors, held_percent, measured_at, series
from glucose_core.analysis.report import LEAST_COVERED_MIN
from glucose_core.analysis.trace import Trace
from glucose_core.entries import Entry
from glucose_core.forecast.replay import Replay, replay
from glucose_core.forecast.result import HORIZONS_MIN, Thresholds
from glucose_core.insulins import InsulinChoice
from glucose_core.progress import Progress, unheeded

LEAST_CHECKED = 30  # with fewer, the share inside the range could be off by 15 points by chance alone
REPLAYED_AT_ONCE = timedelta(days=30)  # between two reports of progress


@dataclass(frozen=True)
class HorizonScore:
    error_mgdl: float  # mean absolute
    no_change_error_mgdl: float  # of "glucose stays where it is", at the same moments
    held_percent: float
    zones_percent: dict[str, float]  # of the Parkes grid


@dataclass(frozen=True, eq=False)
class Horizon:
    """The forecasts for `minutes` ahead: one for each reading of the record."""

    minutes: int
    mgdl: Floats
    low: Floats
    high: Floats
    outcome: Floats  # NaN where nothing was measured then
    checked: int
    score: HorizonScore | None  # None with too few checked


@dataclass(frozen=True, eq=False)
class TrackRecord:
    times_min: Floats
    mgdl: Floats
    horizons: dict[int, Horizon]
    low_mgdl: float
    lows: LowCount | None  # None without a day of continuous readings: between typed ones, a low may pass unseen
    two_hours: ChanceRecord
    nights: ChanceRecord


def track_record(
    entries: Sequence[Entry],
    start: datetime,
    end: datetime,
    insulins: Sequence[InsulinChoice] = (),
    thresholds: Thresholds = Thresholds(),
    progress: Progress = unheeded,
) -> TrackRecord:
    """Scores the forecasts from `start` to `end`. The entries must reach back to `memory_start(start)`."""
    parts: list[Replay] = []
    since = start
    while since <= end:
        until = min(since + REPLAYED_AT_ONCE, end)
        parts.append(
            replay([entry for entry in entries if entry.time <= until], insulins, thresholds, since, with_chances=True)
        )
        progress((until - start) / (end - start))
        since = until + timedelta.resolution
    readings = [entry for part in parts for entry in part.readings]
    times_min, mgdl = series(readings)
    made = np.concatenate([[part.mgdl, part.low, part.high] for part in parts], axis=1)
    horizons = {h: _horizon(h, times_min, mgdl, *made[:, :, parts[0].minutes.index(h)]) for h in HORIZONS_MIN}
    sensor = np.array([entry.kind == "cgm" for entry in readings], dtype=bool)
    warned = np.array([warning == "low" for part in parts for warning in part.warning], dtype=bool)
    covered_min = Trace.of([entry for entry in readings if entry.kind == "cgm"]).covered_min
    lows = None
    if covered_min >= LEAST_COVERED_MIN:
        # Where nothing was measured afterwards, a warning can be called neither true nor false.
        followed = np.searchsorted(times_min, times_min + 30, "right") > np.searchsorted(times_min, times_min, "right")
        lows = count_lows(
            times_min[sensor],
            mgdl[sensor],
            (warned & followed)[sensor],
            low_mgdl=thresholds.low_mgdl,
            after_min=times_min[0] - 1,
        )
    chances = np.concatenate([part.low_chances for part in parts if part.low_chances is not None])
    clock_min = times_min + np.array(
        [(entry.time.utcoffset() or timedelta()) / timedelta(minutes=1) for entry in readings]
    )
    return TrackRecord(
        times_min, mgdl, horizons, thresholds.low_mgdl, lows, *chance_records(times_min, clock_min, mgdl, chances)
    )


def _horizon(minutes: int, times_min: Floats, readings: Floats, mgdl: Floats, low: Floats, high: Floats) -> Horizon:
    outcome = measured_at(times_min, readings, times_min + minutes)
    found, score = errors(mgdl, outcome), None
    if found.count >= LEAST_CHECKED:
        no_change = errors(readings, outcome)
        score = HorizonScore(
            found.mae_mgdl, no_change.mae_mgdl, held_percent(low, high, outcome), PARKES.shares(outcome, mgdl)
        )
    return Horizon(minutes, mgdl, low, high, outcome, found.count, score)
