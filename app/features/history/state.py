"""History: the entries from a chosen day backwards, a page at a time."""

import asyncio
from datetime import date, datetime, timedelta
from typing import Literal

from app.features.history.rows import HistoryRow, read_rows
from app.shared import formatting
from app.shared.basal import INSTANT
from app.shared.observable import Observable
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.words import counted

View = Literal["all", "doses", "review"]

PAGE = 40  # entries
DOSES_AND_FOOD = ("bolus", "basal_dose", "carbs")
REVIEW_SPAN = timedelta(days=14)  # one page of unlikely readings


class History(Observable):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._turn = asyncio.Lock()
        self._pages = 1
        self.view: View = "all"
        self.from_day: date | None = None
        self.rows: tuple[HistoryRow, ...] | None = None  # None until the first page is in
        self.has_older = False
        self.selected: frozenset[tuple[int, ...]] | None = None  # rows by their ids; None unless selecting

    async def show(self, view: View) -> None:
        await self._start_again(view, self.from_day)

    async def jump(self, day: date | None) -> None:
        await self._start_again(self.view, day)

    async def reload(self) -> None:
        """Read again all that is on screen: an edit may have moved an entry or changed an outcome."""
        async with self._turn:
            rows, self.has_older = await asyncio.to_thread(self._read, self._top(), self._pages)
            self.rows = tuple(rows)
            if self.selected:
                self.selected &= {row.ids for row in rows}

    async def older(self) -> None:
        if self._turn.locked() or not self.has_older:
            return
        self._pages += 1
        if self.view == "review" or not self.rows:
            await self.reload()
            return
        async with self._turn:
            rows, self.has_older = await asyncio.to_thread(self._read, self.rows[-1].time, 1)
            self.rows = (*self.rows, *rows)

    def select(self, selecting: bool) -> None:
        self.selected = frozenset() if selecting else None

    def toggle(self, ids: tuple[int, ...]) -> None:
        self.selected = (self.selected or frozenset()) ^ {ids}

    async def delete_selected(self) -> None:
        chosen, self.selected = self.selected, None
        if not chosen:
            return
        try:
            said = f"{counted(len(chosen), 'entry', 'entries')} deleted"
            await self._session.delete([entry_id for ids in chosen for entry_id in ids], said)
        except Exception:
            self.selected = chosen
            raise

    @property
    def reviewed_days(self) -> int:
        return REVIEW_SPAN.days * self._pages

    async def _start_again(self, view: View, day: date | None) -> None:
        async with self._turn:
            self.view, self.from_day, self._pages, self.rows, self.selected = view, day, 1, None, None
        await self.reload()

    def _top(self) -> datetime | None:
        return formatting.midnight(self.from_day + timedelta(days=1)) if self.from_day else None

    def _read(self, before: datetime | None, pages: int) -> tuple[list[HistoryRow], bool]:
        book = self._session.book
        if self.view == "review":
            span = book.span()
            if span is None:
                return [], False
            end = min(before or span[1] + INSTANT, span[1] + INSTANT)
            start = end - REVIEW_SPAN * pages
            doubted = book.unlikely(start, end)
            arrows = [arrow for one in doubted for arrow in book.entries(one.time, one.time + INSTANT, ["trend"])]
            listed = sorted(
                {entry.id: entry for entry in doubted + arrows}.values(), key=lambda entry: entry.time, reverse=True
            )
            return read_rows(book, listed, doubted), span[0] < start
        kinds = DOSES_AND_FOOD if self.view == "doses" else None
        entries = book.page(before, PAGE * pages, kinds)
        if not entries:
            return [], False
        unlikely: list[Entry] = [] if kinds else book.unlikely(entries[-1].time, entries[0].time + INSTANT)
        return read_rows(book, entries, unlikely), bool(book.page(entries[-1].time, 1, kinds))
