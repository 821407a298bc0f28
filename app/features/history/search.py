"""Finding entries by their notes."""

import unicodedata
from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING

from glucose_core.entries import Entry

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

ENTRIES_PER_READ = 4000  # about two weeks of a sensor; a save waits for one such read at most


def find_notes(
    book: "Logbook", query: str, before: datetime | None, limit: int, is_wanted: Callable[[], bool]
) -> tuple[list[Entry], bool]:
    """The newest `limit` moments whose note has every word, with all their entries, and whether there are more.

    Notes are encrypted, so the log is read backwards until enough are found or `is_wanted` turns false.
    """
    words, found = _plain(query).split(), list[Entry]()
    moments: list[datetime] = []
    while len(moments) <= limit and is_wanted() and (entries := book.page(before, ENTRIES_PER_READ)):
        hits = {entry.time for entry in entries if entry.note and all(word in _plain(entry.note) for word in words)}
        moments += sorted(hits, reverse=True)
        found += (entry for entry in entries if entry.time in hits)
        before = entries[-1].time
    listed = set(moments[:limit])
    return [entry for entry in found if entry.time in listed], len(moments) > limit


def _plain(text: str) -> str:
    """Without case and accents, and with Turkish ı as i, so that a note is found from any keyboard."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).replace("ı", "i")
