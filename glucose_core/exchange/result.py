"""The result of reading a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from glucose_core.entries import Entry
from glucose_core.exchange.parsing.local_time import LOCAL, written_time
from glucose_core.exchange.questions import Question
from glucose_core.exchange.roles import TableSample


@dataclass(frozen=True)
class Skipped:
    """The rows that were left out for one reason. `lines` are the first few."""

    reason: str
    count: int
    lines: tuple[int, ...]
    member: str = ""  # the file within an archive, or the sheet, that the lines belong to
    example: str = ""

    def __str__(self) -> str:
        example = f", such as “{self.example}”" if self.example else ""
        lines = ", ".join(map(str, self.lines)) + (", …" if self.count > len(self.lines) else "")
        where = f"{self.member}, " if self.member else ""
        rows, word = ("row", "line") if self.count == 1 else ("rows", "lines")
        return f"{self.count:,} {rows} skipped: {self.reason}{example} ({where}{word} {lines})"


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
