"""A person's track record, loaded and put into plain sentences."""

from dataclasses import dataclass
from datetime import datetime
from functools import reduce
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
from glucose_core.i18n import _, ngettext, pgettext
from glucose_core.i18n.formats import number, percent
from glucose_core.progress import Progress
from glucose_core.units import Unit
from glucose_core.words import duration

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
    # Translators: how far ahead a forecast looks. It heads a sentence or a label, as {ahead}.
    if minutes < 60:
        return ngettext("{count} minute ahead", "{count} minutes ahead", minutes)
    return ngettext("{count} hour ahead", "{count} hours ahead", minutes // 60)


def error_amount(mgdl: float, unit: Unit) -> str:
    """One digit more than a reading has, or two bars of unlike length would share a label."""
    return number(unit.from_mgdl(mgdl), 2 if unit is Unit.MMOL else 1)


def too_few(record: TrackRecord) -> str:
    return _(
        "A forecast can be checked only against a reading taken at the time it was for. "
        "This period has {most} of those, and {least} are needed. "
        "Importing a sensor's export is the quickest way to get them.",
        most=max(horizon.checked for horizon in record.horizons.values()),
        least=LEAST_CHECKED,
    )


def verdict(horizon: Horizon, score: HorizonScore, unit: Unit) -> str:
    ours, theirs = score.error_mgdl, score.no_change_error_mgdl
    said = _(
        "{ahead}, your forecast was off by {error} {unit} on average.",
        ahead=ahead(horizon.minutes),
        error=error_amount(ours, unit),
        unit=unit,
    )
    if abs(ours - theirs) <= theirs * SAME_WITHIN_PERCENT / 100:
        compared = _("That is about the same as assuming no change.")
    elif ours > theirs:
        compared = _("Assuming no change would have done better.")
    else:
        compared = _("That is {share} less than assuming no change.", share=percent(100 * (1 - ours / theirs)))
    return f"{said} {compared}"


def error_figures(record: TrackRecord, unit: Unit) -> list[Figure]:
    longest = max(max(score.error_mgdl, score.no_change_error_mgdl) for _horizon, score in scored(record)) or 1
    figures = []
    for horizon, score in scored(record):
        pair = score.error_mgdl, score.no_change_error_mgdl
        ours, theirs = (error_amount(mgdl, unit) for mgdl in pair)
        spoken = _(
            "{ahead}: the forecast was off by {error} {unit}, and no change by {other_error}",
            ahead=ahead(horizon.minutes),
            error=ours,
            unit=unit,
            other_error=theirs,
        )
        figures.append(Figure(duration(horizon.minutes), (ours, theirs), tuple(m / longest for m in pair), spoken))
    return figures


def unchecked(record: TrackRecord) -> str:
    missing = [duration(horizon.minutes) for horizon in record.horizons.values() if not horizon.score]
    if not missing:
        return ""
    # Translators: {spans} is one or more durations, joined by the next message.
    spans = reduce(lambda first, second: _("{first} or {second}", first=first, second=second), missing)
    return _("Too few readings came {spans} after another to check those forecasts.", spans=spans)


def held_figures(record: TrackRecord) -> list[Figure]:
    return [
        Figure(
            duration(horizon.minutes),
            (percent(score.held_percent),),
            (score.held_percent / 100,),
            _(
                "{ahead}: the range held {share} of the time",
                ahead=ahead(horizon.minutes),
                share=percent(score.held_percent),
            ),
        )
        for horizon, score in scored(record)
    ]


def held_sentence(record: TrackRecord) -> str:
    held = [round(score.held_percent) for _horizon, score in scored(record)]
    if min(held) < PROMISED_PERCENT - CLOSE_POINTS:
        return _(
            "The likely range is meant to hold your glucose 8 times in 10. "
            "For you it sometimes held less often, so allow for more than it shows."
        )
    if fmean(held) > PROMISED_PERCENT + CLOSE_POINTS:
        return _(
            "The likely range is meant to hold your glucose 8 times in 10. "
            "For you it held more often, so it errs on the wide side."
        )
    return _("The likely range is meant to hold your glucose 8 times in 10, and for you it did about that.")


def part_of(part: int, whole: int) -> str:
    return _("{part} of {whole}", part=number(part, grouped=True), whole=number(whole, grouped=True))


def low_rows(lows: LowCount, low_mgdl: float, unit: Unit) -> list[ReportRow]:
    level = unit.rounded(low_mgdl)
    if lows.lows:
        before = _("A warning came before you went under {level} {unit}.", level=level, unit=unit)
        rows = [
            ReportRow(_("Lows caught"), part_of(lows.caught, lows.lows), before),
            ReportRow(
                _("Caught early"), part_of(lows.early, lows.lows), _("The warning came 15 minutes ahead or more.")
            ),
        ]
    else:
        no_low = _("There was no lasting low under {level} {unit} to warn of.", level=level, unit=unit)
        rows = [ReportRow(_("Lows"), pgettext("number of lows", "none"), no_low)]
    if not lows.warnings:
        return [*rows, ReportRow(_("Warnings"), pgettext("number of warnings", "none"))]
    why = _("No low followed. A low that you headed off by eating counts here too.")
    return [*rows, ReportRow(_("False warnings"), part_of(lows.false_warnings, lows.warnings), why)]


def zone_sentence(horizon: Horizon, score: HorizonScore) -> str:
    zones = score.zones_percent
    return _(
        "Of {count} forecasts, {close} were close (A), {off} were off in a way that matters little (B), "
        "and {worse} could have misled (C to E).",
        count=number(horizon.checked, grouped=True),
        close=share(zones["A"]),
        off=share(zones["B"]),
        worse=share(zones["C"] + zones["D"] + zones["E"]),
    )
