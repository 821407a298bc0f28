"""Nightscout's basal profiles, and which of them was in force when."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.rates import DailyRates
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.json_records import Record, field_number, parsed
from glucose_core.exchange.parsing.local_time import zone_named
from glucose_core.exchange.parsing.numbers import duration_min
from glucose_core.i18n import N_, _

DAY_S = 24 * 3600


class ProfileDocument(NamedTuple):
    since: datetime
    default: DailyRates
    store: dict[str, DailyRates]


class ProfileSwitch(NamedTuple):
    since: datetime
    until: datetime | None
    name: str
    rates: DailyRates | None  # AndroidAPS sends the profile along
    percentage: float


def daily_rates(out: Collector, profile: object) -> DailyRates | None:
    profile = parsed(profile)
    steps = profile.get("basal") if isinstance(profile, dict) else None
    if not (isinstance(profile, dict) and isinstance(steps, list) and steps):
        return None
    by_second = {}
    for step in steps:
        if not isinstance(step, dict):
            return None
        clock = step.get("time")  # the profile editor can leave `timeAsSeconds` stale
        second = (duration_min(f"{clock}") or 0) * 60 if clock else field_number(step, "timeAsSeconds")
        rate = field_number(step, "value")
        if rate is None or second is None or not 0 <= second < DAY_S:
            raise RowError(N_("a basal profile with an unreadable step"))
        by_second[second // 60 * 60] = rate
    zone = zone_named(str(profile.get("timezone"))[:100])
    if zone is None:
        out.notice(_("The basal profile names no known time zone, so its hours were taken as this device's."))
    return DailyRates(tuple(sorted(by_second.items())), zone or out.zone.tzinfo)


class Profiles:
    def __init__(self, out: Collector) -> None:
        self._out = out
        self._documents: list[ProfileDocument] = []
        self._switches: list[ProfileSwitch] = []

    def read_document(self, fields: Record, since: datetime) -> None:
        store = fields.get("store")
        profiles = store if isinstance(store, dict) else {"": fields}  # the oldest form is one profile
        by_name = {name: rates for name, one in profiles.items() if (rates := daily_rates(self._out, one))}
        default = by_name.get(str(fields.get("defaultProfile")), next(iter(by_name.values()), None))
        if default is None or (len(by_name) > 1 and str(fields.get("defaultProfile")) not in by_name):
            raise RowError(N_("a profile without a basal schedule"))
        self._documents.append(ProfileDocument(since, default, by_name))

    def read_switch(self, fields: Record, since: datetime, minutes: float) -> None:
        if field_number(fields, "timeshift"):
            self._out.notice(_("The time shift of a profile switch was not applied to the basal schedule."))
        until = since + timedelta(minutes=minutes) if minutes > 0 else None
        rates, percentage = daily_rates(self._out, fields.get("profileJson")), field_number(fields, "percentage")
        self._switches.append(ProfileSwitch(since, until, str(fields.get("profile")), rates, percentage or 100))

    def schedule(self) -> "Schedule | None":
        """A document holds from its start, and the oldest also before. A switch outranks the documents before it."""
        documents = sorted(self._documents, key=lambda document: document.since)
        switches = sorted(self._switches, key=lambda switch: switch.since)
        standing = [switch for switch in switches if switch.until is None]
        edges = {*(it.since for it in documents), *(it.since for it in switches), *(it.until for it in switches)}
        periods = []
        for time in sorted(edge for edge in edges if edge):
            document = (
                documents[max(0, bisect_right(documents, time, key=lambda it: it.since) - 1)] if documents else None
            )
            switch = _latest(switches, time)
            if switch and switch.until and switch.until <= time:
                switch = _latest(standing, time)
            if switch and document and switch.until is None and switch.since < document.since <= time:
                switch = switch if switch.rates else None
            if rates := _rates(document, switch):
                periods.append((time, rates))
        if not periods:
            return None
        return Schedule(periods, documents[0].default if documents else None)


def _latest(switches: list[ProfileSwitch], time: datetime) -> ProfileSwitch | None:
    at = bisect_right(switches, time, key=lambda switch: switch.since)
    return switches[at - 1] if at else None


def _rates(document: ProfileDocument | None, switch: ProfileSwitch | None) -> DailyRates | None:
    if switch is None:
        return document.default if document else None
    rates = switch.rates or (document.store.get(switch.name, document.default) if document else None)
    if rates is None or switch.percentage == 100:
        return rates
    return DailyRates(tuple((second, rate * switch.percentage / 100) for second, rate in rates.steps), rates.zone)


class Schedule:
    """The scheduled rate at any time. `earliest` stands in before the first period."""

    def __init__(self, periods: list[tuple[datetime, DailyRates]], earliest: DailyRates | None) -> None:
        self.starts = [since for since, _unused in periods]
        self._rates = [earliest, *(rates for _unused, rates in periods)]

    def rate_at(self, time: datetime) -> float | None:
        rates = self._rates[bisect_right(self.starts, time)]
        return round(rates.rate_at(time), 4) if rates else None

    def steps(self, start: datetime, end: datetime) -> Iterator[datetime]:
        """The times after `start`, up to and including `end`, at which a step or another rate begins."""
        first, last = bisect_right(self.starts, start), bisect_left(self.starts, end)
        edges = [start, *self.starts[first:last], end]
        for at, (since, until) in enumerate(pairwise(edges), first):
            rates, before = self._rates[at], self._rates[at - 1]
            if since > start and rates and (before is None or before.rate_at(since) != rates.rate_at(since)):
                yield since
            if rates:
                yield from (
                    time
                    for time, _unused in rates.changes(since, until)
                    if time > start and (time < until or until == end)
                )
