"""The clinic report as a PDF. Importing this loads matplotlib."""

from io import BytesIO
from threading import Lock
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_pdf import PdfPages

from glucose_core.analysis import report_text
from glucose_core.analysis.pdf import day_pages, overview
from glucose_core.analysis.pdf.lettering import Name, printable_name
from glucose_core.analysis.pdf.page import FAINT, HEIGHT, LEFT, MUTED, RIGHT, PdfPage
from glucose_core.analysis.report import Report
from glucose_core.progress import Progress, unheeded
from glucose_core.units import Unit
from glucose_core.words import counted

_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42}  # TrueType, so that the text can be searched and copied
_DRAWING = Lock()  # matplotlib's settings and fonts are shared by all threads


def render_pdf(
    report: Report, name: str, unit: Unit, *, clock_24h: bool = True, progress: Progress = unheeded
) -> bytes:
    """An A4 page in the standard AGP arrangement, then a trace of every day on which anything was logged."""
    sheets = day_pages.paginate(report.days)
    file = BytesIO()
    about = {"Title": " ".join(f"Glucose report {name}".split()), "Creator": "Glucast"}
    with _DRAWING, matplotlib.style.context(["default", _SETTINGS]), PdfPages(file, metadata=about) as pdf:
        printed = printable_name(name)
        for number in range(len(sheets) + 1):
            page = PdfPage(unit, clock_24h)
            _frame(page, report, printed, "Daily log" if number else "Glucose report")
            page.text(RIGHT, HEIGHT - 26, f"Page {number + 1} of {len(sheets) + 1}", 7, MUTED, align="right")
            if number:
                day_pages.draw(page, sheets[number - 1], report.days)
            else:
                overview.draw(page, report)
            pdf.savefig(page.figure)
            progress((number + 1) / (len(sheets) + 1))
    return file.getvalue()


def _frame(page: PdfPage, report: Report, name: Name, title: str) -> None:
    page.text(LEFT, 42, title, 18, bold=True)
    period = f"{report_text.period(report)}  ·  {counted(report.period_days, 'day')}  ·  {page.unit}"
    page.text(LEFT, 59, period, 9, MUTED)
    page.name(RIGHT, 42, name, 13, width=360)
    page.line([LEFT, RIGHT], [HEIGHT - 36] * 2, FAINT)
    notice = "Made by Glucast from the data entered or imported. Glucast is not a medical device."
    page.text(LEFT, HEIGHT - 26, notice, 7, MUTED)
