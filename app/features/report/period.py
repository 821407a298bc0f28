"""Reading a past period of the logbook in pieces, so that it holds up no new entry."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from app.shared.basal import standing_rate_context
from glucose_core.entries import Entry
from glucose_core.progress import Progress

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

PERIODS_DAYS = (7, 14, 30, 90)
USUAL_DAYS = 14
READ_AT_ONCE = timedelta(days=7)  # a read holds the logbook, so a new entry waits for no more than this


def latest_reading(book: "Logbook", now: datetime, kinds: Collection[str]) -> Entry | None:
    return next(iter(book.page(now + timedelta.resolution, 1, kinds)), None)


def read_period(
    book: "Logbook", start: datetime, end: datetime, kinds: Collection[str] | None, progress: Progress
) -> list[Entry]:
    """The entries from `start` to `end`, both included, after those that say which basal rate stood then."""
    entries = standing_rate_context(book, start)
    since, stop = start, end + timedelta.resolution
    while since < stop:
        until = min(since + READ_AT_ONCE, stop)
        entries += book.entries(since, until, kinds)
        progress((until - start) / (stop - start))
        since = until
    return entries
