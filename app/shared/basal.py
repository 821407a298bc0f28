"""What a pump is delivering now."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from app.shared import formatting
from glucose_core.entries import KINDS, Entry
from glucose_core.i18n import _
from glucose_core.settings import Settings

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

INSTANT = timedelta(milliseconds=1)  # queries leave out their end, and `now` itself is wanted
RECENT_RATES = 50  # how far back to look for the rate before a suspend
RATES = ("basal_rate",)
IMPORT_SPEAKS_FOR = timedelta(days=14)
DAY_S = 86_400


@dataclass(frozen=True)
class Stretch:
    since: datetime
    until: datetime
    u_per_h: float


@dataclass(frozen=True)
class Basal:
    u_per_h: float | None  # None if no standing rate was entered, or it has lapsed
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
    newest, context = rates[0], standing_rate_context(book, now + INSTANT)
    running = delivery([*context, *_temporary([newest])], now, now + INSTANT)
    standing = delivery(context, now, now + INSTANT)
    usual = next((rate.value for rate in rates if rate.value and not rate.minutes), None)
    if usual is None or not standing:
        usual = standing[0].u_per_h if standing else None
    if schedule := book.basal_schedule():
        local = now.astimezone()
        usual = schedule.rate_at(local.hour * 60 + local.minute)
    until = newest.time + timedelta(minutes=newest.minutes or 0)
    u_per_h = running[0].u_per_h if running else None
    return Basal(u_per_h, newest.time, until, usual) if until > now else Basal(u_per_h, until, None, usual)


def standing_rate_context(book: "Logbook", before: datetime) -> list[Entry]:
    """The last standing rate before a time, and the few later entries that show whether it has lapsed."""
    from glucose_core.delivery import days_that_show_use  # it loads numpy, which sign-in does without

    standing = book.standing_basal(before)
    if standing is None or _is_from_an_old_import(book, standing, before):
        return []
    latest: dict[int, Entry] = {}

    def latest_day_until(day: int) -> int:
        entry = book.page(min(datetime.fromtimestamp((day + 1) * DAY_S, UTC), before), 1, KINDS)[0]
        latest[_day(entry.time)] = entry
        return _day(entry.time)

    in_use = [latest[day] for day in days_that_show_use(_day(standing.time), _day(before), latest_day_until)]
    injected = [dose for dose in book.page(before, 1, ["basal_dose"])[:1] if dose.time > standing.time]
    found = {entry.id: entry for entry in (standing, *injected, *in_use)}
    return sorted(found.values(), key=lambda entry: entry.time)


def _is_from_an_old_import(book: "Logbook", rate: Entry, now: datetime) -> bool:
    """A file says nothing of the time after it. A flat rate stands for as long as the pump's boluses are imported."""
    if rate.typed or now - rate.time <= IMPORT_SPEAKS_FOR:
        return False
    return not any(not bolus.typed for bolus in book.entries(now - IMPORT_SPEAKS_FOR, now, ["bolus"]))


def _temporary(rates: Sequence[Entry]) -> list[Entry]:
    return [rate for rate in rates if rate.minutes]


def _day(time: datetime) -> int:
    return int(time.timestamp() // DAY_S)


def rates_in_force(book: "Logbook", start: datetime, end: datetime) -> list[Entry]:
    """What `delivery` needs for a period: its rates, those from before it that count, and what can end them."""
    earlier = [*standing_rate_context(book, start), *_temporary(book.page(start, 1, RATES)[:1])]
    during = [*book.entries(start, end + INSTANT, (*RATES, "basal_dose")), *book.page(end + INSTANT, 1, KINDS)[:1]]
    return sorted({entry.id: entry for entry in (*earlier, *during)}.values(), key=lambda entry: entry.time)


def delivery(rates: Sequence[Entry], start: datetime, end: datetime) -> list[Stretch]:
    """What the pump gave from `start` to `end`. Time with no known rate is left out."""
    from glucose_core.delivery import PumpDelivery

    def instant(minute: float) -> datetime:
        return datetime.fromtimestamp(round(60 * minute, 3), UTC)

    stretches = PumpDelivery.from_entries(rates, end.timestamp() / 60).stretches(start.timestamp() / 60)
    found = (Stretch(instant(since), min(instant(until), end), u_per_h) for since, until, u_per_h in stretches)
    return [stretch for stretch in found if stretch.since < stretch.until]


def basal_words(basal: Basal | None, now: datetime, settings: Settings) -> str:
    if basal is None or basal.u_per_h is None:
        return _("Not entered")
    if basal.u_per_h:
        rate = formatting.amount(basal.u_per_h)
        return (
            _("{rate} U/h until {time}", rate=rate, time=formatting.moment(basal.until, now, settings))
            if basal.until
            else _("{rate} U/h", rate=rate)
        )
    if basal.until:
        return _("Suspended until {time}", time=formatting.moment(basal.until, now, settings))
    return _("Suspended since {time}", time=formatting.moment(basal.since, now, settings))
