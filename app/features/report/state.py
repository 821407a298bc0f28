"""What the Report screen shows, and its PDF."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from math import ceil, isnan
from typing import TYPE_CHECKING

from app.features.report.period import latest_reading, read_period
from app.shared import formatting
from app.shared.charts.drawing import XY, Band, Dots, Drawing, Layer, Line, Tone, zone
from glucose_core.analysis.consensus import HIGH_MGDL, LOW_MGDL, PROFILE_STEP_MIN, VERY_HIGH_MGDL, Profile
from glucose_core.analysis.report import REPORTED_KINDS, Report, build_report, period_start
from glucose_core.analysis.report_text import hour_label
from glucose_core.analysis.single_readings import ABOVE_RANGE_MGDL, FEWEST_FOR_A_MEAN, SingleReadings
from glucose_core.analysis.trace import clock_minute
from glucose_core.entries import LONGEST_SPAN_MIN
from glucose_core.i18n import _
from glucose_core.progress import Progress
from glucose_core.schedule import DAY_MIN
from glucose_core.settings import Settings

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

FLOOR_MGDL, LEAST_TOP_MGDL = 30, 280
SENSOR_GIVEN_UP = timedelta(days=7)


@dataclass(frozen=True)
class Pdf:
    file_name: str
    data: bytes
    remark: str  # empty unless the name could not be printed whole


def load_report(book: "Logbook", now: datetime, days: int, progress: Progress) -> Report | None:
    """The period ends at the last reading, so an import of last month has a report too."""
    end = _period_end(book, now)
    return _report_until(book, end, days, progress) if end else None


def load_period_before(book: "Logbook", report: Report, progress: Progress) -> Report:
    return _report_until(book, period_start(report.end, report.period_days), report.period_days, progress)


def _period_end(book: "Logbook", now: datetime) -> datetime | None:
    """A few finger sticks must not push a sensor's days out of the period, but a move to a meter does."""
    by_sensor = latest_reading(book, now, ["cgm"])
    by_meter = book.page(now + timedelta.resolution, FEWEST_FOR_A_MEAN, ["fingerstick"])
    if by_sensor is None:
        return by_meter[0].time if by_meter else None
    since = [entry.time for entry in by_meter if entry.time > by_sensor.time]
    return (
        since[0] if len(since) >= FEWEST_FOR_A_MEAN and since[0] - by_sensor.time > SENSOR_GIVEN_UP else by_sensor.time
    )


def _report_until(book: "Logbook", end: datetime, days: int, progress: Progress) -> Report:
    start = period_start(end, days) - timedelta(minutes=LONGEST_SPAN_MIN)  # what began earlier may still run
    return build_report(read_period(book, start, end, REPORTED_KINDS, progress), end, days)


def make_pdf(report: Report, name: str, settings: Settings, progress: Progress, before: Report | None = None) -> Pdf:
    from glucose_core.analysis.pdf import render_pdf
    from glucose_core.analysis.pdf.lettering import NO_FONT, printable_name

    data = render_pdf(report, name, settings.unit, before=before, clock_24h=settings.clock_24h, progress=progress)
    file_name = f"glucast-report-{report.end.date()}-{report.period_days}-days.pdf"
    return Pdf(file_name, data, "" if printable_name(name).complete else _(NO_FONT))


def profile_drawing(profile: Profile, settings: Settings) -> Drawing:
    top = max([LEAST_TOP_MGDL, *(10 * ceil(value / 10) for value in profile.mgdl[-1].tolist() if not isnan(value))])
    layers: list[Layer] = [zone((0, DAY_MIN), LOW_MGDL, HIGH_MGDL)]
    for p5, p25, median, p75, p95 in _stretches(profile):
        layers += [Band(p5, p95, opacity=0.16), Band(p25, p75, opacity=0.34), Line(median, width=3)]
    return _folded_day(layers, top, settings)


def single_readings_drawing(single: SingleReadings, settings: Settings) -> Drawing:
    top = max(LEAST_TOP_MGDL, 10 * ceil(max(entry.value for entry in single.entries) / 10 + 1))
    by_tone: dict[Tone, list[XY]] = {Tone.ACCENT: [], Tone.HIGH: [], Tone.LOW: []}
    for entry in single.entries:
        tone = Tone.LOW if entry.value < LOW_MGDL else Tone.HIGH if entry.value >= ABOVE_RANGE_MGDL else Tone.ACCENT
        by_tone[tone].append((clock_minute(entry.time), max(entry.value, FLOOR_MGDL)))
    dots = (Dots(tuple(points), tone, size=6, opacity=0.8) for tone, points in by_tone.items())
    return _folded_day([zone((0, DAY_MIN), LOW_MGDL, HIGH_MGDL), *dots], top, settings)


def _folded_day(layers: list[Layer], top: float, settings: Settings) -> Drawing:
    for mgdl, tone in ((LOW_MGDL, Tone.LOW), (HIGH_MGDL, Tone.HIGH)):
        layers.append(Line(((0, mgdl), (DAY_MIN, mgdl)), tone, width=1.2))
    hours = tuple((60.0 * hour, hour_label(hour, settings.clock_24h)) for hour in range(0, 24, 6))
    levels = tuple(
        (mgdl, settings.unit.rounded(mgdl)) for mgdl in (LOW_MGDL, HIGH_MGDL, VERY_HIGH_MGDL, 350) if mgdl <= top
    )
    return Drawing((0, DAY_MIN), (FLOOR_MGDL, top), hours, levels, tuple(layers))


def _stretches(profile: Profile) -> Iterator[list[tuple[XY, ...]]]:
    """The five curves over each stretch of the day that has readings."""
    columns = zip(profile.clock_min.tolist(), profile.mgdl.clip(FLOOR_MGDL).T.tolist(), strict=True)
    for empty, group in groupby(columns, key=lambda column: isnan(column[1][0])):
        if not empty:
            stretch = list(group)
            yield [tuple((minute, values[row]) for minute, values in stretch) for row in range(len(profile.mgdl))]


def _clock(clock_min: float, settings: Settings) -> str:
    return formatting.clock((datetime.min + timedelta(minutes=clock_min)).time(), settings)


def profile_at(profile: Profile, clock_min: float, settings: Settings) -> tuple[XY | None, str]:
    """The median at a time of day, and that time in words."""
    column = round(clock_min / PROFILE_STEP_MIN)
    minute, values = column * PROFILE_STEP_MIN, profile.mgdl[:, column].tolist()
    when = _clock(minute, settings)
    if isnan(values[0]):
        return None, _("At {time} there are no readings.", time=when)
    p25, median, p75 = map(settings.unit.rounded, values[1:4])
    text = _(
        "At {time} the median is {median} {unit}, and half of readings are from {lower} to {upper}.",
        time=when,
        median=median,
        unit=settings.unit,
        lower=p25,
        upper=p75,
    )
    return (minute, max(values[2], FLOOR_MGDL)), text


def describe_profile(profile: Profile, settings: Settings) -> str:
    known = [
        (mgdl, at)
        for mgdl, at in zip(profile.mgdl[2].tolist(), profile.clock_min.tolist(), strict=True)
        if not isnan(mgdl)
    ]
    lowest, highest = (
        f"{_clock(at, settings)} ({settings.unit.rounded(mgdl)} {settings.unit})"
        for mgdl, at in (min(known), max(known))
    )
    return _("The median is lowest at {lowest} and highest at {highest}.", lowest=lowest, highest=highest)
