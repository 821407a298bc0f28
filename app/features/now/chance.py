"""The chance of a low within 2 hours and over the night, in words. A small chance is never called safe."""

from datetime import timedelta

from app.shared import formatting
from glucose_core.forecast.result import Forecast
from glucose_core.i18n import _
from glucose_core.settings import Settings

NIGHT_AHEAD = timedelta(hours=7)
EVENING_FROM_MIN, EVENING_UNTIL_MIN = -120, 180  # around the start of the person's night
RAISED_NIGHT_FROM = 0.3  # an ordinary night has about 2 in 10


def tenths(chance: float) -> int:
    """No forecast is certain either way."""
    return min(max(round(10 * chance), 1), 9)


def two_hour_sentence(forecast: Forecast, settings: Settings) -> str:
    chance = tenths(forecast.low_2h)
    if forecast.look_again is None:
        return _("The chance within 2 hours is about {chance} in 10.", chance=chance)
    at = formatting.clock(forecast.look_again, settings)
    return _("The chance within 2 hours is about {chance} in 10. Look again at {time}.", chance=chance, time=at)


def is_evening(forecast: Forecast, settings: Settings) -> bool:
    local = forecast.time.astimezone()
    since_evening = (local.hour * 60 + local.minute - settings.night_from - EVENING_FROM_MIN) % 1440
    return since_evening < EVENING_UNTIL_MIN - EVENING_FROM_MIN


def night_words(forecast: Forecast, settings: Settings) -> tuple[str, str]:
    """A title and a sentence."""
    until = formatting.clock(forecast.time + NIGHT_AHEAD, settings)
    if forecast.low_7h < 0.1:
        title = _("Tonight: a small chance of a low")
        text = _("Under 1 in 10 before {until}. A low can still happen.", until=until)
    else:
        raised = forecast.low_7h >= RAISED_NIGHT_FROM
        title = _("Tonight: a raised chance of a low") if raised else _("Tonight: some chance of a low")
        text = _("About {tenths} in 10 before {until}.", tenths=tenths(forecast.low_7h), until=until)
    if forecast.assumes_meal:  # safety rule 3
        text += " " + _("This assumes that you ate with your insulin. Without food, the chance is higher.")
    return title, text
