"""What a Medtronic pump delivered, from the rows that CareLink writes about it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from glucose_core.exchange.collecting.collector import Collector

LONGEST_DELIVERY = timedelta(minutes=60)  # of a normal bolus: 75 U at 1.5 U a minute
LONGEST_SQUARE = timedelta(hours=9)
MICRO_BOLUS_MIN = 5
RETURN_SLACK = timedelta(seconds=60)  # the return to the schedule is logged around a temporary rate's end


class BolusRow(NamedTuple):
    line: int
    time: datetime
    key: tuple[str, str]  # its number, which wraps around, and its type
    delivered: float | None  # None on the row written at its start
    minutes: float | None
    single_row: bool  # the legacy form writes only one, at the start


class BasalEvent(NamedTuple):
    line: int
    time: datetime
    kind: str  # rate, temp, percent, suspend, resume or micro
    amount: float = 0
    minutes: float = 0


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
        if not out.amount(time, "bolus", row.delivered, minutes):
            out.skip("a bolus of which nothing was delivered")
    for start in starts.values():
        _never_finished(out, start)


def _never_finished(out: Collector, start: BolusRow) -> None:
    out.line = start.line
    out.skip("the start of a bolus whose delivery is not in the file")


def add_basal(out: Collector, events: Sequence[BasalEvent]) -> None:
    """The rate in force after each instant at which something changed."""
    newest_first = sum((b.time < a.time) - (b.time > a.time) for a, b in pairwise(events)) >= 0
    ordered = sorted(events, key=lambda event: (event.time, -event.line if newest_first else event.line))
    states = [event for event in ordered if event.kind in ("suspend", "resume")]
    pump = _Pump(resumed={a.time for a, b in pairwise(states) if (a.kind, b.kind) == ("suspend", "resume")})
    for time, group in groupby(ordered, key=lambda event: event.time):
        instant = list(group)
        out.line = instant[-1].line
        rate, minutes = pump.after(time, instant)
        if rate is not None:
            out.add(time, "basal_rate", round(rate, 4), minutes)
        elif pump.temp:
            out.skip("a temporary rate in percent of a rate that is not in the file")


class _Pump:
    """The state of a pump's basal delivery while its events are replayed in time order."""

    def __init__(self, resumed: set[datetime]) -> None:
        self.resumed = resumed  # the suspends whose end is in the file
        self.awaits_resume = False
        self.scheduled: float | None = None
        self.temp: BasalEvent | None = None
        self.suspended = False

    def after(self, time: datetime, instant: Sequence[BasalEvent]) -> tuple[float | None, float | None]:
        last = {event.kind: event for event in instant}
        if "micro" in last:
            return last["micro"].amount * 60 / MICRO_BOLUS_MIN, MICRO_BOLUS_MIN
        states = [event.kind for event in instant if event.kind in ("suspend", "resume")]
        temps = [event for event in instant if event.kind in ("temp", "percent")]
        logged = last["rate"].amount if "rate" in last else None
        if temps:
            self.temp = temps[-1] if temps[-1].minutes else None
        elif self.temp and (self._left(time) <= RETURN_SLACK or (not states and self._cancelled(time, logged))):
            self.temp = None
        if states:
            self.suspended = states[-1] == "suspend"
            self.awaits_resume = time in self.resumed
        elif logged and not self.awaits_resume:
            self.suspended = False
        if logged is not None and not (self.suspended and not logged) and not (self.temp and self.temp.kind == "temp"):
            self.scheduled = logged
        if self.suspended:
            return 0, None
        if self.temp is None:
            return self.scheduled, None
        minutes = round(self._left(time).total_seconds() / 60, 2)
        if self.temp.kind == "temp" or not self.temp.amount:
            return self.temp.amount, minutes
        return None if self.scheduled is None else self.scheduled * self.temp.amount / 100, minutes

    def _left(self, time: datetime) -> timedelta:
        return self.temp.time - time + timedelta(minutes=self.temp.minutes) if self.temp else timedelta()

    def _cancelled(self, time: datetime, logged: float | None) -> bool:
        """Whether a rate logged during a temporary one ends it.

        A percentage logs the unscaled rate, also when the schedule moves on, which it does on the half hour.
        """
        if self.temp is None or logged is None or time - self.temp.time <= RETURN_SLACK:
            return False
        if self.temp.kind == "temp":
            return logged != self.temp.amount
        return bool(time.minute % 30 or time.second > 5)
