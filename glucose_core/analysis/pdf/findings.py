"""The last page: the change from the period before, the hours that recur, and the list of lows."""

from collections.abc import Sequence

from glucose_core.analysis import findings_text
from glucose_core.analysis.consensus import VERY_LOW_MGDL
from glucose_core.analysis.episodes import Low
from glucose_core.analysis.pdf.page import LEFT, MUTED, RANGE_COLOURS, RIGHT, Box, PdfPage
from glucose_core.analysis.pdf.panels import DIVIDE, panel, table
from glucose_core.analysis.report import Report
from glucose_core.analysis.report_text import clock_time
from glucose_core.i18n import _, ngettext
from glucose_core.i18n.formats import weekday_date
from glucose_core.units import Unit

ROW_HEIGHT = 29
LOW_HEIGHT, LOW_COLUMNS = 12.5, 2
BOTTOM = 796.0


def has_content(report: Report, before: Report | None, unit: Unit) -> bool:
    changes = before and findings_text.change_rows(report, before, unit)
    return report.has_figures and bool(changes or report.lows or report.recurring_highs)


def draw(page: PdfPage, report: Report, before: Report | None) -> None:
    changes = findings_text.change_rows(report, before, page.unit) if before else []
    recurring = findings_text.recurrence_rows(report, page.clock_24h)
    bottom = 76 + 44 + ROW_HEIGHT * max(len(changes), len(recurring))
    for left, right, title, rows, remark in (
        (
            LEFT,
            DIVIDE - 6,
            _("Change from the period before"),
            changes,
            findings_text.change_remark(report, before, page.unit),
        ),
        (DIVIDE + 6, RIGHT, _("Hours that recur"), recurring, findings_text.recurrence_remark(report, page.unit)),
    ):
        box = panel(page, Box(left, 76, right, bottom), title)
        page.text(box.left, box.top + 4, remark, 7, MUTED, width=box.right - box.left)
        table(page, box._replace(top=box.top + 12), rows, ROW_HEIGHT)
    _lows(page, Box(LEFT, bottom + 4, RIGHT, BOTTOM), report.lows)


def _lows(page: PdfPage, room: Box, lows: Sequence[Low]) -> None:
    """If they do not all fit, the deepest are listed."""
    per_column = int((room.bottom - room.top - 28) // LOW_HEIGHT)
    shown = sorted(sorted(lows, key=lambda low: low.lowest_mgdl)[: LOW_COLUMNS * per_column], key=lambda low: low.time)
    if len(shown) < len(lows):
        about = ngettext(
            "the deepest {shown} of {count} low", "the deepest {shown} of {count} lows", len(lows), shown=len(shown)
        )
    else:
        about = ngettext("{count} low", "{count} lows", len(lows))
    box = panel(page, room, _("Lows"), about)
    width, rows = (box.right - box.left) / LOW_COLUMNS, max(1, -(-len(shown) // LOW_COLUMNS))
    for index, low in enumerate(shown):
        column, row = divmod(index, rows)
        x, y, is_deep = box.left + column * width, box.top + 5 + row * LOW_HEIGHT, low.lowest_mgdl < VERY_LOW_MGDL
        page.marks([x + 2], [y], RANGE_COLOURS["very_low" if is_deep else "low"], 4.5 if is_deep else 3)
        page.text(x + 9, y, weekday_date(low.time.date()), 7.5, width=58)
        page.text(x + 102, y, clock_time(low.time, page.clock_24h), 7.5, align="right")
        page.text(x + 110, y, findings_text.low_in_words(low, page.unit), 7.5, bold=is_deep, width=width - 118)
