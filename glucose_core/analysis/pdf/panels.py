"""The headings, banners and tables of figures that the report's pages share."""

from collections.abc import Sequence

from glucose_core.analysis.pdf.page import ACCENT, FAINT, LEFT, MUTED, PANEL, RANGE_COLOURS, RIGHT, Box, PdfPage, tint
from glucose_core.analysis.report_text import ReportRow

DIVIDE = 326.0  # between the two columns


def banner(page: PdfPage, text: str) -> None:
    page.fill(Box(LEFT, 70, RIGHT, 88), tint(RANGE_COLOURS["high"], 0.25), 3)
    page.text(LEFT + 8, 79, text, 7.6, width=RIGHT - LEFT - 16)


def panel(page: PdfPage, box: Box, title: str, about: str = "") -> Box:
    """Draws a heading, and gives the room beneath it."""
    room = box.right - box.left - 16
    page.fill(box._replace(bottom=box.top + 18), PANEL, 3)
    page.text(box.left + 8, box.top + 9, title, 9.5, ACCENT, bold=True, width=room)
    left_over = room - page.width_of(title, 9.5, bold=True) - 8
    page.text(box.right - 8, box.top + 9, about, 7, MUTED, align="right", width=max(left_over, 20))
    return Box(box.left + 8, box.top + 24, box.right - 8, box.bottom)


def table(page: PdfPage, box: Box, rows: Sequence[ReportRow], pitch: float) -> None:
    for index, row in enumerate(rows):
        middle, size = box.top + (index + 0.5) * pitch, 13 if pitch > 30 else 11
        if index:
            page.line([box.left, box.right], [middle - pitch / 2] * 2, FAINT)
        room = box.right - box.left
        page.text(
            box.left, middle - 5.5, row.label, 9, bold=True, width=room - page.width_of(row.value, size, bold=True) - 6
        )
        page.text(box.left, middle + 6.5, row.note, 7, MUTED, width=room)
        page.text(box.right, middle - 4, row.value, size, bold=True, align="right")
