"""One day's glucose, as both the small daily profiles and the daily log draw it."""

from collections.abc import Iterable

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.analysis.consensus import HIGH_MGDL, LOW_MGDL
from glucose_core.analysis.daily import Day
from glucose_core.analysis.pdf.page import FAINT, INK, MUTED, RANGE_COLOURS, TARGET_TINT, DayAxes, PdfPage, tint
from glucose_core.analysis.report_text import hour_label
from glucose_core.analysis.trace import LONGEST_STEP_MIN, Trace, clock_minute
from glucose_core.entries import READING_KINDS


def sensor_trace(day: Day) -> Trace:
    return Trace.of([entry for entry in day.entries if entry.kind == "cgm"])


def ceiling_mgdl(days: Iterable[Day]) -> float:
    """The top of a scale that all these days can share."""
    highest = max((entry.value for day in days for entry in day.entries if entry.kind in READING_KINDS), default=0)
    return float(np.clip(highest + 10, 310, 410))


def draw_backdrop(page: PdfPage, plot: DayAxes, every_hours: int) -> None:
    box = plot.box
    page.fill(plot.between(LOW_MGDL, HIGH_MGDL), TARGET_TINT)
    page.uprights(plot.x(np.arange(0, 1441, 60 * every_hours)), box.top, box.bottom, FAINT, 0.4)
    page.line([box.left, box.right, np.nan] * 2, [box.top] * 3 + [box.bottom] * 3, FAINT, 0.4)


def label_hours(page: PdfPage, plot: DayAxes) -> None:
    for hour in range(0, 25, 3):
        page.text(plot.x(60 * hour), plot.box.bottom + 9, hour_label(hour, page.clock_24h), 7.5, MUTED, align="center")


def _shade_beyond(page: PdfPage, x: Floats, y: Floats, edge: float, side: int, colour: str) -> None:
    """Fills between the line and `edge`, where the line is above (-1) or below (1) it."""
    past = side * (y - edge)
    before = np.flatnonzero(past[:-1] * past[1:] < 0)
    crossings = x[before] + (x[before + 1] - x[before]) * past[before] / (past[before] - past[before + 1])
    x, y = np.insert(x, before + 1, crossings), np.insert(y, before + 1, edge)
    page.area(x, np.where(side * (y - edge) >= 0, y, np.nan), np.full(len(x), edge), tint(colour, 0.85))


def draw_trace(page: PdfPage, plot: DayAxes, day: Day, width: float) -> None:
    """The line breaks at gaps and clock changes. Lone readings are dots, and finger sticks diamonds."""
    trace = sensor_trace(day)
    elapsed = np.diff(trace.times_min, prepend=-np.inf, append=np.inf)
    apart = (elapsed > LONGEST_STEP_MIN) | (np.abs(np.diff(trace.clock_min, prepend=0, append=0) - elapsed) > 1)
    breaks = np.flatnonzero(apart[:-1])
    x, y = (np.insert(values, breaks, np.nan) for values in (plot.x(trace.clock_min), plot.y(trace.mgdl)))
    _shade_beyond(page, x, y, float(plot.y(HIGH_MGDL)), -1, RANGE_COLOURS["high"])
    _shade_beyond(page, x, y, float(plot.y(LOW_MGDL)), 1, RANGE_COLOURS["low"])
    page.line(x, y, INK, width)
    alone = apart[:-1] & apart[1:]
    page.marks(plot.x(trace.clock_min[alone]), plot.y(trace.mgdl[alone]), INK, 3.2 * width)
    sticks = [entry for entry in day.entries if entry.kind == "fingerstick"]
    stick_x = plot.x([clock_minute(entry.time) for entry in sticks])
    page.marks(stick_x, plot.y([entry.value for entry in sticks]), INK, 4 * width, "D")
