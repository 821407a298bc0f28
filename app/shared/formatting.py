"""Times, amounts and arrows as they read on screen. Times are shown in the device's current zone."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import TypeVar

from glucose_core.entries import TREND_ARROWS_MGDL_PER_MIN, Entry
from glucose_core.i18n import N_, _, localised, ngettext
from glucose_core.i18n.formats import weekday_date
from glucose_core.settings import Settings
from glucose_core.units import Unit
from glucose_core.words import duration

T = TypeVar("T")

NOTICE = N_(
    "Glucast is not a medical device and does not replace your sensor's alarms. Its forecasts are estimates "
    "and can be wrong. It never suggests a dose or an amount of food. Ask your care team before changing treatment."
)
UNITS = {unit: unit.value for unit in Unit}
THERAPIES = {"pump": N_("Pump"), "pens": N_("Pens")}
TREND_WORDS = dict(
    zip(
        TREND_ARROWS_MGDL_PER_MIN,
        (
            N_("falling fast"),
            N_("falling"),
            N_("falling slowly"),
            N_("steady"),
            N_("rising slowly"),
            N_("rising"),
            N_("rising fast"),
        ),
        strict=True,
    )
)


def translated(options: Mapping[T, str]) -> dict[T, str]:
    """A constant's marked texts, in the current language."""
    return {value: _(text) for value, text in options.items()}


def clock(moment: datetime | time, settings: Settings) -> str:
    local = moment.astimezone() if isinstance(moment, datetime) else moment
    if settings.clock_24h:
        return f"{local:%H:%M}"
    return f"{local.hour % 12 or 12}:{local:%M} {'am' if local.hour < 12 else 'pm'}"


def day_name(day: date, today: date) -> str:
    if day == today:
        return _("Today")
    if day == today - timedelta(days=1):
        return _("Yesterday")
    return weekday_date(day, with_year=day.year != today.year)


def local_day(moment: datetime) -> date:
    return moment.astimezone().date()


def midnight(day: date) -> datetime:
    return datetime.combine(day, time()).astimezone()


def day_and_clock(moment: datetime, now: datetime, settings: Settings) -> str:
    return f"{day_name(local_day(moment), local_day(now))}, {clock(moment, settings)}"


def moment(time: datetime, now: datetime, settings: Settings) -> str:
    """The clock time, with its day unless that is today. In English it can follow "at"."""
    day, today, at = local_day(time), local_day(now), clock(time, settings)
    if day == today:
        return at
    if day == today - timedelta(days=1):
        return _("{time} yesterday", time=at)
    return _("{time} on {date}", time=at, date=day_name(day, today))


def age(elapsed: timedelta) -> str:
    minutes = elapsed // timedelta(minutes=1)
    if minutes < 1:
        return _("just now")
    if elapsed.days >= 2:
        return ngettext("{count} day ago", "{count} days ago", elapsed.days)
    return _("{duration} ago", duration=duration(minutes))


def amount(value: float) -> str:
    return localised(f"{round(value, 3):g}")


def reading(entry: Entry, settings: Settings) -> str:
    """A typed reading has the digits that were typed (safety rule 4). Any other has those that a sensor shows."""
    return settings.unit.as_typed(entry.value) if entry.typed else settings.unit.rounded(entry.value)


def nearest_arrow(mgdl_per_min: float) -> float:
    """The sensor arrow for a rate: flat up to 1 mg/dL a minute, then one step for each further 1."""
    if abs(mgdl_per_min) <= 1:
        return 0.0
    return min(filter(None, TREND_ARROWS_MGDL_PER_MIN), key=lambda arrow: abs(arrow - mgdl_per_min))


def describe(entry: Entry, settings: Settings) -> str:
    value, lasting = amount(entry.value), duration(entry.minutes) if entry.minutes else ""
    match entry.kind:
        case "cgm":
            return f"{reading(entry, settings)} {settings.unit}"
        case "fingerstick":
            return _("{value} {unit} finger stick", value=reading(entry, settings), unit=settings.unit)
        case "trend":
            return _(TREND_WORDS[nearest_arrow(entry.value)])
        case "bolus" if not entry.value:
            return _("No insulin")
        case "bolus" if lasting:
            return _("Bolus {units} U over {duration}", units=value, duration=lasting)
        case "bolus":
            return _("Bolus {units} U", units=value)
        case "basal_dose":
            return _("Long-acting {units} U", units=value)
        case "basal_rate" if not entry.value:
            return _("Basal suspended for {duration}", duration=lasting) if lasting else _("Basal suspended")
        case "basal_rate" if lasting:
            return _("Basal {rate} U/h for {duration}", rate=value, duration=lasting)
        case "basal_rate":
            return _("Basal {rate} U/h", rate=value)
        case "carbs":
            return _("Carbs {grams} g", grams=value) if entry.value else _("No food")
        case "steps":
            return _("Steps {count}", count=value)
    return _("Heart rate {rate}", rate=value)
