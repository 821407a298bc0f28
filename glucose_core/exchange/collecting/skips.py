"""Counts the rows that were left out, by reason."""

from dataclasses import dataclass, field

from glucose_core.exchange.errors import printable
from glucose_core.exchange.result import Skipped

LINES_NAMED = 10


@dataclass
class _Tally:
    member: str
    example: str
    count: int = 0
    lines: list[int] = field(default_factory=list)
    last: tuple[str, int] | None = None


class SkipCounter:
    def __init__(self) -> None:
        self._tallies: dict[str, _Tally] = {}

    def add(self, reason: str, member: str, line: int, example: str = "") -> None:
        tally = self._tallies.get(reason)
        if tally is None:
            tally = self._tallies[reason] = _Tally(member, printable(example))
        if tally.last == (member, line) and member == tally.member and example:
            return  # another cell of the same row
        tally.last = (member, line)
        tally.count += 1
        if member == tally.member and len(tally.lines) < LINES_NAMED:
            tally.lines.append(line)

    def summary(self) -> tuple[Skipped, ...]:
        return tuple(
            Skipped(reason, tally.count, tuple(sorted(set(tally.lines))), printable(tally.member, 80), tally.example)
            for reason, tally in self._tallies.items()
        )
