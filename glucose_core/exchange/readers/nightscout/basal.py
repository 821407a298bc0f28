"""Nightscout's basal: temporary rates and suspends, over the profile's schedule if the export has one."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from glucose_core.entries import LONGEST_SPAN_MIN, Entry
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.rates import add_suspend, periods_in_use
from glucose_core.exchange.collecting.skips import SUMMARY
from glucose_core.exchange.errors import RowError, minutes_in_words
from glucose_core.exchange.parsing.json_records import Record, field_number
from glucose_core.exchange.readers.nightscout.profiles import Profiles, Schedule
from glucose_core.i18n import N_, _

RATE_EVENTS = ("temp basal", "temp basal start", "temp basal end", "suspend pump", "resume pump")  # not translated
SHORTEST_GAP = timedelta(seconds=1)
PROFILE_ALONE = N_(
    "A basal profile gives rates only for the days of its entries or treatments. Import them in one zip."
)
PROFILE_WITH_PENS = N_("The basal profile was not used, because the treatments have long-acting doses and no pump.")
PROFILE_IS_LATER = N_("The oldest basal profile starts after the first entry. It was used for the time before it too.")
NO_PROFILE = N_(
    "The scheduled basal is in Nightscout's profile, which is not in this file. Zip it with the treatments."
)


class RateEvent(NamedTuple):
    time: datetime
    kind: Literal["rate", "percent", "suspend", "end"]
    amount: float  # U/h, or the change in percent
    minutes: float
    origin: int

    @property
    def end(self) -> datetime:
        return self.time + timedelta(minutes=self.minutes)


def duration_min(fields: Record) -> float:
    return field_number(fields, "duration") or (field_number(fields, "durationInMilliseconds") or 0) / 60_000


class NightscoutBasal:
    def __init__(self, out: Collector) -> None:
        self._out = out
        self._events: list[RateEvent] = []
        self._profiles = Profiles(out)

    def read_profile(self, fields: Record, since: datetime) -> None:
        self._profiles.read_document(fields, since)

    def read_switch(self, time: datetime, fields: Record) -> None:
        self._profiles.read_switch(fields, time, duration_min(fields))
        self._out.skip(SUMMARY)

    def read_rate(self, time: datetime, event: str, fields: Record) -> None:
        minutes, percent = duration_min(fields), field_number(fields, "percent")
        rate = next((it for name in ("absolute", "rate") if (it := field_number(fields, name)) is not None), None)
        if not 0 <= minutes <= LONGEST_SPAN_MIN:
            raise RowError(N_("an impossible duration"), minutes_in_words(minutes))
        is_suspend = event == "suspend pump"  # not translated
        if is_suspend or (rate is None and percent == -100):
            rate = 0
        if event == "resume pump" or not minutes:  # not translated
            self._events.append(RateEvent(time, "suspend" if is_suspend else "end", 0, 0, self._out.origin))
        elif rate is not None:
            self._events.append(RateEvent(time, "rate", rate, minutes, self._out.origin))
        elif percent is not None:
            self._events.append(RateEvent(time, "percent", percent, minutes, self._out.origin))
        else:
            self._events.append(RateEvent(time, "end", 0, 0, self._out.origin))
            self._out.skip(N_("a basal without a rate"))

    def finish(self, entries: Sequence[Entry]) -> None:
        """`entries` are the export's readings and doses."""
        out, schedule = self._out, self._profiles.schedule()
        if schedule and not self._events and any(entry.kind == "basal_dose" for entry in entries):
            out.notice(_(PROFILE_WITH_PENS))
            schedule = None
        temporary = list(self._temporary(schedule))
        for event in temporary:
            out.go_to(event.origin)
            if event.kind == "suspend":
                add_suspend(out, event.time, event.minutes)
            else:
                out.add(event.time, "basal_rate", event.amount, event.minutes)
        if schedule:
            self._add_scheduled(schedule, temporary, [*(it.time for it in entries), *(it.time for it in self._events)])
        elif temporary:
            out.notice(_(NO_PROFILE))

    def _temporary(self, schedule: Schedule | None) -> Iterator[RateEvent]:
        """The temporary rates in U/h. One that is cancelled, or followed by an unknown rate, is cut short."""
        events = sorted(self._events, key=lambda event: (event.time, event.kind != "end", -event.origin))
        for event, following in zip(events, [*events[1:], None], strict=False):
            self._out.go_to(event.origin)
            until_next = round((following.time - event.time).total_seconds() / 60, 2) if following else None
            if event.kind == "suspend":
                if until_next is None:
                    self._out.skip(N_("a suspend whose end is not in the file"))
                elif until_next:
                    yield event._replace(minutes=until_next)
                continue
            if following and until_next is not None and not _has_rate(following, schedule):
                event = event._replace(minutes=min(event.minutes, until_next))
            if event.kind == "rate" and event.minutes:
                yield event
            elif event.kind == "percent" and not _has_rate(event, schedule):
                self._out.skip(N_("a temporary rate in percent of a rate that is not in the file"))
            elif event.kind == "percent" and schedule and event.minutes:
                yield from _scaled(event, schedule, min(event.end, following.time) if following else event.end)

    def _add_scheduled(self, schedule: Schedule, temporary: Sequence[RateEvent], times: list[datetime]) -> None:
        """A step of the schedule during a temporary rate is written when that ends; in a log it would end it."""
        out, busy = self._out, _busy_periods(temporary)
        if not times:
            out.notice(_(PROFILE_ALONE))
        elif min(times) < schedule.starts[0] and schedule.rate_at(min(times)) is not None:
            out.notice(_(PROFILE_IS_LATER))
        due: dict[datetime, bool] = {}  # whether the time is a step's own
        for first, last in periods_in_use(times):
            for step in (first, *schedule.steps(first, last)):
                at = bisect_right(busy, step, key=lambda period: period[0]) - 1
                time = max(step, busy[at][1]) if at >= 0 else step
                due[time] = due.get(time, False) or time == step
        standing = None
        for time, is_own in sorted(due.items()):
            rate = schedule.rate_at(time)
            if rate is not None and (is_own or rate != standing):
                out.add(time, "basal_rate", standing := rate)


def _has_rate(event: RateEvent, schedule: Schedule | None) -> bool:
    if event.kind == "percent":
        return schedule is not None and schedule.rate_at(event.time) is not None
    return event.kind == "rate"


def _scaled(event: RateEvent, schedule: Schedule, stop: datetime) -> Iterator[RateEvent]:
    """A percentage is a change to the scheduled rate, and follows the schedule's steps until `stop`."""
    for time in (event.time, *(step for step in schedule.steps(event.time, stop) if step < stop)):
        rate = round((schedule.rate_at(time) or 0) * (100 + event.amount) / 100, 4)
        yield RateEvent(time, "rate", rate, round((event.end - time).total_seconds() / 60, 2), event.origin)


def _busy_periods(temporary: Sequence[RateEvent]) -> list[tuple[datetime, datetime]]:
    """When a temporary rate was running. Each ends the one before."""
    busy: list[tuple[datetime, datetime]] = []
    for event in temporary:
        joins = busy and event.time < busy[-1][1] + SHORTEST_GAP
        busy.append((busy.pop()[0] if joins else event.time, event.end))
    return busy
