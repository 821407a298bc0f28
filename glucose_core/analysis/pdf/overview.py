"""The first page: time in ranges and metrics side by side, the ambulatory glucose profile, the daily profiles."""

from itertools import pairwise

import numpy as np

from glucose_core.analysis import report_text
from glucose_core.analysis.consensus import (
    HIGH_MGDL,
    LOW_MGDL,
    PERCENTILES,
    VERY_HIGH_MGDL,
    VERY_LOW_MGDL,
    Profile,
    Ranges,
)
from glucose_core.analysis.daily import Day
from glucose_core.analysis.pdf.page import (
    FAINT,
    INK,
    LEFT,
    MUTED,
    RANGE_COLOURS,
    RIGHT,
    Box,
    DayAxes,
    PdfPage,
    tint,
)
from glucose_core.analysis.pdf.panels import DIVIDE, banner, panel, table
from glucose_core.analysis.pdf.traces import ceiling_mgdl, draw_backdrop, draw_trace, label_hours
from glucose_core.analysis.report import Report
from glucose_core.analysis.report_text import ReportRow
from glucose_core.i18n import _, ngettext
from glucose_core.i18n.formats import percent, weekday_date

PROFILE_DAYS = 14


def draw(page: PdfPage, report: Report) -> None:
    top = 76.0
    if caution := report_text.caution(report):
        banner(page, caution)
        top = 94.0
    glucose = report.glucose
    ranges = panel(page, Box(LEFT, top, DIVIDE - 6, 262), _("Time in ranges"), _("goals for most adults with diabetes"))
    metrics = panel(page, Box(DIVIDE + 6, top, RIGHT, 262), _("Glucose metrics"))
    table(page, metrics, report_text.glucose_rows(report, page.unit), (metrics.bottom - metrics.top) / 4)
    about = _("all days folded onto one: median, middle 50 % and middle 90 %")
    profile = panel(page, Box(LEFT, 270, RIGHT, 536), _("Ambulatory glucose profile (AGP)"), about)
    insulin = panel(page, Box(LEFT, 544, DIVIDE - 6, 612), _("Insulin and carbs"), _("daily mean"))
    _tiles(page, insulin, report_text.insulin_rows(report))
    lows = panel(page, Box(DIVIDE + 6, 544, RIGHT, 612), _("Low events"), _("15 minutes or more"))
    if glucose:
        _ranges(page, ranges, glucose.ranges)
        _profile(page, profile, glucose.profile)
        _tiles(page, lows, report_text.low_rows(glucose, page.unit))
    else:
        for box in (ranges, profile, lows):
            middle = (box.left + box.right) / 2, (box.top + box.bottom) / 2
            page.text(*middle, _("Withheld: too little data"), 9, MUTED, align="center")
    days, about = report.days[-PROFILE_DAYS:], _("midnight to midnight")
    if report.period_days > len(days):
        about = ngettext(
            "midnight to midnight; the last {count} day", "midnight to midnight; the last {count} days", len(days)
        )
    _daily_profiles(page, panel(page, Box(LEFT, 620, RIGHT, 798), _("Daily glucose profiles"), about), days)


def _tiles(page: PdfPage, box: Box, rows: list[ReportRow]) -> None:
    room = (box.right + 4 - box.left) / len(rows) - 4
    for left, row in zip(np.linspace(box.left, box.right + 4, len(rows), endpoint=False), rows, strict=True):
        page.text(left, box.top + 5, row.label, 7.5, width=room)
        page.text(left, box.top + 19, row.value, 12 if row.value[0].isdigit() else 9, bold=True, width=room)
        for index, line in enumerate(row.note.replace(", ", ",\n").splitlines()):
            page.text(left, box.top + 32 + 7.5 * index, line, 6.3, MUTED, width=room)


def _ranges(page: PdfPage, box: Box, ranges: Ranges) -> None:
    rows = report_text.range_rows(ranges, page.unit)
    height = box.bottom - box.top - 4
    shares = np.array([max(row.percent, 1.2) if row.percent else 0 for row in rows])  # a rare low stays visible
    edges = box.top + 2 + height * np.append(0, np.cumsum(shares)) / shares.sum()
    middles = box.top + 2 + height * np.array([0.08, 0.25, 0.5, 0.75, 0.92])
    for row, (top, bottom), middle in zip(rows, pairwise(edges), middles, strict=True):
        colour = RANGE_COLOURS[row.key]
        if row.percent:
            page.fill(Box(box.left, top + 0.3, box.left + 30, bottom - 0.3), colour)
        page.marks([box.left + 43], [middle - 4.5], colour, 6)
        page.text(box.left + 51, middle - 4.5, row.label, 9, bold=True, width=78)
        page.text(box.left + 51, middle + 6, row.limits, 7, MUTED, width=66)
        page.text(box.left + 180, middle - 5, row.share, 12 if row.key == "in_range" else 10, bold=True, align="right")
        page.text(
            box.left + 180, middle + 6, _("{duration} a day", duration=row.per_day), 7, MUTED, align="right", width=61
        )
    above, below = report_text.joint_share(rows[0], rows[1]), report_text.joint_share(rows[3], rows[4])
    room = box.right + 8 - (box.left + 198)
    for first, label, goals in (
        (0, _("{share} above", share=above), (_("Goal: under 25 %"), _("Very high: under 5 %"))),
        (3, _("{share} below", share=below), (_("Goal: under 4 %"), _("Very low: under 1 %"))),
    ):
        top, bottom, x = middles[first] - 9, middles[first + 1] + 9, box.left + 192
        page.line([x - 4, x, x, x - 4], [top, top, bottom, bottom], MUTED)
        page.text(x + 6, (top + bottom) / 2 - 10, label, 9, bold=True, width=room)
        for index, goal in enumerate(goals):
            page.text(x + 6, (top + bottom) / 2 + 2 + 9 * index, goal, 7, MUTED, width=room)
    page.text(box.left + 198, middles[2] - 4, _("Goal: over 70 %"), 7, MUTED, width=room)


def _profile(page: PdfPage, box: Box, profile: Profile) -> None:
    ceiling = 350 if np.nanmax(profile.mgdl) <= 350 else 400
    plot = DayAxes(Box(box.left + 22, box.top + 6, box.right - 22, box.bottom - 18), ceiling)
    draw_backdrop(page, plot, 3)
    x, y = plot.x(profile.clock_min), plot.y(profile.mgdl)
    edges = (0, VERY_LOW_MGDL, LOW_MGDL, HIGH_MGDL, VERY_HIGH_MGDL, ceiling)
    for colour, (low, high) in zip(RANGE_COLOURS.values(), pairwise(edges), strict=True):
        page.area(x, y[4], y[0], tint(colour, 0.3), plot.between(low, high))
        page.area(x, y[3], y[1], tint(colour, 0.68), plot.between(low, high))
    for mgdl in edges[1:]:
        target = mgdl in (LOW_MGDL, HIGH_MGDL)
        colour = RANGE_COLOURS["in_range"] if target else FAINT
        page.line([plot.box.left, plot.box.right], [plot.y(mgdl)] * 2, colour, 1 if target else 0.4)
        page.text(
            plot.box.left - 5,
            plot.y(mgdl),
            page.unit.rounded(mgdl),
            7.5,
            INK if target else MUTED,
            bold=target,
            align="right",
        )
    page.text(plot.box.left - 5, plot.box.top + 10, str(page.unit), 6, MUTED, align="right")
    page.line(x, y[2], INK, 1.8)
    label_hours(page, plot)
    ends = y[:, np.flatnonzero(~np.isnan(y[2]))[-1]]
    for outwards in (1, 2):  # labels move away from the median until they do not touch
        ends[2 - outwards] = max(ends[2 - outwards], ends[3 - outwards] + 8)
        ends[2 + outwards] = min(ends[2 + outwards], ends[1 + outwards] - 8)
    for percentile, at in zip(PERCENTILES, ends, strict=True):
        page.text(
            plot.box.right + 4, at, percent(percentile), 7, INK if percentile == 50 else MUTED, bold=percentile == 50
        )


def _daily_profiles(page: PdfPage, box: Box, days: list[Day]) -> None:
    left, pitch = box.left + 22, (box.bottom - box.top) / 2
    width, ceiling = (box.right - left) / 7, ceiling_mgdl(days)
    for index, day in enumerate(days):
        row, column = divmod(index, 7)
        top = box.top + row * pitch + 11
        plot = DayAxes(Box(left + column * width, top, left + (column + 1) * width - 3, top + pitch - 17), ceiling, 20)
        page.text(plot.box.left, top - 6, weekday_date(day.date), 7, width=width - 3)
        draw_backdrop(page, plot, 12)
        draw_trace(page, plot, day, 0.55)
        for mgdl in (LOW_MGDL, HIGH_MGDL) if column == 0 else ():
            page.text(left - 5, plot.y(mgdl), page.unit.rounded(mgdl), 6.5, MUTED, align="right")
