"""The basal that a Medtronic pump delivered, from its preset rates, temporary rates, suspends and automatic doses."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.rates import Segment, add_segments
from glucose_core.exchange.collecting.skips import PRESET_RATE
from glucose_core.exchange.readers.pumps.carelink.automatic import DOSE, LONGEST_PAUSE, automatic_runs, dose_segments
from glucose_core.exchange.readers.pumps.carelink.events import BasalEvent
from glucose_core.i18n import N_, _

RETURN_SLACK = timedelta(seconds=60)  # the return to the schedule is logged around a temporary rate's end
SHORTEST_SUSPEND = timedelta(minutes=10)  # before a bolus is taken to show that the pump has resumed


def add_basal(out: Collector, events: Sequence[BasalEvent], boluses: Sequence[datetime], end: datetime) -> None:
    """The rate in force after each instant at which something changed. `end` is the file's last time."""
    newest_first = sum((b.time < a.time) - (b.time > a.time) for a, b in pairwise(events) if a.origin and b.origin) >= 0
    ordered = sorted(events, key=lambda event: (event.time, -event.origin if newest_first else event.origin))
    runs = automatic_runs(ordered)
    exits = [BasalEvent(run[-1].origin, run[-1].time + DOSE, "exit") for run in runs]
    if runs and end - runs[-1][-1].time < LONGEST_PAUSE:
        exits.pop()  # nothing shows that the pump left automatic mode
    ordered = sorted([*ordered, *exits, *_implied_resumes(ordered, boluses)], key=lambda event: event.time)
    if runs:
        out.notice(_("SmartGuard's five-minute doses were read as basal, in place of the preset rates."))
    manual = _manual_segments(out, ordered, [(run[0].time, run[-1].time + DOSE) for run in runs])
    add_segments(out, [*manual, *(segment for run in runs for segment in dose_segments(run))])


def _implied_resumes(ordered: Sequence[BasalEvent], boluses: Sequence[datetime]) -> Iterator[BasalEvent]:
    """A suspended pump gives no bolus, so one ends a suspend whose resume is not in the file."""
    states = [event for event in ordered if event.kind in ("suspend", "resume")]
    times = sorted(boluses)
    for state, following in zip(states, [*states[1:], None], strict=False):
        if state.kind == "suspend" and (following is None or following.kind == "suspend"):
            at = bisect_right(times, state.time + SHORTEST_SUSPEND)
            if at < len(times) and (following is None or times[at] < following.time):
                yield BasalEvent(state.origin, times[at], "bolus")


def _manual_segments(
    out: Collector, ordered: Sequence[BasalEvent], automatic: Sequence[tuple[datetime, datetime]]
) -> list[Segment]:
    """What the pump gave outside the `automatic` periods, during which it goes on logging its presets."""
    states = [event for event in ordered if event.kind in ("suspend", "resume")]
    pump = _Pump(resumed={a.time for a, b in pairwise(states) if (a.kind, b.kind) == ("suspend", "resume")})
    segments: list[Segment] = []
    for time, group in groupby(ordered, key=lambda event: event.time):
        instant = list(group)
        kinds, was_suspended = {event.kind for event in instant}, pump.suspended
        rate, minutes = pump.after(time, instant)
        if segments and segments[-1].type == "suspend" and segments[-1].minutes is None:
            segments[-1] = segments[-1]._replace(minutes=(time - segments[-1].time).total_seconds() / 60)
        if kinds == {"dose"} or (kinds == {"bolus"} and not was_suspended):
            continue
        out.go_to(instant[-1].origin)
        at = bisect_right(automatic, time + DOSE, key=lambda period: period[0]) - 1
        if at >= 0 and time < automatic[at][1] and (time >= automatic[at][0] or kinds == {"rate"}):
            if "rate" in kinds:
                out.skip(PRESET_RATE)
        elif pump.suspended:
            segments.append(Segment(time, "suspend", 0, None, out.origin))
        elif rate is not None:
            segments.append(Segment(time, "temporary" if minutes else "scheduled", round(rate, 4), minutes, out.origin))
        elif pump.temp:
            out.skip(N_("a temporary rate in percent of a rate that is not in the file"))
        elif segments and segments[-1].type == "temporary":  # cancelled, with no known rate to return to
            ran_min = round((time - segments[-1].time).total_seconds() / 60, 2)
            segments[-1] = segments[-1]._replace(minutes=min(ran_min, segments[-1].minutes or 0))
    return segments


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
        if "dose" in last:
            self.suspended, self.temp = False, None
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
        elif (logged or "bolus" in last) and not self.awaits_resume:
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
