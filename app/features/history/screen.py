"""History: by day, newest first, with editing, deleting, a search of notes and a review of unlikely readings."""

import asyncio
from collections.abc import Iterator
from datetime import date
from functools import partial

import flet as ft

from app.features.entry.form import EntryForm
from app.features.entry.screen import EntryPage, open_entry
from app.features.history.folds import Fold
from app.features.history.rows import HistoryRow, forecast_then
from app.features.history.state import History, View
from app.features.history.widgets import FoldLine, day_heading, entry_line
from app.shared import formatting
from app.shared.widgets.buttons import icon_button, primary_button, secondary_button, segments, text_button
from app.shared.widgets.fields import TextBox, pick_date, side_by_side
from app.shared.widgets.hooks import component, keyed, memoised, use_observe, use_task, use_view_state
from app.shared.widgets.layout import STRETCH, empty_state, is_sideways, loading, message_slot, notice, stack
from app.shared.widgets.theme import GUTTER
from app.shell.session import Session
from glucose_core.i18n import _, ngettext, pgettext
from glucose_core.settings import Settings

LOAD_AHEAD = 600  # pixels before the end of the list
TYPING_PAUSE_S = 0.35


@component
def HistoryScreen(session: Session) -> ft.Control:
    use_observe(session)
    history = use_view_state(lambda: History(session))
    use_task(history.reload, [session.revision])

    async def search_after_a_pause() -> None:
        await asyncio.sleep(TYPING_PAUSE_S)
        await asyncio.shield(history.find())

    use_task(search_after_a_pause, [history.search.text])

    async def scrolled(event: ft.OnScrollEvent) -> None:
        if history.view != "review" and event.pixels > max(0, event.max_scroll_extent - LOAD_AHEAD):
            await history.older()

    today = formatting.local_day(session.now)
    listing = ft.ListView(
        list(_listing(session, history, today)),
        expand=True,
        padding=ft.Padding.only(left=GUTTER, right=GUTTER, bottom=GUTTER),
        on_scroll=scrolled,
        scroll_interval=200,
        key=f"{history.view} {history.from_day} {history.query}",
    )
    inset = ft.Padding.symmetric(horizontal=GUTTER, vertical=8)
    selection = ft.Container(_selection_bar(history), padding=inset, visible=history.selected is not None)
    parts = [_tools(history, today), listing, message_slot(), selection]
    return ft.Column(parts, spacing=0, horizontal_alignment=STRETCH)


def _tools(history: History, today: date) -> ft.Control:
    def jump(day: date) -> None:
        ft.context.page.run_task(history.jump, day)

    def select() -> None:
        history.select(history.selected is None)

    views: dict[View, tuple[str, str]] = {
        "all": (pgettext("entries", "All"), pgettext("entries", "All")),
        "doses": (_("Doses"), _("Doses and food")),
        # Translators: the list of readings that look wrong. It must be short.
        "review": (_("Review"), _("Review")),
    }
    tabs = ft.Container(segments(views, history.view, history.show), padding=ft.Padding.only(right=GUTTER - 4))
    choose_day = partial(pick_date, history.from_day or today, today, jump)
    finding = ft.Row(
        [
            ft.Container(TextBox(history.search, _("Search notes"), "search", on_submit=history.find), expand=True),
            icon_button(ft.Icons.CALENDAR_MONTH_OUTLINED, _("Jump to a date"), choose_day),
            icon_button(ft.Icons.CHECKLIST, _("Select entries"), select, disabled=not history.rows),
        ],
        spacing=0,
    )
    both = side_by_side(tabs, finding) if is_sideways() else stack(tabs, finding, spacing=8)
    return ft.Container(both, padding=ft.Padding.only(left=GUTTER, right=4, top=4, bottom=4))


def _selection_bar(history: History) -> ft.Control:
    count = len(history.selected or ())
    label = _("Delete {count}", count=count) if count else _("Delete")
    delete = primary_button(label, history.delete_selected, danger=True)
    delete.disabled = not count
    return side_by_side(secondary_button(_("Cancel"), partial(history.select, False)), delete)


def _listing(session: Session, history: History, today: date) -> Iterator[ft.Control]:
    settings = session.settings
    if history.rows is None:
        yield loading()
        return
    if history.from_day:
        yield text_button(_("Back to the newest"), partial(history.jump, None), icon=ft.Icons.VERTICAL_ALIGN_TOP)
    if not history.rows:
        yield _nothing(session, history)
    elif history.view == "review":
        text = _("These readings do not fit those around them. Some may be true. Tap one to correct or delete it.")
        yield ft.Container(notice(text), padding=ft.Padding.only(top=8))
    for day, lines in history.days():
        yield day_heading(day, today, history.totals.get(day), settings)
        for line in lines:
            first, last = line is lines[0], line is lines[-1]
            if isinstance(line, Fold):
                key = f"{line.rows[-1].ids}+"
                yield keyed(key, FoldLine, history, line, settings, history.is_open(line), first, last)
            else:
                checked = None if history.selected is None else line.ids in history.selected
                then = forecast_then(line, session.now, settings)
                yield keyed(str(line.ids), _Row, session, history, line, settings, then, checked, first, last)
    if history.has_older:
        yield ft.Container(text_button(_("Show older"), history.older), padding=8, key="older")


def _nothing(session: Session, history: History) -> ft.Control:
    if history.query:
        return empty_state(ft.Icons.SEARCH_OFF, _("No note has that"), _("Try fewer words, or a part of a word."))
    if history.view == "review":
        text = ngettext(
            "No reading in this {count} day looks like a slip or a sensor fault.",
            "No reading in these {count} days looks like a slip or a sensor fault.",
            history.reviewed_days,
        )
        return empty_state(ft.Icons.TASK_ALT, _("Nothing to review"), text)
    if history.from_day:
        return empty_state(ft.Icons.EVENT_BUSY_OUTLINED, _("Nothing that early"), _("Choose a later date."))
    add = secondary_button(_("Add entry"), partial(open_entry, session), icon=ft.Icons.ADD)
    title = _("No doses or food yet") if history.view == "doses" else _("No entries yet")
    text = _("What you enter appears here, to look back on or correct.")
    return empty_state(ft.Icons.LIST_ALT_OUTLINED, title, text, add)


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
            session.nav.push(_("Edit entry"), EntryPage, session, EntryForm(session, row.entries))
        else:
            history.toggle(row.ids)

    return entry_line(row, settings, then, checked, (first, last), tapped, partial(history.toggle, row.ids))
