"""The forecaster of one person, kept up to date as entries come and go."""

# not translated

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

import numpy as np

from glucose_core.entries import Entry
from glucose_core.forecast import anomalies
from glucose_core.forecast.chance.history import LowHistory, learn_low_history
from glucose_core.forecast.chance.model import low_chances
from glucose_core.forecast.chance.risk import LOOK_AGAIN_MIN, low_risk
from glucose_core.forecast.context import ForecastContext, contexts_along, latest_context
from glucose_core.forecast.curve import alert, curves
from glucose_core.forecast.inputs.bolus import Boluses
from glucose_core.forecast.inputs.carbs import with_insulin_unknown
from glucose_core.forecast.inputs.profile import PersonalProfile, learn_profile
from glucose_core.forecast.inputs.timeline import DAY_MIN, TIME, Floats, Timeline, rows_of, zero_rows
from glucose_core.forecast.learned.model import Personalisation, PopulationForecast
from glucose_core.forecast.learned.targets import ROUNDING_MIN
from glucose_core.forecast.learned.training_set import sampled
from glucose_core.forecast.lookback import MEMORY_DAYS, PERSONAL_FIT_DAYS, RECENT_DAYS
from glucose_core.forecast.result import FRESH_FOR, Forecast, Thresholds
from glucose_core.forecast.ukf.filter_run import FilterRuns
from glucose_core.forecast.weights import Weights, shipped_weights
from glucose_core.insulins import InsulinChoice

ASSUMED_MEAL_LASTS_MIN = 180  # after this long, the readings have shown whether a bolus had its meal
HEADING_LOW_MIN = 60
FOOD_COUNTS_MIN = 30  # for this long after entered food, the do-nothing course does not lead
TREND_OVER_MIN, TREND_GAP_AT_MOST_MIN = 15, 35


@dataclass(frozen=True)
class _DailyFit:
    """The person's profile and personalisation for one UTC day, fitted on the days before it."""

    day: int
    profile: PersonalProfile
    personalisation: Personalisation
    low_history: LowHistory


class Forecaster:
    """Its caches only save work: every forecast equals that of a new forecaster with the same entries."""

    def __init__(
        self, entries: Iterable[Entry], insulins: Sequence[InsulinChoice] = (), *, weights: Weights | None = None
    ) -> None:
        self._weights = weights or shipped_weights()
        self._timeline = Timeline.of(entries, insulins)
        self._daily_fit: _DailyFit | None = None
        self._runs: dict[bool, FilterRuns] = {}

    def add(self, entries: Iterable[Entry]) -> None:
        rows = rows_of(entries)
        self._timeline = self._timeline.plus(rows)
        self._invalidate(rows)

    def remove(self, entries: Iterable[Entry]) -> None:
        rows = rows_of(entries)
        self._timeline = self._timeline.minus(rows)
        self._runs.clear()
        self._invalidate(rows)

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
        timeline = timeline.showing_low(thresholds.low_mgdl)
        readings = timeline.readings
        learned = self._fit_day(float(readings.time[-1]))
        context = self._context(timeline, learned, minute, unfed=False)
        population = PopulationForecast.of(self._weights, context)
        knots = population.personalised(learned.personalisation)
        boluses = Boluses(timeline)
        food_unknown = boluses.with_food_unknown(minute, ASSUMED_MEAL_LASTS_MIN)
        insulin_unknown = with_insulin_unknown(timeline, minute, ASSUMED_MEAL_LASTS_MIN)
        if len(food_unknown) or len(insulin_unknown):
            nothing_more = np.vstack([zero_rows("carbs", food_unknown), zero_rows("bolus", insulin_unknown)])
            as_entered = self._context(timeline.plus(nothing_more), learned, minute, unfed=True)
            population = PopulationForecast.of(self._weights, as_entered)
        no_food = population.personalised(learned.personalisation, doing_nothing=True)

        mgdl, age_min = float(readings.mgdl[-1]), minute - float(readings.time[-1])
        points, no_food_points = curves(now, age_min, mgdl, knots, no_food)
        offset = timezone(timedelta(seconds=round(60 * (readings.clock[-1] - readings.time[-1]))))
        chances = low_chances(self._weights.chance, readings, context.time, context.therapy, learned.low_history)
        low_2h, low_7h = float(chances.low_2h[0]), float(chances.low_7h[0])
        risk = low_risk(low_2h, thresholds.sensitivity, typed=bool(readings.sparse_at(context.time)[0]))
        warning = alert(points, mgdl, knots, thresholds)
        no_food_low = next((point for point in points if point.no_food < thresholds.low_mgdl), None)
        # A bolus that most likely had its meal does not by itself put the course without it first.
        heading_low = (warning is not None and warning.kind == "low") or (
            no_food_low is not None
            and not len(food_unknown)
            and (risk == "high" or no_food_low.minutes <= HEADING_LOW_MIN)
        )
        carbs = timeline.series("carbs")
        just_eaten = (carbs.value[carbs.time > minute - FOOD_COUNTS_MIN] > 0).any()
        return Forecast(
            time=now,
            reading_time=_instant(readings.time[-1], offset),
            reading_mgdl=mgdl,
            trend_mgdl_per_min=_trend(timeline),
            curve=points,
            insulin_on_board_u=boluses.on_board_u(minute),
            assumed_meal_time=_instant(food_unknown[-1], offset) if len(food_unknown) else None,
            unannounced_meal=bool(anomalies.unannounced_meal(context)[0]),
            reading_unlikely=bool(anomalies.unlikely(context)[0]),
            warning=warning,
            low_ahead=next((point.time for point in points if point.mgdl < thresholds.low_mgdl), None),
            no_food_curve=no_food_points,
            no_food_low=no_food_low.time if no_food_low else None,
            no_food_leads=heading_low and not just_eaten,
            assumed_meal_u=boluses.given_at(food_unknown[-1]) if len(food_unknown) else 0.0,
            low_2h=low_2h,
            low_7h=low_7h,
            low_risk=risk,
            look_again=None
            if risk == "none"
            else _instant(max(readings.time[-1] + LOOK_AGAIN_MIN[risk], minute), offset),
        )

    def _context(self, timeline: Timeline, learned: _DailyFit, now: float, unfed: bool) -> ForecastContext:
        process_model = self._weights.process_model
        context = latest_context(process_model, timeline, learned.profile, now, self._runs.values())
        self._runs[unfed] = context.runs
        return context

    def _fit_day(self, reading_time: float) -> _DailyFit:
        day = int(reading_time // DAY_MIN)
        if self._daily_fit is None or self._daily_fit.day != day:
            past = self._timeline.between((day - MEMORY_DAYS) * DAY_MIN, reading_time)
            earlier = PopulationForecast.of(
                self._weights, contexts_along(self._weights.process_model, past, day - PERSONAL_FIT_DAYS, sampled)
            )
            self._runs = {False: earlier.context.runs.last()}  # today's, which the forecast can go on from
            self._daily_fit = _DailyFit(
                day,
                learn_profile(past, day - 1, day),
                earlier.personalisation(np.array([day])),
                learn_low_history(past.readings, day, day),
            )
        return self._daily_fit

    def _invalidate(self, rows: Floats) -> None:
        if self._daily_fit and (rows[:, TIME] < self._daily_fit.day * DAY_MIN).any():
            self._daily_fit = None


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
