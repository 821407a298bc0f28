"""What a warning says. No sentence proposes an amount of food or insulin (safety rule 1)."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from app.features.now.chance import tenths, two_hour_sentence
from app.features.now.snapshot import NowSnapshot, is_fresh
from app.features.warnings.episode import RECHECK_MIN, Answer, Episode
from app.features.warnings.levels import Level
from app.features.warnings.lows import URGENT_MGDL, first_low, low_line_mgdl
from app.shared import formatting
from app.shared.levels import leading_curve, warns_of_low
from glucose_core.entries import Entry
from glucose_core.forecast.result import Alert, Forecast
from glucose_core.i18n import N_, _
from glucose_core.settings import Settings

LIKELY_TENTHS = 5  # a smaller chance is worth a warning, but is not called likely
SOON = timedelta(minutes=31)  # "within 30 minutes", from a forecast that was made within this minute
CHECK = N_("Check your glucose")
NO_READINGS = N_("No live readings")


@dataclass(frozen=True)
class WarningMessage:
    title: str
    text: str
    asks_for_reading: bool = False


def warning_message(episode: Episode, snapshot: NowSnapshot, now: datetime, settings: Settings) -> WarningMessage:
    """What rests on an old or doubted reading never passes for current (safety rule 2), and asks for a new one."""
    reading, forecast = episode.reading, snapshot.current_forecast(now)
    if reading is None:
        return WarningMessage(_(NO_READINGS), _("Glucast cannot warn you without readings."))
    at, recheck = formatting.moment(reading.time, now, settings), _recheck(episode, snapshot, settings)
    if episode.level >= Level.LOW:
        return _about_a_low(reading, recheck, snapshot, now, settings)
    if episode.level is Level.NO_READINGS:
        return WarningMessage(
            _(NO_READINGS), _("Your last reading was at {time}. Glucast cannot warn you without readings.", time=at)
        )
    if recheck:
        return WarningMessage(_("Low possible"), recheck)
    is_current = snapshot.reading == reading and not _recheck_is_due(reading, snapshot, now)
    if forecast and is_current and (message := _about_the_forecast(forecast, episode.level, now, settings)):
        return message
    if episode.level is Level.HIGH:
        return WarningMessage(
            _(CHECK), _("There was a high warning after your reading at {time}.", time=at), asks_for_reading=True
        )
    return WarningMessage(
        _(CHECK), _("A low was possible after your reading at {time}.", time=at), asks_for_reading=True
    )


def _about_a_low(low: Entry, recheck: str, snapshot: NowSnapshot, now: datetime, settings: Settings) -> WarningMessage:
    value, at = _amount(formatting.reading(low, settings), settings), formatting.moment(low.time, now, settings)
    if (later := snapshot.reading) and later.time > low.time:
        if low.kind == "fingerstick" and later.kind == "cgm":
            text = _(
                "Your finger stick at {time} was {value}. A sensor can lag, so the low still counts.",
                time=at,
                value=value,
            )
            text += " " + (recheck or _("Another finger stick settles it."))
        else:
            text = _(
                "You were at {value} at {time}. The reading after it is in doubt, so the low still counts.",
                value=value,
                time=at,
            )
            text = f"{text} {recheck}".strip()
        return WarningMessage(_("You may still be low"), text, asks_for_reading=True)
    if not is_fresh(low, now) or _recheck_is_due(low, snapshot, now):
        text = _("Your last reading was low: {value} at {time}.", value=value, time=at)
        return WarningMessage(_(CHECK), text, asks_for_reading=True)
    urgent = low.value < URGENT_MGDL
    line = _amount(settings.unit.rounded(URGENT_MGDL if urgent else low_line_mgdl(settings)), settings)
    text = recheck or _("Your reading at {time} was below {line}.", time=at, line=line)
    return WarningMessage(_("Very low now") if urgent else _("Low now"), text)


def _about_the_forecast(forecast: Forecast, level: Level, now: datetime, settings: Settings) -> WarningMessage | None:
    """Its numbers are those of the course that leads on Now, so that the warning is never milder than the chart."""
    alert, curve = forecast.warning, leading_curve(forecast)
    if alert and (alert.kind == "high") == (level is Level.HIGH) and alert.expected - now <= SOON:
        return WarningMessage(*warning_words(alert, forecast, settings))
    if (warns_of_low(forecast) or first_low(forecast.curve, settings)) and (first := first_low(curve, settings)):
        lowest = min(curve, key=lambda point: point.mgdl)
        value, at = _amount(settings.unit.rounded(lowest.mgdl), settings), formatting.clock(lowest.time, settings)
        text = (
            _("If you do nothing, the forecast falls to about {value} at {time}.", value=value, time=at)
            if forecast.no_food_leads
            else _("The forecast falls to about {value} at {time}.", value=value, time=at)
        )
        return WarningMessage(_("Low likely by {time}", time=formatting.clock(first.time, settings)), text)
    if forecast.low_risk == "high":
        likely = tenths(forecast.low_2h) >= LIKELY_TENTHS
        title = _("Low likely within 2 hours") if likely else _("Low possible within 2 hours")
        return WarningMessage(title, two_hour_sentence(forecast, settings))
    if warns_of_low(forecast):  # the model reaches a little further than the chart
        last = curve[-1]
        value, at = _amount(settings.unit.rounded(last.mgdl), settings), formatting.clock(last.time, settings)
        text = _("The forecast is then at about {value}, and still falling.", value=value)
        return WarningMessage(_("Low likely after {time}", time=at), text)
    return None


def short_title(episode: Episode, message: WarningMessage, *, locked: bool) -> str:
    """What fits one line above any screen. A locked app says only that there is a warning."""
    if episode.level is Level.NO_READINGS:
        return _(NO_READINGS)
    if locked:
        return _("High warning") if episode.level is Level.HIGH else _("Low warning")
    if message.asks_for_reading:
        return _(CHECK)
    return {Level.HIGH: _("High warning"), Level.POSSIBLE: _("Low possible")}.get(episode.level, message.title)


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
            text = _("Your reading at {time} was {line}.", time=at, line=line)  # 13.9 mmol/L is a hair above 250 mg/dL
        else:
            text = (
                _("Your reading at {time} was below {line}.", time=at, line=line)
                if is_low
                else _("Your reading at {time} was above {line}.", time=at, line=line)
            )
        return _("Low now") if is_low else _("High now"), text
    in_ten = tenths(alert.probability)
    at, chance = formatting.clock(alert.expected, settings), _("The chance is about {in_ten} in 10.", in_ten=in_ten)
    if is_low:
        title = _("Low likely within 30 minutes") if in_ten >= LIKELY_TENTHS else _("Low possible within 30 minutes")
        return title, _("You may be below {line} at about {time}. {chance}", line=line, time=at, chance=chance)
    title = _("High likely within 30 minutes") if in_ten >= LIKELY_TENTHS else _("High possible within 30 minutes")
    return title, _("You may be above {line} at about {time}. {chance}", line=line, time=at, chance=chance)


def _recheck_is_due(reading: Entry, snapshot: NowSnapshot, now: datetime) -> bool:
    meal = snapshot.newest("carbs")
    return meal is not None and reading.time <= meal.time <= now - timedelta(minutes=RECHECK_MIN)


def _recheck(episode: Episode, snapshot: NowSnapshot, settings: Settings) -> str:
    """Empty unless a recheck is still to come."""
    meal = recent_treatment(episode, snapshot)
    if meal is None:
        return ""
    grams, at = formatting.amount(meal.value), formatting.clock(meal.time, settings)
    return _(
        "You had {grams} g at {time}. Check again at {recheck}.",
        grams=grams,
        time=at,
        recheck=formatting.clock(episode.due or meal.time, settings),
    )


def _amount(number: str, settings: Settings) -> str:
    return f"{number} {settings.unit}"
