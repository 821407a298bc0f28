"""A log cut into calendar days, each with the insulin that was delivered in it."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from statistics import fmean
from typing import NamedTuple

from glucose_core.delivery import PumpDelivery
from glucose_core.entries import Entry

DAY = timedelta(days=1)
BEDTIME_SLACK = timedelta(hours=4)  # a long-acting dose before 04:00 is the evening's, taken late


class Rate(NamedTuple):
    """What a pump delivered from `start` until `end`."""

    start: datetime
    end: datetime
    u_per_h: float


@dataclass(frozen=True)
class Day:
    """A total is None if nothing of its kind was logged, which is not the same as none taken."""

    date: date
    whole: bool  # both the period and the log span all of it
    entries: tuple[Entry, ...]
    rates: tuple[Rate, ...]
    basal_u: float | None
    bolus_u: float | None
    carbs_g: float | None


@dataclass(frozen=True)
class DailyMean:
    """The mean over the `days` whole days on which this was logged."""

    amount: float
    days: int


def daily_mean(totals: Iterable[float | None]) -> DailyMean | None:
    logged = [total for total in totals if total is not None]
    return DailyMean(fmean(logged), len(logged)) if logged else None


def pump_rates(entries: Sequence[Entry], end: datetime) -> list[Rate]:
    def instant(minute: float) -> datetime:
        time = datetime.fromtimestamp(round(60 * minute, 3), UTC)
        return time.astimezone(entries[max(bisect(entries, time, key=lambda e: e.time) - 1, 0)].time.tzinfo)

    delivery = PumpDelivery.from_entries(entries, end.timestamp() / 60)
    return [Rate(instant(start), instant(until), u_per_h) for start, until, u_per_h in delivery.stretches()]


def _clipped(rates: Iterable[Rate], start: datetime, end: datetime) -> tuple[Rate, ...]:
    return tuple(
        Rate(max(rate.start, start), min(rate.end, end), rate.u_per_h)
        for rate in rates
        if max(rate.start, start) < min(rate.end, end)
    )


def _hours(rate: Rate) -> float:
    return (rate.end - rate.start) / timedelta(hours=1)


def _units(rates: Iterable[Rate]) -> list[float]:
    return [_hours(rate) * rate.u_per_h for rate in rates]


def _total(amounts: list[float]) -> float | None:
    return sum(amounts) if amounts else None


def calendar_days(entries: Sequence[Entry], start: datetime, end: datetime) -> list[Day]:
    """Every date from `start` to `end`, on the clock of the entries, which are in time order and not after `end`.

    Those up to `start` only tell which rate or extended bolus was still running.
    """
    by_date: dict[date, list[Entry]] = defaultdict(list)
    injected: dict[date, list[float]] = defaultdict(list)
    for entry in entries:
        if entry.time > start:
            by_date[entry.time.date()].append(entry)
            if entry.kind == "basal_dose":
                injected[(entry.time - BEDTIME_SLACK).date()].append(entry.value)
    basal = pump_rates(entries, end)
    extended = [
        Rate(entry.time, entry.time + timedelta(minutes=entry.minutes), entry.value * 60 / entry.minutes)
        for entry in entries
        if entry.kind == "bolus" and entry.minutes
    ]
    first, last = min([start.date(), *by_date]), max([end.date(), *by_date])
    zone = by_date[min(by_date)][0].time.tzinfo if by_date else start.tzinfo
    known_from = max(start, entries[0].time) if entries else end
    slack = timedelta(minutes=15)  # a day that lacks one sensor step at either end is whole
    days, opens = [], datetime.combine(first, time(), zone)
    for when in (first + index * DAY for index in range((last - first).days + 1)):
        own = by_date[when]
        zone = own[-1].time.tzinfo if own else zone
        closes = max(datetime.combine(when + DAY, time(), zone), opens)  # a flight can skip a date
        span = max(opens, start), min(closes, end)
        running = basal[
            bisect(basal, span[0], key=lambda rate: rate.end) : bisect(basal, span[1], key=lambda rate: rate.start)
        ]
        rates = _clipped(running, *span) if own else ()  # on a day with no entry at all, the last rate proves nothing
        pumped = sum(map(_hours, rates)) >= (span[1] - max(span[0], known_from) - slack) / timedelta(hours=1)
        boluses = [entry.value for entry in own if entry.kind == "bolus" and not entry.minutes]
        if span[1] - span[0] > slack or (own and span[0] > start):  # not the sliver of a day before the period
            days.append(
                Day(
                    date=when,
                    whole=known_from <= opens + slack and closes - slack <= end,
                    entries=tuple(own),
                    rates=rates,
                    basal_u=_total([*injected[when], *(_units(rates) if pumped else ())]),
                    bolus_u=_total([*boluses, *_units(_clipped(extended, *span))]),
                    carbs_g=_total([entry.value for entry in own if entry.kind == "carbs"]),
                )
            )
        opens = closes
    return days
