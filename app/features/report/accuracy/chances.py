"""How the chance of a low has done for this person, in plain sentences."""

from dataclasses import dataclass

from glucose_core.analysis.accuracy.low_chances import ChanceRecord
from glucose_core.analysis.accuracy.track_record import TrackRecord
from glucose_core.analysis.report_text import ReportRow
from glucose_core.forecast.chance.history import LOW_MGDL
from glucose_core.units import Unit

GROUP_LABELS = ("Under 1 in 10", "1 to 3 in 10", "3 in 10 or more")
LEAST_HALF_HOURS, LEAST_NIGHTS = 48, 5
HALF_HOURS_PER_LOW = 4  # one low follows about this many of the checked forecasts
BY_LUCK_SDS = 2
TOO_FEW_HOURS = "This check needs a day of sensor readings, because a low can pass unseen between typed ones."
TOO_FEW_NIGHTS = "This check needs 5 nights with sensor readings."


@dataclass(frozen=True)
class ChanceCheck:
    title: str
    verdict: str
    rows: list[ReportRow]


def chance_checks(record: TrackRecord) -> list[ChanceCheck]:
    return [
        _check("Within 2 hours", record.two_hours, LEAST_HALF_HOURS, HALF_HOURS_PER_LOW, TOO_FEW_HOURS),
        _check("Overnight", record.nights, LEAST_NIGHTS, 1, TOO_FEW_NIGHTS),
    ]


def chance_method(unit: Unit) -> str:
    return (
        "Each line is a chance that was given, and how many of those times a low followed. "
        f"A low is two readings in a row under {unit.rounded(LOW_MGDL)} {unit}. One that you headed off does not count."
    )


def _check(title: str, record: ChanceRecord, least: int, overlap: int, too_few: str) -> ChanceCheck:
    if record.count < least:
        return ChanceCheck(title, too_few, [])
    rows = [
        ReportRow(label, f"{group.lows} of {group.count}")
        for label, group in zip(GROUP_LABELS, record.groups, strict=True)
        if group.count
    ]
    by_luck = BY_LUCK_SDS * (overlap * max(record.expected_lows, overlap)) ** 0.5
    if record.lows > record.expected_lows + by_luck:
        return ChanceCheck(title, "Lows came more often than the chance said, so allow for more than it shows.", rows)
    if record.lows < record.expected_lows - by_luck:
        return ChanceCheck(title, "Lows came less often than the chance said.", rows)
    return ChanceCheck(title, "Lows came about as often as the chance said, as far as this period can show.", rows)
