"""History: by day, newest first, with editing, deleting and a review of unlikely readings."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import groupby

import flet as ft

from app.features.entry.form import EntryForm
from app.features.entry.screen import EntryPage, open_entry
from app.features.history.rows import HistoryRow, entered_words, forecast_then
from app.features.history.state import History, View
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.levels import LEVEL_WORDS, level_tone
from app.shared.widgets.arrow import arrow_icon
from app.shared.widgets.buttons import icon_button, primary_button, secondary_button, segments, tappable, text_button
from app.shared.widgets.fields import pick_date, side_by_side
from app.shared.widgets.hooks import component, keyed, memoised, use_observe, use_task, use_view_state
from app.shared.widgets.layout import STRETCH, empty_state, heading, loading, muted, notice, stack, strong
from app.shared.widgets.theme import GUTTER
from app.shell.session import Session
from glucose_core.settings import Settings

VIEWS: dict[View, tuple[str, str]] = {
    "all": ("All", "All"),
    "doses": ("Doses", "Doses and food"),
    "review": ("Review", "Review"),
}
LOAD_AHEAD = 600  # pixels before the end of the list


@component
def HistoryScreen(session: Session) -> ft.Control:
    use_observe(session)
    history = use_view_state(lambda: History(session))
    use_task(history.reload, [session.revision])

    def jump(day: date) -> None:
        ft.context.page.run_task(history.jump, day)

    async def scrolled(event: ft.OnScrollEvent) -> None:
        if history.view != "review" and event.pixels > max(0, event.max_scroll_extent - LOAD_AHEAD):
            await history.older()

    today = formatting.local_day(session.now)
    selecting = history.selected is not None
    tools = ft.Row(
        [
            ft.Container(segments(VIEWS, history.view, history.show), expand=True),
            icon_button(
                ft.Icons.CALENDAR_MONTH_OUTLINED,
                "Jump to a date",
                partial(pick_date, history.from_day or today, today, jump),
            ),
            icon_button(
                ft.Icons.CHECKLIST, "Select entries", partial(history.select, not selecting), disabled=not history.rows
            ),
        ],
        spacing=0,
    )
    listing = ft.ListView(
        list(_listing(session, history, today)),
        expand=True,
        padding=ft.Padding.only(left=GUTTER, right=GUTTER, bottom=GUTTER),
        on_scroll=scrolled,
        scroll_interval=200,
        key=f"{history.view} {history.from_day}",
    )
    return ft.Column(
        [
            ft.Container(tools, padding=ft.Padding.only(left=GUTTER, right=4, top=4, bottom=4)),
            listing,
            ft.Container(
                _selection_bar(history), padding=ft.Padding.symmetric(horizontal=GUTTER, vertical=8), visible=selecting
            ),
        ],
        spacing=0,
        horizontal_alignment=STRETCH,
    )


def _selection_bar(history: History) -> ft.Control:
    count = len(history.selected or ())
    delete = primary_button(f"Delete {count}" if count else "Delete", history.delete_selected, danger=True)
    delete.disabled = not count
    return side_by_side(secondary_button("Cancel", partial(history.select, False)), delete)


def _listing(session: Session, history: History, today: date) -> Iterator[ft.Control]:
    if history.rows is None:
        yield loading()
        return
    if history.from_day:
        yield text_button("Back to the newest", partial(history.jump, None), icon=ft.Icons.VERTICAL_ALIGN_TOP)
    if not history.rows:
        yield _nothing(session, history)
    elif history.view == "review":
        text = "These readings do not fit those around them. Some may be true. Tap one to correct or delete it."
        yield ft.Container(notice(text), padding=ft.Padding.only(top=8))
    for day, group in groupby(history.rows, key=lambda row: formatting.local_day(row.time)):
        rows = list(group)
        padding = ft.Padding.only(left=4, top=16, bottom=8)
        yield ft.Container(heading(formatting.day_name(day, today)), padding=padding, key=str(day))
        for row in rows:
            checked = None if history.selected is None else row.ids in history.selected
            then = forecast_then(row, session.now, session.settings)
            first, last = row is rows[0], row is rows[-1]
            yield keyed(str(row.ids), _Row, session, history, row, session.settings, then, checked, first, last)
    if history.has_older:
        yield ft.Container(text_button("Show older", history.older), padding=8, key="older")


def _nothing(session: Session, history: History) -> ft.Control:
    if history.view == "review":
        text = f"No reading in these {history.reviewed_days} days looks like a slip or a sensor fault."
        return empty_state(ft.Icons.TASK_ALT, "Nothing to review", text)
    if history.from_day:
        return empty_state(ft.Icons.EVENT_BUSY_OUTLINED, "Nothing that early", "Choose a later date.")
    add = secondary_button("Add entry", partial(open_entry, session), icon=ft.Icons.ADD)
    title = "No doses or food yet" if history.view == "doses" else "No entries yet"
    return empty_state(
        ft.Icons.LIST_ALT_OUTLINED, title, "What you enter appears here, to look back on or correct.", add
    )


@memoised
def _Row(
    session: Session,
    history: History,
    row: HistoryRow,
    settings: Settings,
    then: str,
    checked: bool | None,
    first: bool,
    last: bool,
) -> ft.Control:
    def tapped() -> None:
        if history.selected is None:
            session.nav.push("Edit entry", EntryPage, session, EntryForm(session, row.entries))
        else:
            history.toggle(row.ids)

    clock, entered = formatting.clock(row.time, settings), entered_words(row, settings)
    tone = level_tone(row.reading.value, settings) if row.reading else Tone.INK
    flags = [*([LEVEL_WORDS[tone]] if tone in LEVEL_WORDS else []), *(["Unlikely reading"] if row.unlikely else [])]
    notes = list(dict.fromkeys(entry.note for entry in row.entries if entry.note))
    top: list[ft.Control] = []
    for entry, words in zip(row.entries, entered, strict=True):
        if entry is row.reading:
            top += [strong(words, size=16, color=tone), *(strong(flag, size=13, color=tone) for flag in flags)]
        elif entry.kind == "trend":
            top.append(arrow_icon(formatting.nearest_arrow(entry.value), 18, tone))
        else:
            top.append(ft.Text(words, size=15, color=Tone.MUTED if entry.kind == "basal_rate" else Tone.ACCENT))
    source = [f"from {row.source}"] if row.source and row.reading else []
    top += map(muted, source)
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
        parts.append(
            ft.Icon(ft.Icons.CHECK_CIRCLE if checked else ft.Icons.CIRCLE_OUTLINED, color=Tone.ACCENT, size=22)
        )
    upper, lower = 16 * first, 16 * last
    box = ft.Container(
        ft.Row(parts, spacing=14),
        padding=ft.Padding.symmetric(horizontal=14, vertical=13),
        margin=ft.Margin.only(bottom=1),
        border_radius=ft.BorderRadius.vertical(top=upper, bottom=lower),
        bgcolor=ft.Colors.PRIMARY_CONTAINER if checked else ft.Colors.SURFACE_CONTAINER_LOW,
        on_long_press=partial(history.toggle, row.ids),
    )
    return tappable(
        ", ".join(filter(None, (clock, *entered, *flags, *source, *notes, *then.splitlines()))),
        box,
        tapped,
        checked=checked,
    )
