"""Counts the rows that were left out, by reason."""

from dataclasses import dataclass, field

from glucose_core.exchange.errors import printable
from glucose_core.exchange.result import Skipped

LINES_NAMED = 10

OTHER_EVENT = "not glucose, insulin, food or activity"
REPEAT = "repeats another row"
REPLACED_RATE = "a basal rate that was replaced at once"
PRESET_RATE = "a preset basal rate while the pump was dosing automatically"
SUMMARY = "a summary, not a dose"
DAILY_TOTAL = "a daily total, not a dose"
SENSOR_COPY = "a sensor reading that was copied into the bolus calculator"
DOUBLE_STEPS = "steps that another device also counted"
SCAN_OF_A_READING = "a scan in the same minute as a stored reading"
DELETED = "deleted in Nightscout"
LEFT_OUT = "left out as you chose"
# Nothing is lost with these rows, however many there are.
ACCOUNTED_FOR = (
    REPEAT,
    REPLACED_RATE,
    PRESET_RATE,
    SUMMARY,
    DAILY_TOTAL,
    SENSOR_COPY,
    SCAN_OF_A_READING,
    DOUBLE_STEPS,
    DELETED,
    LEFT_OUT,
)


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
