"""A person's track record, loaded and put into plain sentences."""

from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import TYPE_CHECKING

from app.features.report.period import latest_reading, read_period
from app.shared import formatting
from app.shared.charts.glucose_chart import moment_at
from glucose_core.analysis.accuracy.low_warnings import LowCount
from glucose_core.analysis.accuracy.track_record import LEAST_CHECKED, Horizon, HorizonScore, TrackRecord, track_record
from glucose_core.analysis.report import period_start
from glucose_core.analysis.report_text import ReportRow, date_span, share
from glucose_core.entries import READING_KINDS
from glucose_core.forecast.lookback import memory_start
from glucose_core.progress import Progress
from glucose_core.units import Unit
from glucose_core.words import counted, duration

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

READING_SHARE = 0.4  # of the whole work, for the progress bar
SLIVER_MIN = 15  # so little of a day does not name the period
PROMISED_PERCENT = 80
CLOSE_POINTS = 5  # a range that holds this near its promise has kept it
SAME_WITHIN_PERCENT = 3  # a smaller difference from "no change" is not worth the name


@dataclass(frozen=True)
class Figure:
    """One line of a table, with a bar for each of `shares` (0 to 1)."""

    label: str
    values: tuple[str, ...]
    shares: tuple[float, ...]
    spoken: str


def load_record(book: "Logbook", now: datetime, days: int, progress: Progress) -> TrackRecord | None:
    last = latest_reading(book, now, READING_KINDS)
    if last is None:
        return None
    start = period_start(last.time, days)
    entries = read_period(book, memory_start(start), last.time, None, lambda done: progress(READING_SHARE * done))
    return track_record(
        entries,
        start,
        last.time,
        book.insulins(),
        book.settings.thresholds,
        lambda done: progress(READING_SHARE + (1 - READING_SHARE) * done),
    )


def period(record: TrackRecord) -> str:
    first, last = min(record.times_min[0] + SLIVER_MIN, record.times_min[-1]), record.times_min[-1]
    return date_span(formatting.local_day(moment_at(first)), formatting.local_day(moment_at(last)))


def scored(record: TrackRecord) -> list[tuple[Horizon, HorizonScore]]:
    return [(horizon, horizon.score) for horizon in record.horizons.values() if horizon.score]


def ahead(minutes: int) -> str:
    return f"{minutes} minutes ahead" if minutes < 60 else f"{counted(minutes // 60, 'hour', 'hours')} ahead"


def error_amount(mgdl: float, unit: Unit) -> str:
    """One digit more than a reading has, or two bars of unlike length would share a label."""
    return f"{unit.from_mgdl(mgdl):.{2 if unit is Unit.MMOL else 1}f}"


def too_few(record: TrackRecord) -> str:
    most = max(horizon.checked for horizon in record.horizons.values())
    return (
        "A forecast can be checked only against a reading taken at the time it was for. "
        f"This period has {most} of those, and {LEAST_CHECKED} are needed. "
        "Importing a sensor's export is the quickest way to get them."
    )


def verdict(horizon: Horizon, score: HorizonScore, unit: Unit) -> str:
    said = (
        f"{ahead(horizon.minutes)}, your forecast was off by {error_amount(score.error_mgdl, unit)} {unit} on average"
    )
    ours, theirs = score.error_mgdl, score.no_change_error_mgdl
    if abs(ours - theirs) <= theirs * SAME_WITHIN_PERCENT / 100:
        return f"{said}. That is about the same as assuming no change."
    if ours > theirs:
        return f"{said}. Assuming no change would have done better."
    return f"{said}. That is {100 * (1 - ours / theirs):.0f} % less than assuming no change."


def error_figures(record: TrackRecord, unit: Unit) -> list[Figure]:
    longest = max(max(score.error_mgdl, score.no_change_error_mgdl) for _, score in scored(record)) or 1
    figures = []
    for horizon, score in scored(record):
        pair = score.error_mgdl, score.no_change_error_mgdl
        ours, theirs = (error_amount(mgdl, unit) for mgdl in pair)
        spoken = f"{ahead(horizon.minutes)}: the forecast was off by {ours} {unit}, and no change by {theirs}"
        figures.append(Figure(duration(horizon.minutes), (ours, theirs), tuple(m / longest for m in pair), spoken))
    return figures


def unchecked(record: TrackRecord) -> str:
    missing = [duration(horizon.minutes) for horizon in record.horizons.values() if not horizon.score]
    return f"Too few readings came {' or '.join(missing)} after another to check those forecasts." if missing else ""


def held_figures(record: TrackRecord) -> list[Figure]:
    return [
        Figure(
            duration(horizon.minutes),
            (f"{score.held_percent:.0f} %",),
            (score.held_percent / 100,),
            f"{ahead(horizon.minutes)}: the range held {score.held_percent:.0f} % of the time",
        )
        for horizon, score in scored(record)
    ]


def held_sentence(record: TrackRecord) -> str:
    held = [round(score.held_percent) for _, score in scored(record)]
    promise = "The likely range is meant to hold your glucose 8 times in 10"
    if min(held) < PROMISED_PERCENT - CLOSE_POINTS:
        return f"{promise}. For you it sometimes held less often, so allow for more than it shows."
    if fmean(held) > PROMISED_PERCENT + CLOSE_POINTS:
        return f"{promise}. For you it held more often, so it errs on the wide side."
    return f"{promise}, and for you it did about that."


def low_rows(lows: LowCount, low_mgdl: float, unit: Unit) -> list[ReportRow]:
    line = f"under {unit.rounded(low_mgdl)} {unit}"
    rows = [ReportRow("Lows", "none", f"There was no lasting low {line} to warn of.")]
    if lows.lows:
        rows = [
            ReportRow("Lows caught", f"{lows.caught} of {lows.lows}", f"A warning came before you went {line}."),
            ReportRow("Caught early", f"{lows.early} of {lows.lows}", "The warning came 15 minutes ahead or more."),
        ]
    if not lows.warnings:
        return [*rows, ReportRow("Warnings", "none")]
    why = "No low followed. A low that you headed off by eating counts here too."
    return [*rows, ReportRow("False warnings", f"{lows.false_warnings} of {lows.warnings}", why)]


def zone_sentence(horizon: Horizon, score: HorizonScore) -> str:
    zones = score.zones_percent
    close, off, worse = map(share, (zones["A"], zones["B"], zones["C"] + zones["D"] + zones["E"]))
    return (
        f"Of {horizon.checked:,} forecasts, {close} were close (A), {off} were off in a way that matters little (B), "
        f"and {worse} could have misled (C to E)."
    )
