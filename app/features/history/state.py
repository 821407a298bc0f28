"""History: the entries from a chosen day backwards, a few whole days at a time."""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Literal

from app.features.history.folds import Fold, folded
from app.features.history.rows import HistoryRow, read_rows
from app.features.history.search import find_notes
from app.features.history.totals import DayTotals, day_totals
from app.shared import formatting
from app.shared.basal import INSTANT, delivery, rates_in_force
from app.shared.fields import Field
from app.shared.observable import Observable
from app.shell.session import Session
from glucose_core.i18n import ngettext
from glucose_core.logbook import HISTORY_KINDS

View = Literal["all", "doses", "review"]

PAGE = 30  # entries, and then the rest of the last one's day
SCREENFUL = 12  # lines; with fewer, the first page takes in more days
MOST_FIRST_READS = 3
NEWEST_UNFOLDED = 5  # the rows that the forecast leans on most, and so the likeliest to be corrected
DOSES_AND_FOOD = ("bolus", "basal_dose", "carbs")
REVIEW_SPAN = timedelta(days=14)  # one page of unlikely readings


@dataclass(frozen=True)
class _Listing:
    rows: tuple[HistoryRow, ...] = ()
    has_older: bool = False
    totals: dict[date, DayTotals] = field(default_factory=dict)

    def then(self, older: "_Listing") -> "_Listing":
        return _Listing(self.rows + older.rows, older.has_older, self.totals | older.totals)


class History(Observable):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._turn = asyncio.Lock()
        self._pages = 1
        self._restarts = 0  # that wait for their turn; a search gives way to them
        self._opened: frozenset[datetime] = frozenset()  # the rows of open folds, which grow and shrink
        self.view: View = "all"
        self.from_day: date | None = None
        self.search = Field(on_typed=self.redraw)
        self.query = ""  # what the rows were searched for
        self.rows: tuple[HistoryRow, ...] | None = None  # None until the first page is in
        self.totals: dict[date, DayTotals] = {}
        self.has_older = False
        self.selected: frozenset[tuple[int, ...]] | None = None  # rows by their ids; None unless selecting

    async def show(self, view: View) -> None:
        self.search.text = ""
        await self._start_again(view, self.from_day)

    async def jump(self, day: date | None) -> None:
        await self._start_again(self.view, day)

    async def find(self) -> None:
        """Search every note for what the field holds, or stop searching if it is empty."""
        if self.search.text.strip() != self.query:
            await self._start_again("all", self.from_day)

    async def reload(self) -> None:
        """Read again all that is on screen: an edit may have moved an entry or changed an outcome."""
        async with self._turn:
            self._take(await asyncio.to_thread(self._read))
            if self.selected:
                self.selected &= {row.ids for row in self.rows or ()}

    async def older(self) -> None:
        if self._turn.locked() or not self.has_older:
            return
        if not self._lists_days or not self.rows:
            self._pages += 1
            await self.reload()
            return
        async with self._turn:
            older = await asyncio.to_thread(self._read_days, self.rows[-1].time)
            self._take(_Listing(self.rows, True, self.totals).then(older))

    def days(self) -> Iterator[tuple[date, list[HistoryRow | Fold]]]:
        """The lines of each day. An open fold is followed by its rows."""
        for day, lines in self._lines(self.rows or ()):
            listed: list[HistoryRow | Fold] = []
            for line in lines:
                listed += [line, *line.rows] if isinstance(line, Fold) and self.is_open(line) else [line]
            yield day, listed

    def is_open(self, fold: Fold) -> bool:
        return any(row.time in self._opened for row in fold.rows)

    def toggle_fold(self, fold: Fold) -> None:
        times = {row.time for row in fold.rows}
        self._opened = self._opened - times if self.is_open(fold) else self._opened | times
        self.redraw()

    def select(self, selecting: bool) -> None:
        self.selected = frozenset() if selecting else None

    def toggle(self, ids: tuple[int, ...]) -> None:
        self.selected = (self.selected or frozenset()) ^ {ids}

    async def delete_selected(self) -> None:
        chosen, self.selected = self.selected, None
        if not chosen:
            return
        try:
            said = ngettext("{count} entry deleted", "{count} entries deleted", len(chosen))
            await self._session.delete([entry_id for ids in chosen for entry_id in ids], said)
        except Exception:
            self.selected = chosen
            raise

    @property
    def reviewed_days(self) -> int:
        return REVIEW_SPAN.days * self._pages

    @property
    def _lists_days(self) -> bool:
        return self.view != "review" and not self.query

    def _lines(self, rows: tuple[HistoryRow, ...]) -> Iterator[tuple[date, list[HistoryRow | Fold]]]:
        keep = 0 if self.from_day else NEWEST_UNFOLDED
        for day, group in groupby(rows, key=lambda row: formatting.local_day(row.time)):
            of_day = list(group)
            yield day, list(folded(of_day, keep=keep if self._lists_days else len(of_day)))
            keep = max(keep - len(of_day), 0)

    async def _start_again(self, view: View, day: date | None) -> None:
        self._restarts += 1
        async with self._turn:
            self._restarts -= 1
            self.view, self.from_day, self._pages, self.rows, self.selected = view, day, 1, None, None
            self.query = self.search.text.strip()
        await self.reload()

    def _take(self, listing: _Listing) -> None:
        self.rows, self.has_older, self.totals = listing.rows, listing.has_older, listing.totals

    def _read(self) -> _Listing:
        book, query = self._session.book, self.query
        top = formatting.midnight(self.from_day + timedelta(days=1)) if self.from_day else None
        if query:
            found, more = find_notes(book, query, top, PAGE * self._pages, lambda: not self._restarts)
            return _Listing(tuple(read_rows(book, found, ())), more)
        if self.view == "review":
            return self._read_unlikely(top)
        listing = self._read_days(top, self.rows[-1].time if self.rows else None)
        for _read in range(MOST_FIRST_READS - 1):
            if listing.has_older and sum(len(lines) for _day, lines in self._lines(listing.rows)) < SCREENFUL:
                listing = listing.then(self._read_days(listing.rows[-1].time))
        return listing

    def _read_days(self, before: datetime | None, back_to: datetime | None = None) -> _Listing:
        """Whole days, so that their totals are: as far as `back_to`, or else a page of entries."""
        book, kinds = self._session.book, DOSES_AND_FOOD if self.view == "doses" else None
        newest = book.page(before, PAGE, kinds)
        if not newest:
            return _Listing()
        start = formatting.midnight(formatting.local_day(min(newest[-1].time, back_to or newest[-1].time)))
        end = formatting.midnight(formatting.local_day(newest[0].time) + timedelta(days=1))
        entries = book.entries(start, end, kinds or HISTORY_KINDS)[::-1]
        unlikely = [] if kinds else book.unlikely(entries[-1].time, entries[0].time + INSTANT)
        until = min(end, self._session.clock())
        basal = delivery(rates_in_force(book, start, until), start, until) if start < until else []
        rows = tuple(read_rows(book, entries, unlikely))
        return _Listing(rows, bool(book.page(start, 1, kinds)), day_totals(entries, basal))

    def _read_unlikely(self, before: datetime | None) -> _Listing:
        book = self._session.book
        span = book.span()
        if span is None:
            return _Listing()
        end = min(before or span[1] + INSTANT, span[1] + INSTANT)
        start = end - REVIEW_SPAN * self._pages
        doubted = book.unlikely(start, end)
        arrows = [arrow for one in doubted for arrow in book.entries(one.time, one.time + INSTANT, ["trend"])]
        listed = {entry.id: entry for entry in doubted + arrows}.values()
        newest_first = sorted(listed, key=lambda entry: entry.time, reverse=True)
        return _Listing(tuple(read_rows(book, newest_first, doubted)), span[0] < start)
