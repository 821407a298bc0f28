"""The figures of the clinic report, which the screen, the PDF and the command line share."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from math import sqrt

from glucose_core.analysis import consensus
from glucose_core.analysis.consensus import LowEvent, Profile, Ranges
from glucose_core.analysis.daily import DailyMean, Day, calendar_days, daily_mean
from glucose_core.analysis.episodes import Low, Recurrence, list_lows, recurrences
from glucose_core.analysis.single_readings import FEWEST_FOR_A_MEAN, SingleReadings, split_off_single
from glucose_core.analysis.trace import Trace
from glucose_core.entries import READING_KINDS, Entry

REPORTED_KINDS = (*READING_KINDS, "basal_rate", "basal_dose", "bolus", "carbs")
LEAST_COVERED_MIN = 24 * 60  # below this, every glucose figure is withheld
ENOUGH_DAYS, ENOUGH_COVERAGE_PERCENT = 14, 70  # below either, the GMI is
BRIEF_SENSOR_DAYS, BRIEF_SENSOR_SHARE = 3, 0.25  # a sensor worn for less does not speak for the days of single readings


@dataclass(frozen=True)
class Glucose:
    ranges: Ranges
    mean_mgdl: float
    sd_mgdl: float
    gmi_percent: float | None
    lows: list[LowEvent]  # below 70, including those that went below 54
    very_lows: list[LowEvent]
    profile: Profile

    @property
    def cv_percent(self) -> float:
        return 100 * self.sd_mgdl / self.mean_mgdl


@dataclass(frozen=True)
class Report:
    end: datetime
    period_days: int
    readings: int
    coverage_percent: float
    glucose: Glucose | None  # None with under 24 hours of readings
    days: list[Day]
    basal: DailyMean | None
    bolus: DailyMean | None
    carbs: DailyMean | None
    single: SingleReadings | None  # set if the period rests on single readings
    lows: list[Low]
    recurring_lows: list[Recurrence]
    recurring_highs: list[Recurrence]

    @property
    def sensor(self) -> Glucose | None:
        """The figures that rest on a sensor. Some hundreds of typed readings also add up to 24 hours."""
        return None if self.single else self.glucose

    @property
    def has_figures(self) -> bool:
        return bool(self.glucose or self.single)

    @property
    def insulin_u_per_day(self) -> float | None:
        """Withheld unless both halves are known."""
        return self.basal.amount + self.bolus.amount if self.basal and self.bolus else None


def period_start(end: datetime, days: int) -> datetime:
    return (end.astimezone(UTC) - timedelta(days=days)).astimezone(end.tzinfo)


def build_report(entries: Iterable[Entry], end: datetime, days: int) -> Report:
    """The report on the `days` × 24 hours up to `end`. Finger sticks never enter a sensor's figures.

    Of earlier entries, only those matter that say which basal rate or extended bolus still runs at the start.
    """
    start = period_start(end, days)
    kept = sorted((e for e in entries if e.kind in REPORTED_KINDS and e.time <= end), key=lambda entry: entry.time)
    readings = [entry for entry in kept if entry.kind in READING_KINDS and entry.time > start]
    by_sensor = [entry for entry in readings if entry.kind == "cgm"]
    trace = Trace.of(by_sensor)
    single, in_runs_min = split_off_single(by_sensor, trace)
    single = sorted([*single, *(entry for entry in readings if entry.kind != "cgm")], key=lambda entry: entry.time)
    typed = SingleReadings(tuple(single))
    brief_min = max(LEAST_COVERED_MIN, min(BRIEF_SENSOR_DAYS, BRIEF_SENSOR_SHARE * typed.days) * 1440)
    is_typed = round(in_runs_min) < brief_min and len(single) >= FEWEST_FOR_A_MEAN
    lows = list_lows(by_sensor, trace, single)
    recurring_lows, recurring_highs = recurrences(readings, lows)
    coverage_percent = min(round(100 * trace.covered_min / (days * 1440), 6), 100.0)
    calendar = calendar_days(kept, start, end)
    whole = [day for day in calendar if day.whole]
    enough = days >= ENOUGH_DAYS and coverage_percent >= ENOUGH_COVERAGE_PERCENT
    return Report(
        end=end,
        period_days=days,
        readings=len(trace.mgdl),
        coverage_percent=coverage_percent,
        glucose=_glucose(trace, enough) if round(trace.covered_min) >= LEAST_COVERED_MIN else None,
        days=calendar,
        basal=daily_mean(day.basal_u for day in whole),
        bolus=daily_mean(day.bolus_u for day in whole),
        carbs=daily_mean(day.carbs_g for day in whole),
        single=typed if is_typed else None,
        lows=lows,
        recurring_lows=recurring_lows,
        recurring_highs=recurring_highs,
    )


def _glucose(trace: Trace, enough: bool) -> Glucose:
    mean_mgdl = trace.average(trace.mgdl)
    return Glucose(
        ranges=consensus.time_in_ranges(trace),
        mean_mgdl=mean_mgdl,
        sd_mgdl=sqrt(trace.average((trace.mgdl - mean_mgdl) ** 2)),
        gmi_percent=consensus.gmi_percent(mean_mgdl) if enough else None,
        lows=consensus.low_events(trace, consensus.LOW_MGDL),
        very_lows=consensus.low_events(trace, consensus.VERY_LOW_MGDL),
        profile=consensus.profile(trace),
    )
