"""The pages of someone who types their readings: a summary, then a logbook with a row for each day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from statistics import fmean
from typing import NamedTuple

from glucose_core.analysis import findings_text, report_text
from glucose_core.analysis.consensus import HIGH_MGDL, LOW_MGDL, VERY_HIGH_MGDL
from glucose_core.analysis.daily import Day
from glucose_core.analysis.pdf.day_pages import BASAL, BOLUS, CARBS
from glucose_core.analysis.pdf.page import (
    FAINT,
    INK,
    LEFT,
    MUTED,
    PANEL,
    RANGE_COLOURS,
    RIGHT,
    Box,
    DayAxes,
    PdfPage,
    tint,
)
from glucose_core.analysis.pdf.panels import DIVIDE, banner, panel, table
from glucose_core.analysis.pdf.traces import ceiling_mgdl, draw_backdrop, label_hours
from glucose_core.analysis.report import Report
from glucose_core.analysis.single_readings import ABOVE_RANGE_MGDL, SingleReadings
from glucose_core.analysis.trace import clock_minute
from glucose_core.entries import Entry
from glucose_core.i18n import _, ngettext
from glucose_core.i18n.formats import number, weekday_date

HOURS_PER_COLUMN = 3
COLUMNS = 24 // HOURS_PER_COLUMN
GRID_LEFT, GRID_RIGHT = LEFT + 56, RIGHT - 66
COLUMN_WIDTH = (GRID_RIGHT - GRID_LEFT) / COLUMNS
TOP, BOTTOM, LINE, PADDING = 122.0, 798.0, 9.5, 6.0
MOST_READINGS_IN_A_CELL = 8
AMOUNTS = {"carbs": CARBS, "bolus": BOLUS, "basal_dose": BASAL}


class LogbookDay(NamedTuple):
    day: Day
    readings: list[Entry]  # the single ones

    @property
    def height(self) -> float:
        cells = (
            min(len(self.readings_in(at)), MOST_READINGS_IN_A_CELL + 1) + len(self.amounts_in(at))
            for at in range(COLUMNS)
        )
        totals = bool(self.readings) + sum(
            it is not None for it in (self.day.carbs_g, self.day.bolus_u, self.day.basal_u)
        )
        return PADDING + LINE * max(1, totals, *cells)

    def readings_in(self, column: int) -> list[Entry]:
        return [entry for entry in self.readings if entry.time.hour // HOURS_PER_COLUMN == column]

    def amounts_in(self, column: int) -> dict[str, float]:
        own = [entry for entry in self.day.entries if entry.time.hour // HOURS_PER_COLUMN == column]
        return {kind: total for kind in AMOUNTS if (total := sum(entry.value for entry in own if entry.kind == kind))}


def draw_summary(page: PdfPage, report: Report, single: SingleReadings) -> None:
    banner(page, findings_text.not_from_a_sensor(single))
    readings = panel(page, Box(LEFT, 94, DIVIDE - 6, 300), _("Single readings"))
    table(page, readings, findings_text.single_reading_rows(single, page.unit), 36)
    table(
        page,
        panel(page, Box(DIVIDE + 6, 94, RIGHT, 300), _("Insulin and carbs"), _("daily mean")),
        report_text.insulin_rows(report),
        36,
    )
    box = panel(page, Box(LEFT, 308, RIGHT, 620), _("Readings by time of day"), _("all days folded onto one"))
    plot = DayAxes(Box(box.left + 22, box.top + 6, box.right - 12, box.bottom - 18), ceiling_mgdl(report.days), 20)
    draw_backdrop(page, plot, 3)
    for mgdl in (LOW_MGDL, HIGH_MGDL, VERY_HIGH_MGDL):
        page.text(plot.box.left - 5, plot.y(mgdl), page.unit.rounded(mgdl), 7.5, MUTED, align="right")
    page.text(plot.box.left - 5, plot.box.top + 4, str(page.unit), 6, MUTED, align="right")
    label_hours(page, plot)
    for key in ("in_range", "very_high", "low"):
        some = [entry for entry in single.entries if _range_of(entry) == key]
        x, y = plot.x([clock_minute(entry.time) for entry in some]), plot.y([entry.value for entry in some])
        page.marks(x, y, RANGE_COLOURS[key], 4.5)


def _range_of(reading: Entry) -> str:
    """A key of the colours. The yellow of "high" is too pale for a dot."""
    return "low" if reading.value < LOW_MGDL else "very_high" if reading.value >= ABOVE_RANGE_MGDL else "in_range"


def paginate(days: Sequence[Day], single: SingleReadings) -> Iterator[list[LogbookDay]]:
    by_date: dict[date, list[Entry]] = defaultdict(list)
    for entry in single.entries:
        by_date[entry.time.date()].append(entry)
    rows: list[LogbookDay] = []
    used = 0.0
    for row in (LogbookDay(day, by_date[day.date]) for day in days if day.entries):
        if TOP + used + row.height > BOTTOM:
            yield rows
            rows, used = [], 0.0
        rows.append(row)
        used += row.height
    yield rows


def draw(page: PdfPage, rows: Sequence[LogbookDay]) -> None:
    banner(page, _("Not from a sensor: each reading was typed or came from a meter. Amounts in one cell are added up."))
    page.legend(
        GRID_LEFT,
        97,
        [
            (_("Carbs, g"), CARBS, "s"),
            (_("Bolus, U"), BOLUS, "s"),
            (_("Long-acting, U"), BASAL, "s"),
            (_("Low"), tint(RANGE_COLOURS["low"], 0.4), "s"),
            (_("High"), tint(RANGE_COLOURS["high"], 0.6), "s"),
        ],
    )
    page.fill(Box(LEFT, TOP - 16, RIGHT, TOP), PANEL)
    for column in range(COLUMNS):
        label = report_text.hour_label(column * HOURS_PER_COLUMN, page.clock_24h)
        page.text(GRID_LEFT + column * COLUMN_WIDTH + 3, TOP - 8, label, 7, MUTED)
    page.text(GRID_RIGHT + 4, TOP - 8, _("Whole day"), 7, MUTED, width=RIGHT - GRID_RIGHT - 6)
    top = TOP
    for row in rows:
        page.text(LEFT, top + PADDING + 2, weekday_date(row.day.date), 7.5, bold=True, width=GRID_LEFT - LEFT - 3)
        for column in range(COLUMNS):
            _cell(
                page,
                GRID_LEFT + column * COLUMN_WIDTH,
                top + PADDING + 2,
                row.readings_in(column),
                row.amounts_in(column),
            )
        _totals(page, top + PADDING + 2, row)
        top += row.height
        page.line([LEFT, RIGHT], [top] * 2, FAINT)
    page.uprights([GRID_LEFT + column * COLUMN_WIDTH for column in range(COLUMNS + 1)], TOP, top, FAINT, 0.4)


def _cell(page: PdfPage, left: float, y: float, readings: Sequence[Entry], amounts: dict[str, float]) -> None:
    """Of too many readings, the lowest and the highest are kept."""
    right, by_value, half = (
        left + COLUMN_WIDTH - 3,
        sorted(readings, key=lambda entry: entry.value),
        MOST_READINGS_IN_A_CELL // 2,
    )
    hidden = by_value[half:-half]
    for entry in (entry for entry in readings if not any(entry is other for other in hidden)):
        if (key := _range_of(entry)) != "in_range":
            colour = tint(RANGE_COLOURS["low" if key == "low" else "high"], 0.3)
            page.fill(Box(left + 1, y - LINE / 2 + 0.3, right + 2, y + LINE / 2 - 0.3), colour)
        page.text(left + 3, y, report_text.clock_time(entry.time, page.clock_24h), 5.8, MUTED)
        page.text(right, y, page.unit.rounded(entry.value), 7.5, INK, bold=True, align="right")
        y += LINE
    if hidden:
        page.text(right, y, ngettext("{count} more", "{count} more", len(hidden)), 6, MUTED, align="right", width=44)
        y += LINE
    for kind, total in amounts.items():
        text = (
            report_text.grams(total)
            if kind == "carbs"
            else _("{number} U", number=number(total, 1 if total >= 1 else 2))
        )
        if kind == "basal_dose":  # told from a bolus also in black and white
            page.fill(Box(right - 29, y - LINE / 2 + 0.4, right + 2, y + LINE / 2 - 0.4), BASAL, 2)
        page.text(right, y, text, 7, "#FFFFFF" if kind == "basal_dose" else AMOUNTS[kind], align="right")
        y += LINE


def _totals(page: PdfPage, y: float, row: LogbookDay) -> None:
    mean_mgdl = fmean(entry.value for entry in row.readings) if row.readings else None
    for label, total, write, colour in (
        (_("Average"), mean_mgdl, page.unit.rounded, INK),
        (_("Carbs"), row.day.carbs_g, report_text.grams, CARBS),
        (_("Bolus"), row.day.bolus_u, report_text.units, BOLUS),
        (_("Basal"), row.day.basal_u, report_text.units, BASAL),
    ):
        if total is not None:
            page.text(GRID_RIGHT + 4, y, label, 6.3, MUTED, width=33)
            page.text(RIGHT, y, write(total), 7, colour, bold=True, align="right")
            y += LINE
