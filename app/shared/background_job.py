"""Work on a past period of the logbook. It shows progress, can be left at any time, and holds up no entry."""

import asyncio
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Generic, TypeVar

from app.shared.observable import Observable
from app.shell.prompts import explain
from glucose_core.analysis.progress import Progress
from glucose_core.entries import Entry

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

T = TypeVar("T")

PERIODS_DAYS = (7, 14, 30, 90)
USUAL_DAYS = 14
READ_AT_ONCE = timedelta(days=7)  # a read holds the logbook, so a new entry waits for no more than this


class _Abandoned(Exception):
    """Unwinds a worker thread whose result is no longer wanted."""


class BackgroundJob(Observable, Generic[T]):
    """Runs one piece of work at a time in a thread. Starting another abandons the first."""

    def __init__(self, *, due: bool = False) -> None:
        super().__init__()
        self.result: T | None = None
        self.error = ""
        self.share: float | None = 0.0 if due else None  # None while nothing runs or is about to
        self._current: object = None

    async def run(self, work: Callable[[Progress], T]) -> T | None:
        """The last result stays until the next is ready. Returns None if the work failed or was abandoned."""
        loop = asyncio.get_running_loop()
        mine = self._current = object()

        def show(share: float) -> None:
            if self._current is mine:
                self.share = share

        def progress(share: float) -> None:
            if self._current is not mine:
                raise _Abandoned
            loop.call_soon_threadsafe(show, share)

        self.error, self.share = "", 0.0
        try:
            result = await asyncio.to_thread(work, progress)
            if self._current is mine:
                self.result = result
                return result
        except Exception as error:
            if self._current is mine:
                self.result, self.error = None, explain(error)
        finally:
            if self._current is mine:
                self.abandon()
        return None

    def abandon(self) -> None:
        self._current, self.share = None, None


def latest_reading(book: "Logbook", now: datetime, kinds: Collection[str]) -> Entry | None:
    return next(iter(book.page(now + timedelta.resolution, 1, kinds)), None)


def read_period(
    book: "Logbook", start: datetime, end: datetime, kinds: Collection[str] | None, progress: Progress
) -> list[Entry]:
    """The entries from `start` to `end`, both included, after the basal rate that stood at the start."""
    standing = book.standing_basal(start)
    entries = [standing] if standing else []
    since, stop = start, end + timedelta.resolution
    while since < stop:
        until = min(since + READ_AT_ONCE, stop)
        entries += book.entries(since, until, kinds)
        progress((until - start) / (stop - start))
        since = until
    return entries
