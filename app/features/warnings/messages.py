"""What a warning says. No sentence proposes an amount of food or insulin (safety rule 1)."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from app.features.now.chance import tenths, two_hour_sentence
from app.features.now.snapshot import NowSnapshot, is_fresh
from app.features.warnings.episode import RECHECK_MIN, Answer, Episode
from app.features.warnings.levels import Level
from app.features.warnings.lows import URGENT_MGDL, forecast_low, low_line_mgdl
from app.shared import formatting
from glucose_core.entries import Entry
from glucose_core.forecast.result import Alert, Forecast
from glucose_core.settings import Settings

LIKELY_TENTHS = 5  # a smaller chance is worth a warning, but is not called likely
SOON = timedelta(minutes=31)  # "within 30 minutes", from a forecast that was made within this minute
CHECK = "Check your glucose"
NO_READINGS = "No live readings"


@dataclass(frozen=True)
class WarningMessage:
    title: str
    text: str
    asks_for_reading: bool = False


def warning_message(episode: Episode, snapshot: NowSnapshot, now: datetime, settings: Settings) -> WarningMessage:
    """What rests on an old or doubted reading never passes for current (safety rule 2), and asks for a new one."""
    reading, forecast = episode.reading, snapshot.current_forecast(now)
    value, at = _amount(settings.unit.as_typed(reading.value), settings), formatting.moment(reading.time, now, settings)
    meal = recent_treatment(episode, snapshot)
    if episode.level >= Level.LOW:
        if snapshot.reading and snapshot.reading.time > reading.time:
            text = f"You were at {value} at {at}. The reading after it is in doubt, so the low still counts."
            return WarningMessage("You may still be low", text, asks_for_reading=True)
        if not is_fresh(reading, now) or _recheck_is_due(episode, snapshot, now):
            return WarningMessage(CHECK, f"Your last reading was low: {value} at {at}.", asks_for_reading=True)
        urgent = episode.level is Level.URGENT
        line = _amount(settings.unit.rounded(URGENT_MGDL if urgent else low_line_mgdl(settings)), settings)
        text = _recheck(meal, episode, settings) if meal else f"Your reading at {at} was below {line}."
        return WarningMessage("Very low now" if urgent else "Low now", text)
    if episode.level is Level.NO_READINGS:
        return WarningMessage(NO_READINGS, f"Your last reading was at {at}. Glucast cannot warn you without readings.")
    if meal:
        return WarningMessage("Low possible", _recheck(meal, episode, settings))
    if forecast and snapshot.reading == reading and not _recheck_is_due(episode, snapshot, now):
        alert = forecast.warning
        if alert and (alert.kind == "high") == (episode.level is Level.HIGH) and alert.expected - now <= SOON:
            return WarningMessage(*warning_words(alert, forecast, settings))
        if first := forecast_low(forecast, settings):
            lowest = min(forecast.curve, key=lambda point: point.mgdl)
            value, at = _amount(settings.unit.rounded(lowest.mgdl), settings), formatting.clock(lowest.time, settings)
            title = f"Low likely by {formatting.clock(first.time, settings)}"
            return WarningMessage(title, f"The forecast falls to about {value} at {at}.")
        if forecast.low_risk == "high":
            likely = tenths(forecast.low_2h) >= LIKELY_TENTHS
            title = "Low likely within 2 hours" if likely else "Low possible within 2 hours"
            return WarningMessage(title, two_hour_sentence(forecast, settings))
    if episode.level is Level.HIGH:
        return WarningMessage(CHECK, f"There was a high warning after your reading at {at}.", asks_for_reading=True)
    return WarningMessage(CHECK, f"A low was possible after your reading at {at}.", asks_for_reading=True)


def short_title(episode: Episode, message: WarningMessage, *, locked: bool) -> str:
    """What fits one line above any screen. A locked app says only that there is a warning."""
    if episode.level is Level.NO_READINGS:
        return NO_READINGS
    if locked:
        return "High warning" if episode.level is Level.HIGH else "Low warning"
    if message.asks_for_reading:
        return CHECK
    return {Level.HIGH: "High warning", Level.POSSIBLE: "Low possible"}.get(episode.level, message.title)


def recent_treatment(episode: Episode, snapshot: NowSnapshot) -> Entry | None:
    """The food whose recheck is still to come."""
    meal = snapshot.newest("carbs")
    return meal if episode.answer is Answer.TREATED and meal and meal.time == episode.since else None


def warning_words(alert: Alert, forecast: Forecast, settings: Settings) -> tuple[str, str]:
    """A title and a sentence for the forecast's own alert."""
    is_low = alert.kind == "low"
    line_mgdl = settings.warn_low_mgdl if is_low else settings.warn_high_mgdl
    line = _amount(settings.unit.rounded(line_mgdl), settings)
    if forecast.reading_mgdl < line_mgdl if is_low else forecast.reading_mgdl > line_mgdl:
        at = formatting.clock(forecast.reading_time, settings)
        if settings.unit.as_typed(forecast.reading_mgdl) == settings.unit.rounded(line_mgdl):
            text = f"Your reading at {at} was {line}."  # 13.9 mmol/L is a hair above 250 mg/dL
        else:
            text = f"Your reading at {at} was below {line}." if is_low else f"Your reading at {at} was above {line}."
        return "Low now" if is_low else "High now", text
    in_ten = tenths(alert.probability)
    at, chance = formatting.clock(alert.expected, settings), f"The chance is about {in_ten} in 10."
    if is_low:
        title = "Low likely within 30 minutes" if in_ten >= LIKELY_TENTHS else "Low possible within 30 minutes"
        return title, f"You may be below {line} at about {at}. {chance}"
    title = "High likely within 30 minutes" if in_ten >= LIKELY_TENTHS else "High possible within 30 minutes"
    return title, f"You may be above {line} at about {at}. {chance}"


def _recheck_is_due(episode: Episode, snapshot: NowSnapshot, now: datetime) -> bool:
    meal = snapshot.newest("carbs")
    return meal is not None and episode.reading.time <= meal.time <= now - timedelta(minutes=RECHECK_MIN)


def _recheck(meal: Entry, episode: Episode, settings: Settings) -> str:
    grams, at = formatting.amount(meal.value), formatting.clock(meal.time, settings)
    return f"You had {grams} g at {at}. Check again at {formatting.clock(episode.due or meal.time, settings)}."


def _amount(number: str, settings: Settings) -> str:
    return f"{number} {settings.unit}"
