"""Counts the rows that were left out, by reason."""

from dataclasses import dataclass, field

from glucose_core.exchange.errors import printable
from glucose_core.exchange.result import Skipped
from glucose_core.i18n import N_

LINES_NAMED = 10

OTHER_EVENT = N_("not glucose, insulin, food or activity")
REPEAT = N_("repeats another row")
REPLACED_RATE = N_("a basal rate that was replaced at once")
PRESET_RATE = N_("a preset basal rate while the pump was dosing automatically")
SUMMARY = N_("a summary, not a dose")
DAILY_TOTAL = N_("a daily total, not a dose")
SENSOR_COPY = N_("a sensor reading that was copied into the bolus calculator")
DOUBLE_STEPS = N_("steps that another device also counted")
SCAN_OF_A_READING = N_("a scan in the same minute as a stored reading")
DELETED = N_("deleted in Nightscout")
LEFT_OUT = N_("left out as you chose")
# Translators: these reasons follow "3 rows skipped:". The English ones start with the log's name for the kind.
OUT_OF_RANGE = {
    "cgm": N_("cgm outside {lowest} to {highest} mg/dL"),
    "fingerstick": N_("fingerstick outside {lowest} to {highest} mg/dL"),
    "trend": N_("trend outside {lowest} to {highest} mg/dL per minute"),
    "basal_rate": N_("basal_rate outside {lowest} to {highest} U/h"),
    "basal_dose": N_("basal_dose outside {lowest} to {highest} U"),
    "bolus": N_("bolus outside {lowest} to {highest} U"),
    "carbs": N_("carbs outside {lowest} to {highest} g"),
    "steps": N_("steps outside {lowest} to {highest} steps"),
    "heart_rate": N_("heart_rate outside {lowest} to {highest} bpm"),
}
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
