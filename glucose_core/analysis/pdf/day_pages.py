"""The daily log: five days to a page, each day's glucose above its carbs, boluses and basal."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from glucose_core.analysis import report_text
from glucose_core.analysis.consensus import HIGH_MGDL, LOW_MGDL, VERY_HIGH_MGDL, time_in_ranges
from glucose_core.analysis.daily import Day
from glucose_core.analysis.pdf.page import ACCENT, FAINT, INK, LEFT, MUTED, PANEL, RIGHT, Box, DayAxes, PdfPage, tint
from glucose_core.analysis.pdf.traces import ceiling_mgdl, draw_backdrop, draw_trace, sensor_trace
from glucose_core.analysis.trace import clock_minute
from glucose_core.entries import Entry
from glucose_core.i18n import _, localised
from glucose_core.i18n.formats import number, percent, weekday_date

DAYS_PER_PAGE = 5
TOP, PITCH = 98.0, 141.0
PLOT_LEFT = LEFT + 108
LABEL_ROOM_MIN = 55  # amounts closer together than this share one label
SUMMED_UP_FROM_MIN = 0.7 * 1440  # with fewer readings, a day's mean would mislead
CARBS, BOLUS, BASAL = "#8A5A1E", "#2B5FB3", ACCENT


def paginate(days: Sequence[Day]) -> list[list[Day]]:
    logged = [day for day in days if day.entries]
    return [logged[first : first + DAYS_PER_PAGE] for first in range(0, len(logged), DAYS_PER_PAGE)]


def draw(page: PdfPage, days: Sequence[Day], all_days: Sequence[Day]) -> None:
    """Glucose and basal rates are drawn to one scale over `all_days`."""
    top_bolus_u = max((entry.value for day in days for entry in _of_kind(day, "bolus")), default=0) or 1
    top_rate_u_per_h = max((rate.u_per_h for day in all_days for rate in day.rates), default=0) or 1
    ceiling = ceiling_mgdl(all_days)
    _legend(page)
    for index, day in enumerate(days):
        top = TOP + index * PITCH
        glucose = DayAxes(Box(PLOT_LEFT, top, RIGHT, top + 84), ceiling, 20)
        if index == 0:
            for hour in range(0, 24, 3):
                page.text(
                    glucose.x(60 * hour),
                    top - 7,
                    report_text.hour_label(hour, page.clock_24h),
                    7,
                    MUTED,
                    align="center",
                )
        _totals(page, top, day)
        page.uprights(glucose.x(np.arange(0, 1441, 180)), top, top + 133, PANEL, 0.4)
        draw_backdrop(page, glucose, 3)
        for mgdl in (LOW_MGDL, HIGH_MGDL, VERY_HIGH_MGDL):
            page.text(PLOT_LEFT - 4, glucose.y(mgdl), page.unit.rounded(mgdl), 6.5, MUTED, align="right")
        draw_trace(page, glucose, day, 0.9)
        for minute, grams in _labelled(_of_kind(day, "carbs")):
            x = float(glucose.x(minute))
            page.fill(Box(x - 7.5, top + 87, x + 7.5, top + 96), tint(CARBS, 0.16), 4)
            page.text(x, top + 91.5, f"{grams:.0f}", 6.5, CARBS, bold=True, align="center")
        _basal(page, DayAxes(Box(PLOT_LEFT, top + 120, RIGHT, top + 133), top_rate_u_per_h), day)
        _boluses(page, DayAxes(Box(PLOT_LEFT, top + 99, RIGHT, top + 117), top_bolus_u), day)


def _of_kind(day: Day, kind: str) -> list[Entry]:
    return [entry for entry in day.entries if entry.kind == kind and entry.value > 0]


def _labelled(entries: Sequence[Entry]) -> Iterator[tuple[float, float]]:
    """The clock minute and sum of each group of entries too close to label apart."""
    groups: list[list[Entry]] = []
    for entry in sorted(entries, key=lambda entry: clock_minute(entry.time)):
        if groups and clock_minute(entry.time) - clock_minute(groups[-1][0].time) < LABEL_ROOM_MIN:
            groups[-1].append(entry)
        else:
            groups.append([entry])
    return ((clock_minute(group[0].time), sum(entry.value for entry in group)) for group in groups)


def _legend(page: PdfPage) -> None:
    items = [
        (_("Carbs, g"), CARBS, "o"),
        (_("Bolus, U"), BOLUS, "s"),
        (_("Basal rate, or long-acting U"), BASAL, "s"),
        (_("Finger stick"), INK, "D"),
    ]
    end = page.legend(LEFT, 75, items)
    page.text(RIGHT, 75, _("Amounts close together are added up"), 7, MUTED, align="right", width=max(RIGHT - end, 60))


def _totals(page: PdfPage, top: float, day: Day) -> None:
    def row(y: float, label: str, value: str, colour: str = INK) -> None:
        page.text(LEFT, top + y, label, 7, MUTED, width=48)
        page.text(LEFT + 80, top + y, value, 7.5, colour, bold=True, align="right")

    page.line([LEFT, PLOT_LEFT], [top] * 2, FAINT, 0.4)
    page.text(LEFT, top + 9, weekday_date(day.date), 9.5, bold=True)
    if not day.whole:
        page.text(LEFT, top + 20, _("part of the day"), 6.5, MUTED)
    trace = sensor_trace(day)
    if trace.covered_min >= SUMMED_UP_FROM_MIN:
        row(36, _("Mean"), page.unit.rounded(trace.average(trace.mgdl)))
        row(49, _("In range"), percent(time_in_ranges(trace).in_range))
    for lane, label, total, write, colour in (
        (91.5, _("Carbs"), day.carbs_g, report_text.grams, CARBS),
        (109, _("Bolus"), day.bolus_u, report_text.units, BOLUS),
        (127, _("Basal"), day.basal_u, report_text.units, BASAL),
    ):
        row(lane, label, "–" if total is None else write(total), colour)


def _boluses(page: PdfPage, plot: DayAxes, day: Day) -> None:
    boluses, floor = _of_kind(day, "bolus"), plot.box.bottom
    bars = DayAxes(plot.box._replace(top=plot.box.top + 7), plot.ceiling)
    for entry in boluses:
        if entry.minutes:
            start = clock_minute(entry.time)
            page.line(plot.x([start, min(start + entry.minutes, 1440)]), [floor - 0.6] * 2, BOLUS, 1.2)
    tops = np.minimum(bars.y([entry.value for entry in boluses]), floor - 1.2)
    page.uprights(plot.x([clock_minute(entry.time) for entry in boluses]), tops, floor, BOLUS, 1.6)
    for minute, units in _labelled(boluses):
        page.text(
            plot.x(minute),
            plot.box.top + 2.5,
            localised(f"{round(units, 1 if units >= 1 else 2):g}"),
            6.5,
            BOLUS,
            bold=True,
            align="center",
        )


def _basal(page: PdfPage, plot: DayAxes, day: Day) -> None:
    def minute(time: datetime) -> float:
        return (time.date() - day.date).days * 1440 + clock_minute(time)

    if day.rates:
        x = plot.x([minute(time) for rate in day.rates for time in (rate.start, rate.end)])
        y = plot.y(np.repeat([rate.u_per_h for rate in day.rates], 2))
        page.area(x, y, np.full(len(x), plot.box.bottom), tint(BASAL, 0.2))
        page.line(x, y, BASAL, 0.5)
        page.text(plot.box.left - 4, plot.box.top + 2, number(plot.ceiling, 1), 5.5, MUTED, align="right")
        page.text(plot.box.left - 4, plot.box.top + 9, _("U/h"), 5.5, MUTED, align="right")
    for at, units in _labelled(_of_kind(day, "basal_dose")):
        middle = float(plot.x(at))
        page.fill(Box(middle - 8, plot.box.top + 1, middle + 8, plot.box.bottom - 1), BASAL, 2)
        page.text(
            middle, plot.box.top + 6.5, localised(f"{round(units, 1):g}"), 6.5, "#FFFFFF", bold=True, align="center"
        )
