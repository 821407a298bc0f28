"""What a pump is delivering now."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from app.shared import formatting
from glucose_core.entries import Entry
from glucose_core.settings import Settings

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

INSTANT = timedelta(milliseconds=1)  # queries leave out their end, and `now` itself is wanted
RECENT_RATES = 50  # how far back to look for the rate before a suspend
RATES = ("basal_rate",)


@dataclass(frozen=True)
class Stretch:
    since: datetime
    until: datetime
    u_per_h: float


@dataclass(frozen=True)
class Basal:
    u_per_h: float | None  # None after a temporary rate with no standing one to return to
    since: datetime
    until: datetime | None  # the end of a temporary rate
    standing_u_per_h: float | None  # what a resume returns to

    @property
    def is_interrupted(self) -> bool:
        return self.until is not None or self.u_per_h == 0


def basal_at(book: "Logbook", now: datetime) -> Basal | None:
    rates = book.page(now + INSTANT, RECENT_RATES, RATES)
    if not rates:
        return None
    newest, standing = rates[0], book.standing_basal(now + INSTANT)
    usual = next(
        (rate.value for rate in rates if rate.value and not rate.minutes), standing.value if standing else None
    )
    if schedule := book.basal_schedule():
        local = now.astimezone()
        usual = schedule.rate_at(local.hour * 60 + local.minute)
    until = newest.time + timedelta(minutes=newest.minutes or 0)
    running = delivery([*filter(None, [standing]), newest], now, now + INSTANT)
    u_per_h = running[0].u_per_h if running else None
    return Basal(u_per_h, newest.time, until, usual) if until > now else Basal(u_per_h, until, None, usual)


def rates_in_force(book: "Logbook", start: datetime, end: datetime) -> list[Entry]:
    """The rates of a period, oldest first, with those from before it that still count."""
    standing = book.standing_basal(start)
    before = {rate.id: rate for rate in [*filter(None, [standing]), *book.page(start, 1, RATES)[:1]]}
    return [*before.values(), *book.entries(start, end + INSTANT, RATES)]


def delivery(rates: Sequence[Entry], start: datetime, end: datetime) -> list[Stretch]:
    """What the pump gave from `start` to `end`. Time with no known rate is left out."""
    from glucose_core.delivery import PumpDelivery

    def instant(minute: float) -> datetime:
        return datetime.fromtimestamp(round(60 * minute, 3), UTC)

    stretches = PumpDelivery.from_entries(rates, end.timestamp() / 60).stretches(start.timestamp() / 60)
    found = (Stretch(instant(since), min(instant(until), end), u_per_h) for since, until, u_per_h in stretches)
    return [stretch for stretch in found if stretch.since < stretch.until]


def basal_words(basal: Basal | None, now: datetime, settings: Settings) -> str:
    def at(moment: datetime) -> str:
        same_day = formatting.local_day(moment) == formatting.local_day(now)
        return formatting.clock(moment, settings) if same_day else formatting.day_and_clock(moment, now, settings)

    if basal is None or basal.u_per_h is None:
        return "Not entered"
    rate = f"{formatting.amount(basal.u_per_h)} U/h" if basal.u_per_h else "Suspended"
    if basal.until:
        return f"{rate} until {at(basal.until)}"
    return rate if basal.u_per_h else f"{rate} since {at(basal.since)}"
