"""The forecaster of one person, kept up to date as entries come and go."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

import numpy as np

from glucose_core.entries import Entry
from glucose_core.forecast import anomalies
from glucose_core.forecast.context import Situation, latest_situation, situations
from glucose_core.forecast.curve import alert, curve
from glucose_core.forecast.inputs.bolus import Boluses
from glucose_core.forecast.inputs.profile import Habits, learn_habits
from glucose_core.forecast.inputs.timeline import DAY_MIN, TIME, Floats, Timeline, no_food_rows, rows_of
from glucose_core.forecast.learned.model import Experience, General, course_without_food
from glucose_core.forecast.learned.targets import ROUNDING_MIN
from glucose_core.forecast.lookback import LESSON_DAYS, MEMORY_DAYS, RECENT_DAYS
from glucose_core.forecast.result import FRESH_FOR, Forecast, Thresholds
from glucose_core.forecast.ukf.filter_run import Runs
from glucose_core.forecast.weights import Weights, shipped_weights
from glucose_core.insulins import InsulinChoice

MEAL_IN_DOUBT_MIN = 180  # after this long, the readings have shown whether a bolus had its meal
TREND_OVER_MIN, TREND_GAP_AT_MOST_MIN = 15, 35


@dataclass(frozen=True)
class _Learned:
    """What holds for a whole day, because it comes from the days before."""

    day: int
    habits: Habits
    experience: Experience


class Forecaster:
    """What it keeps between calls only saves work: every forecast equals that of a new one with the same entries."""

    def __init__(
        self, entries: Iterable[Entry], insulins: Sequence[InsulinChoice] = (), *, weights: Weights | None = None
    ) -> None:
        self._weights = weights or shipped_weights()
        self._timeline = Timeline.of(entries, insulins)
        self._learned: _Learned | None = None
        self._runs: dict[bool, Runs] = {}

    def add(self, entries: Iterable[Entry]) -> None:
        rows = rows_of(entries)
        self._timeline = self._timeline.plus(rows)
        self._unlearn(rows)

    def remove(self, entries: Iterable[Entry]) -> None:
        rows = rows_of(entries)
        self._timeline = self._timeline.minus(rows)
        self._runs.clear()
        self._unlearn(rows)

    def insulin_on_board(self, now: datetime) -> float:
        minute = now.timestamp() / 60
        return Boluses(self._timeline.between(minute - 4 * DAY_MIN, minute)).on_board_u(minute)

    def forecast(self, now: datetime, thresholds: Thresholds = Thresholds()) -> Forecast | None:
        if now.utcoffset() is None:
            raise ValueError(f"The time {now.isoformat()} has no time zone.")
        minute = now.timestamp() / 60
        timeline = self._timeline.between((minute // DAY_MIN - RECENT_DAYS) * DAY_MIN, minute)
        readings = timeline.readings
        if not len(readings.time) or minute - readings.time[-1] > FRESH_FOR.total_seconds() / 60 + ROUNDING_MIN:
            return None
        learned = self._learn(float(readings.time[-1]))
        situation = self._situation(timeline, learned, minute, hungry=False)
        outlook = General.of(self._weights, situation).outlook(learned.experience)
        boluses = Boluses(timeline)
        in_doubt = boluses.without_word_of_food(minute, MEAL_IN_DOUBT_MIN)
        no_food = outlook.mgdl
        if len(in_doubt):
            hungry = self._situation(timeline.plus(no_food_rows(in_doubt)), learned, minute, hungry=True)
            no_food = course_without_food(self._weights, hungry, learned.experience)

        mgdl, age_min = float(readings.mgdl[-1]), minute - float(readings.time[-1])
        points = curve(now, age_min, mgdl, outlook, no_food)
        offset = timezone(timedelta(seconds=round(60 * (readings.clock[-1] - readings.time[-1]))))
        return Forecast(
            time=now,
            reading_time=_instant(readings.time[-1], offset),
            reading_mgdl=mgdl,
            trend_mgdl_per_min=_trend(timeline),
            curve=points,
            insulin_on_board_u=boluses.on_board_u(minute),
            assumed_meal_time=_instant(in_doubt[-1], offset) if len(in_doubt) else None,
            unannounced_meal=bool(anomalies.unannounced_meal(situation)[0]),
            reading_unlikely=bool(anomalies.unlikely(situation)[0]),
            warning=alert(points, mgdl, outlook, thresholds),
        )

    def _situation(self, timeline: Timeline, learned: _Learned, now: float, hungry: bool) -> Situation:
        physiology = self._weights.physiology
        situation = latest_situation(physiology, timeline, learned.habits, now, self._runs.values())
        self._runs[hungry] = situation.runs
        return situation

    def _learn(self, reading_time: float) -> _Learned:
        day = int(reading_time // DAY_MIN)
        if self._learned is None or self._learned.day != day:
            past = self._timeline.between((day - MEMORY_DAYS) * DAY_MIN, reading_time)
            earlier = General.of(self._weights, situations(self._weights.physiology, past, day - LESSON_DAYS))
            self._learned = _Learned(day, learn_habits(past, day - 1, day), earlier.experience(np.array([day])))
        return self._learned

    def _unlearn(self, rows: Floats) -> None:
        if self._learned and (rows[:, TIME] < self._learned.day * DAY_MIN).any():
            self._learned = None


def _instant(minute: float, zone: timezone) -> datetime:
    return datetime.fromtimestamp(round(60 * float(minute), 6), zone)


def _trend(timeline: Timeline) -> float | None:
    """The arrow beside the newest reading, or else the slope of the last quarter of an hour."""
    readings = timeline.readings
    if np.isfinite(readings.arrow[-1]):
        return float(readings.arrow[-1])
    ages = readings.time[-1] - readings.time
    usable = np.flatnonzero((ages > 3) & (ages <= TREND_GAP_AT_MOST_MIN) & (readings.by_meter == readings.by_meter[-1]))
    if not len(usable):
        return None
    then = usable[np.abs(ages[usable] - TREND_OVER_MIN).argmin()]
    return float((readings.mgdl[-1] - readings.mgdl[then]) / ages[then])
