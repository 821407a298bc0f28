"""Times, amounts and arrows as they read on screen. Times are shown in the device's current zone."""

from datetime import date, datetime, time, timedelta

from glucose_core.entries import TREND_ARROWS_MGDL_PER_MIN, Entry
from glucose_core.settings import Settings
from glucose_core.units import Unit
from glucose_core.words import duration

NOTICE = (
    "Glucast is not a medical device and does not replace your sensor's alarms. Its forecasts are estimates "
    "and can be wrong. It never suggests a dose or an amount of food. Ask your care team before changing treatment."
)
UNITS = {unit: unit.value for unit in Unit}
THERAPIES = {"pump": "Pump", "pens": "Pens"}
TREND_WORDS = dict(
    zip(
        TREND_ARROWS_MGDL_PER_MIN,
        ("falling fast", "falling", "falling slowly", "steady", "rising slowly", "rising", "rising fast"),
        strict=True,
    )
)


def clock(moment: datetime | time, settings: Settings) -> str:
    local = moment.astimezone() if isinstance(moment, datetime) else moment
    if settings.clock_24h:
        return f"{local:%H:%M}"
    return f"{local.hour % 12 or 12}:{local:%M} {'am' if local.hour < 12 else 'pm'}"


def day_name(day: date, today: date) -> str:
    if day == today:
        return "Today"
    if day == today - timedelta(days=1):
        return "Yesterday"
    return f"{day:%a} {day.day} {day:%b}" + ("" if day.year == today.year else f" {day.year}")


def local_day(moment: datetime) -> date:
    return moment.astimezone().date()


def midnight(day: date) -> datetime:
    return datetime.combine(day, time()).astimezone()


def day_and_clock(moment: datetime, now: datetime, settings: Settings) -> str:
    return f"{day_name(local_day(moment), local_day(now))}, {clock(moment, settings)}"


def moment(time: datetime, now: datetime, settings: Settings) -> str:
    """The clock time, with its day unless that is today."""
    return clock(time, settings) if local_day(time) == local_day(now) else day_and_clock(time, now, settings)


def age(elapsed: timedelta) -> str:
    minutes = elapsed // timedelta(minutes=1)
    if minutes < 1:
        return "just now"
    return f"{elapsed.days} days ago" if elapsed.days >= 2 else f"{duration(minutes)} ago"


def amount(value: float) -> str:
    return f"{round(value, 3):g}"


def nearest_arrow(mgdl_per_min: float) -> float:
    """The sensor arrow for a rate: flat up to 1 mg/dL a minute, then one step for each further 1."""
    if abs(mgdl_per_min) <= 1:
        return 0.0
    return min(filter(None, TREND_ARROWS_MGDL_PER_MIN), key=lambda arrow: abs(arrow - mgdl_per_min))


def describe(entry: Entry, settings: Settings) -> str:
    value = amount(entry.value)
    lasting = f" for {duration(entry.minutes)}" if entry.minutes else ""
    match entry.kind:
        case "cgm":
            return f"{settings.unit.as_typed(entry.value)} {settings.unit}"
        case "fingerstick":
            return f"{settings.unit.as_typed(entry.value)} {settings.unit} finger stick"
        case "trend":
            return TREND_WORDS[nearest_arrow(entry.value)]
        case "bolus" if not entry.value:
            return "No insulin"
        case "bolus":
            return f"Bolus {value} U" + (f" over {duration(entry.minutes)}" if entry.minutes else "")
        case "basal_dose":
            return f"Long-acting {value} U"
        case "basal_rate":
            return (f"Basal {value} U/h" if entry.value else "Basal suspended") + lasting
        case "carbs":
            return f"Carbs {value} g" if entry.value else "No food"
    return f"{entry.kind.replace('_', ' ').capitalize()} {value}"
