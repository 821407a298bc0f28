"""How the chance of a low has done for this person, in plain sentences."""

from dataclasses import dataclass

from app.features.report.accuracy.state import part_of
from glucose_core.analysis.accuracy.low_chances import ChanceRecord
from glucose_core.analysis.accuracy.track_record import TrackRecord
from glucose_core.analysis.report_text import ReportRow
from glucose_core.forecast.chance.history import LOW_MGDL
from glucose_core.i18n import N_, _
from glucose_core.units import Unit

GROUP_LABELS = (N_("Under 1 in 10"), N_("1 to 3 in 10"), N_("3 in 10 or more"))
LEAST_HALF_HOURS, LEAST_NIGHTS = 48, 5
HALF_HOURS_PER_LOW = 4  # one low follows about this many of the checked forecasts
BY_LUCK_SDS = 2
TOO_FEW_HOURS = N_("This check needs a day of sensor readings, because a low can pass unseen between typed ones.")
TOO_FEW_NIGHTS = N_("This check needs 5 nights with sensor readings.")


@dataclass(frozen=True)
class ChanceCheck:
    title: str
    verdict: str
    rows: list[ReportRow]


def chance_checks(record: TrackRecord) -> list[ChanceCheck]:
    return [
        _check(_("Within 2 hours"), record.two_hours, LEAST_HALF_HOURS, HALF_HOURS_PER_LOW, TOO_FEW_HOURS),
        _check(_("Overnight"), record.nights, LEAST_NIGHTS, 1, TOO_FEW_NIGHTS),
    ]


def chance_method(unit: Unit) -> str:
    return _(
        "Each line is a chance that was given, and how many of those times a low followed. "
        "A low is two readings in a row under {level} {unit}. One that you headed off does not count.",
        level=unit.rounded(LOW_MGDL),
        unit=unit,
    )


def _check(title: str, record: ChanceRecord, least: int, overlap: int, too_few: str) -> ChanceCheck:
    if record.count < least:
        return ChanceCheck(title, _(too_few), [])
    rows = [
        ReportRow(_(label), part_of(group.lows, group.count))
        for label, group in zip(GROUP_LABELS, record.groups, strict=True)
        if group.count
    ]
    by_luck = BY_LUCK_SDS * (overlap * max(record.expected_lows, overlap)) ** 0.5
    if record.lows > record.expected_lows + by_luck:
        return ChanceCheck(
            title, _("Lows came more often than the chance said, so allow for more than it shows."), rows
        )
    if record.lows < record.expected_lows - by_luck:
        return ChanceCheck(title, _("Lows came less often than the chance said."), rows)
    return ChanceCheck(title, _("Lows came about as often as the chance said, as far as this period can show."), rows)
