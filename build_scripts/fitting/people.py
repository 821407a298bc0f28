"""The logs to fit on, and the leaner logs that the same people might have kept."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from glucose_core.entries import KINDS
from glucose_core.errors import GlucastError
from glucose_core.exchange import read_file
from glucose_core.forecast.inputs.timeline import DAY_MIN, KIND, TIME, VALUE, Bools, Floats, Timeline
from glucose_core.forecast.learned.targets import measured_at

FOLDS = 4
ARROW_OVER_MIN = 15
ARROW_STEPS_MGDL_PER_MIN = (1, 2, 3)  # where a Dexcom's arrow changes


@dataclass(frozen=True)
class TrainingLog:
    name: str
    fold: int
    timeline: Timeline

    @property
    def has_fast_sensor(self) -> bool:
        """One that reads every 5 minutes rather than every 15."""
        return bool(np.median(np.diff(self.timeline.readings.time)) < 7)

    def outcomes(self, times: Floats) -> Floats:
        """The readings measured at these times, or NaN."""
        return measured_at(self.timeline.readings.time, self.timeline.readings.mgdl, times)


def load_people(folders: Sequence[Path]) -> list[TrainingLog]:
    paths = sorted((path for folder in folders for path in folder.glob("*.csv*")), key=lambda path: path.name)
    if len(paths) < FOLDS:
        raise GlucastError(f"Found {len(paths)} logs (*.csv or *.csv.gz); a fit needs at least {FOLDS}.")
    people = []
    for place, path in enumerate(paths):
        timeline = Timeline.of(read_file(path).entries)
        if len(timeline.readings.time) < 200:
            raise GlucastError(f"{path} has {len(timeline.readings.time)} readings; a fit needs at least 200.")
        people.append(TrainingLog(path.name, place % FOLDS, timeline))
    return people


def fold_files(folder: Path) -> list[Path]:
    return [folder / f"fold{fold}.npz" for fold in range(FOLDS)]


def without(timeline: Timeline, *kinds: str) -> Timeline:
    return Timeline(timeline.rows[~np.isin(timeline.rows[:, KIND], [KINDS.index(kind) for kind in kinds])])


def some_days(timeline: Timeline, days: int, rng: np.random.Generator) -> Timeline:
    """The log as it would be if it had been kept for no more than these days."""
    time = timeline.readings.time
    start = rng.choice(time[time <= max(time[-1] - days * DAY_MIN, time[0])])
    return timeline.between(start, start + days * DAY_MIN)


def one_day(timeline: Timeline, rng: np.random.Generator) -> Timeline:
    """The log as it would be on a first day that starts at any reading."""
    start = rng.choice(timeline.readings.time)
    return timeline.between(start, start + DAY_MIN)


def thinned(
    timeline: Timeline, every_min: float, at_bolus_min: float, arrows: float, rng: np.random.Generator | None
) -> Timeline:
    """Readings about `every_min` apart, and at a bolus if `at_bolus_min` have passed. A share `arrows` has one.

    Without `rng` the gaps are exact, and all readings have an arrow or none has.
    """
    readings, boluses = timeline.readings, timeline.boluses
    dosed = boluses.count_until(readings.time) > boluses.count_until(readings.time - 6)
    keep: Bools = np.zeros(len(dosed), bool)
    last, wait = readings.time[0] - every_min * (rng.random() if rng else 1), every_min
    slack_min = 1 if rng else 0  # a sensor's minutes are not exact
    for i, time in enumerate(readings.time.tolist()):
        if time - last >= (at_bolus_min if dosed[i] else wait) - slack_min:
            keep[i], last = True, time
            wait = every_min * (rng.lognormal(0, 0.4) if rng and every_min > 15 else 1)

    is_reading = timeline.rows[:, KIND] == KINDS.index("cgm")
    kept = timeline.rows[is_reading & np.isin(timeline.rows[:, TIME], readings.time[keep])]
    trend = kept[(rng.random(len(kept)) if rng else np.zeros(len(kept))) < arrows].copy()
    now, before = (np.interp(trend[:, TIME] - back, readings.time, readings.mgdl) for back in (0, ARROW_OVER_MIN))
    slope = (now - before) / ARROW_OVER_MIN
    notches = np.searchsorted(ARROW_STEPS_MGDL_PER_MIN, np.abs(slope), "right")
    trend[:, KIND], trend[:, VALUE] = KINDS.index("trend"), np.sign(slope) * (notches + 0.5) * (notches > 0)
    return Timeline(timeline.rows[~is_reading]).plus(np.vstack([kept, trend]))
