"""The clinic report as a PDF. Importing this loads matplotlib."""

from collections.abc import Callable, Sequence
from functools import partial
from io import BytesIO
from threading import Lock
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_pdf import PdfPages

from glucose_core.analysis import report_text
from glucose_core.analysis.daily import Day
from glucose_core.analysis.pdf import day_pages, findings, logbook, overview
from glucose_core.analysis.pdf.lettering import Name, printable_name
from glucose_core.analysis.pdf.page import FAINT, HEIGHT, LEFT, MUTED, RIGHT, PdfPage
from glucose_core.analysis.report import Report
from glucose_core.analysis.single_readings import SingleReadings
from glucose_core.i18n import _
from glucose_core.progress import Progress, unheeded
from glucose_core.units import Unit

_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42}  # TrueType, so that the text can be searched and copied
_DRAWING = Lock()  # matplotlib's settings and fonts are shared by all threads


Sheet = tuple[str, Callable[[PdfPage], None]]  # a page's title, and what draws it


def render_pdf(
    report: Report,
    name: str,
    unit: Unit,
    *,
    before: Report | None = None,
    clock_24h: bool = True,
    progress: Progress = unheeded,
) -> bytes:
    """A4 pages: a summary, every day on which anything was logged, and the findings. `before` is the period before."""
    sheets = _typed_sheets(report, report.single) if report.single else _sensor_sheets(report)
    if findings.has_content(report, before, unit):
        sheets.append((_("Changes and lows"), partial(findings.draw, report=report, before=before)))
    file = BytesIO()
    about = {"Title": " ".join(f"{_('Glucose report')} {name}".split()), "Creator": "Glucast"}  # not translated
    with _DRAWING, matplotlib.style.context(["default", _SETTINGS]), PdfPages(file, metadata=about) as pdf:
        printed = printable_name(name)
        for number, (title, draw) in enumerate(sheets, 1):
            page = PdfPage(unit, clock_24h)
            _frame(page, report, printed, title)
            count = _("Page {number} of {total}", number=number, total=len(sheets))
            page.text(RIGHT, HEIGHT - 26, count, 7, MUTED, align="right")
            draw(page)
            pdf.savefig(page.figure)
            progress(number / len(sheets))
    return file.getvalue()


def _sensor_sheets(report: Report) -> list[Sheet]:
    return [(_("Glucose report"), partial(overview.draw, report=report)), *_daily_log(report.days, report)]


def _typed_sheets(report: Report, single: SingleReadings) -> list[Sheet]:
    """A day that also has a short run of a sensor gets its trace after the logbook."""
    in_the_logbook = set(single.entries)
    with_runs = [day for day in report.days if any(it.kind == "cgm" and it not in in_the_logbook for it in day.entries)]
    return [
        (_("Glucose report"), partial(logbook.draw_summary, report=report, single=single)),
        *((_("Logbook"), partial(logbook.draw, rows=rows)) for rows in logbook.paginate(report.days, single)),
        *_daily_log(with_runs, report),
    ]


def _daily_log(days: Sequence[Day], report: Report) -> list[Sheet]:
    return [
        (_("Daily log"), partial(day_pages.draw, days=some, all_days=report.days)) for some in day_pages.paginate(days)
    ]


def _frame(page: PdfPage, report: Report, name: Name, title: str) -> None:
    page.text(LEFT, 42, title, 18, bold=True)
    period = f"{report_text.period(report)}  ·  {report_text.day_count(report.period_days)}  ·  {page.unit}"
    page.text(LEFT, 59, period, 9, MUTED)
    page.name(RIGHT, 42, name, 13, width=RIGHT - LEFT - page.width_of(title, 18, bold=True) - 24)
    page.line([LEFT, RIGHT], [HEIGHT - 36] * 2, FAINT)
    notice = _("Made by Glucast from the data entered or imported. Glucast is not a medical device.")
    page.text(LEFT, HEIGHT - 26, notice, 7, MUTED, width=RIGHT - LEFT - 70)
