"""A Medtronic pump's boluses, which CareLink writes once at their start and once at their end."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.i18n import N_

LONGEST_DELIVERY = timedelta(minutes=60)  # of a normal bolus: 75 U at 1.5 U a minute
LONGEST_SQUARE = timedelta(hours=9)


class BolusRow(NamedTuple):
    line: int
    time: datetime
    key: tuple[str, str]  # its number, which wraps around, and its type
    delivered: float | None  # None on the row written at its start
    minutes: float | None
    single_row: bool  # the legacy form writes only one, at the start


def add_boluses(out: Collector, rows: Sequence[BolusRow]) -> None:
    """Each bolus once, at its start, with the amount that was delivered."""
    starts: dict[tuple[str, str], BolusRow] = {}
    distinct = {row[1:]: row for row in rows}  # a long export may hold a section twice
    for row in sorted(distinct.values(), key=lambda row: (row.time, row.delivered is not None, row.line)):
        if row.delivered is None:
            earlier = starts.get(row.key)
            if earlier and earlier.time != row.time:
                _never_finished(out, earlier)
            starts[row.key] = row
            continue
        start = starts.pop(row.key, None)
        time, minutes = row.time, row.minutes
        if start and row.time - start.time <= (LONGEST_SQUARE if minutes else LONGEST_DELIVERY):
            elapsed = (row.time - start.time).total_seconds() / 60
            time, minutes = start.time, minutes and min(minutes, round(elapsed) or minutes)
        elif minutes and not row.single_row:
            time -= timedelta(minutes=minutes)
        out.line = row.line
        if row.delivered:
            serial = float(row.key[0]) if row.key[0].isdecimal() else None
            out.add(time, "bolus", row.delivered, minutes or None, counter=serial)
        else:
            out.skip(N_("a bolus of which nothing was delivered"))
    for start in starts.values():
        _never_finished(out, start)


def _never_finished(out: Collector, start: BolusRow) -> None:
    out.line = start.line
    out.skip(N_("the start of a bolus whose delivery is not in the file"))
