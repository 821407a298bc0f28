"""The result of reading a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from glucose_core.entries import Entry
from glucose_core.exchange.parsing.local_time import LOCAL, written_time
from glucose_core.exchange.questions import Question
from glucose_core.exchange.roles import TableSample
from glucose_core.i18n import _, ngettext


@dataclass(frozen=True)
class Skipped:
    """The rows that were left out for one reason. `lines` are the first few."""

    reason: str
    count: int
    lines: tuple[int, ...]
    member: str = ""  # the file within an archive, or the sheet, that the lines belong to
    example: str = ""

    def __str__(self) -> str:
        reason = (
            _("{reason}, such as “{example}”", reason=_(self.reason), example=self.example)
            if self.example
            else _(self.reason)
        )
        lines = ", ".join(map(str, self.lines)) + (", …" if self.count > len(self.lines) else "")
        where = ", ".join(
            filter(None, [self.member, ngettext("line {lines}", "lines {lines}", self.count, lines=lines)])
        )
        # Translators: the reason is a phrase such as "not a number", and where is such as "line 12".
        return ngettext(
            "{count} row skipped: {reason} ({where})",
            "{count} rows skipped: {reason} ({where})",
            self.count,
            reason=reason,
            where=where,
        )


@dataclass(frozen=True)
class Export:
    """A file's entries in time order, and an account of what was left out or inferred."""

    format: str
    entries: list[Entry]
    skipped: tuple[Skipped, ...] = ()
    notices: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()  # still open; the rest of the file was read without the answers
    repeats_an_hour: bool = False  # some local times are told apart only by their offset
    original_stamps: Mapping[datetime, str] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = ()  # why the result is hard to believe
    tables: tuple[TableSample, ...] = ()  # those whose columns a person may set: spreadsheets, read or not
    labels_used: frozenset[str] = frozenset()  # those whose meaning came from the answers

    @property
    def local_times(self) -> bool:
        """Whether the file gave clock times without a zone."""
        return any(entry.time.tzname() == LOCAL for entry in self.entries[:: len(self.entries) // 100 + 1])

    def stamp(self, entry: Entry) -> str:
        """The entry's time as the log wrote it: without an offset where the file had none."""
        return (self.original_stamps and self.original_stamps.get(entry.time)) or written_time(entry.time)
