"""The lines of History: a day's heading, an entry, and a fold of readings."""

from datetime import date
from functools import partial

import flet as ft

from app.features.history.folds import Fold, fold_words
from app.features.history.rows import HistoryRow, entered_words, source_words
from app.features.history.state import History
from app.features.history.totals import DayTotals, totals_words
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.levels import LEVEL_WORDS, level_tone
from app.shared.widgets.arrow import arrow_icon
from app.shared.widgets.buttons import tappable
from app.shared.widgets.hooks import memoised
from app.shared.widgets.layout import heading, muted, plain, spoken, stack, strong
from app.shared.widgets.taps import Handler
from glucose_core.i18n import _
from glucose_core.settings import Settings

CORNER = 16


def day_heading(day: date, today: date, totals: DayTotals | None, settings: Settings) -> ft.Control:
    words = totals_words(totals, settings) if totals else []
    line = ft.Row([muted(part) for part in words], wrap=True, spacing=14, run_spacing=0)
    summed = spoken(_("The day's totals: {totals}", totals="; ".join(words)), line) if words else None
    both = stack(heading(formatting.day_name(day, today)), summed, spacing=2)
    return ft.Container(both, padding=ft.Padding.only(left=4, top=16, bottom=8), key=str(day))


@memoised
def FoldLine(history: History, fold: Fold, settings: Settings, is_open: bool, first: bool, last: bool) -> ft.Control:
    """A low or a high inside it is named, so that folding hides neither."""
    title, detail = fold_words(fold, settings)
    tones = {level_tone(reading.value, settings) for reading in fold.readings}
    flags = {tone: _(word) for tone, word in LEVEL_WORDS.items() if tone in tones}
    top: list[ft.Control] = [
        plain(title, size=14, color=Tone.MUTED),
        *(strong(flag, size=13, color=tone) for tone, flag in flags.items()),
    ]
    words = stack(ft.Row(top, wrap=True, spacing=10, run_spacing=0), muted(detail, size=12), spacing=0)
    words.expand = True
    chevron = ft.Icon(ft.Icons.EXPAND_LESS if is_open else ft.Icons.EXPAND_MORE, color=Tone.MUTED)
    box = _line([words, chevron], first, last, ft.Colors.SURFACE_CONTAINER_HIGHEST, vertical=8)
    said = ", ".join((title, detail, *flags.values()))
    label = _("Hide: {content}", content=said) if is_open else _("Show: {content}", content=said)
    return tappable(label, box, partial(history.toggle_fold, fold))


def entry_line(
    row: HistoryRow,
    settings: Settings,
    then: str,
    checked: bool | None,
    corners: tuple[bool, bool],
    on_tap: Handler,
    on_hold: Handler,
) -> ft.Control:
    clock, entered = formatting.clock(row.time, settings), entered_words(row, settings)
    tone = level_tone(row.reading.value, settings) if row.reading else Tone.INK
    flags = [_(LEVEL_WORDS[tone])] if tone in LEVEL_WORDS else []
    flags += [_("Unlikely reading")] if row.unlikely else []
    notes = list(dict.fromkeys(entry.note for entry in row.entries if entry.note))
    source = source_words(row)
    top: list[ft.Control] = []
    for entry, words in zip(row.entries, entered, strict=True):
        if entry is row.reading:
            top += [strong(words, size=16, color=tone), *(strong(flag, size=13, color=tone) for flag in flags)]
        elif entry.kind == "trend":
            top.append(arrow_icon(formatting.nearest_arrow(entry.value), 18, tone))
        else:
            top.append(
                plain(words, color=Tone.MUTED) if entry.kind == "basal_rate" else strong(words, color=Tone.ACCENT)
            )
    top += [muted(source)] if source else []
    details = stack(
        ft.Row(top, wrap=True, spacing=10, run_spacing=2, vertical_alignment=ft.CrossAxisAlignment.CENTER),
        *(ft.Text(note, size=14, max_lines=3, overflow=ft.TextOverflow.ELLIPSIS) for note in notes),
        *([muted(then)] if then else []),
        spacing=2,
    )
    details.expand = True
    widest = ft.Text("00:00" if settings.clock_24h else "10:00 pm", size=14, opacity=0)  # lines up the column beside it
    parts: list[ft.Control] = [ft.Stack([widest, muted(clock, size=14)]), details]
    if checked is not None:
        tick = ft.Icons.CHECK_CIRCLE if checked else ft.Icons.CIRCLE_OUTLINED
        parts.append(ft.Icon(tick, color=Tone.ACCENT, size=22))
    box = _line(parts, *corners, ft.Colors.PRIMARY_CONTAINER if checked else ft.Colors.SURFACE_CONTAINER_LOW)
    box.on_long_press = lambda: on_hold()
    said = (clock, *entered, *flags, source, *notes, *then.splitlines())
    return tappable(", ".join(filter(None, said)), box, on_tap, checked=checked)


def _line(parts: list[ft.Control], first: bool, last: bool, colour: str, vertical: float = 13) -> ft.Container:
    return ft.Container(
        ft.Row(parts, spacing=14),
        padding=ft.Padding.symmetric(horizontal=14, vertical=vertical),
        margin=ft.Margin.only(bottom=1),
        border_radius=ft.BorderRadius.vertical(top=CORNER * first, bottom=CORNER * last),
        bgcolor=colour,
    )
