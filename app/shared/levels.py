"""Whether a value counts as low or high on screen."""

from app.shared.charts.drawing import Tone
from glucose_core.forecast.result import HORIZONS_MIN, Forecast, Point
from glucose_core.i18n import N_, _
from glucose_core.settings import Settings

CONSENSUS_LOW_MGDL = 70
SAME_COURSE_MGDL = 1  # closer than this, the course without food is the forecast itself
NEAR_LOW_MGDL, CLEAR_RISE_MGDL = 80, 5
LEVEL_WORDS = {Tone.LOW: N_("Low"), Tone.HIGH: N_("High")}


def level_tone(mgdl: float, settings: Settings) -> Tone:
    """Judged as displayed, so that a number never contradicts its label."""
    shown = settings.unit.round
    if shown(mgdl) < shown(settings.target_low_mgdl):
        return Tone.LOW
    return Tone.HIGH if shown(mgdl) > shown(settings.target_high_mgdl) else Tone.INK


def level_adjective(tone: Tone) -> str:
    """For the middle of a sentence. It is empty in range."""
    return {Tone.LOW: _("low"), Tone.HIGH: _("high")}.get(tone, "")


def warns_of_low(forecast: Forecast | None) -> bool:
    return forecast is not None and forecast.warning is not None and forecast.warning.kind == "low"


def counts_on_treatment(forecast: Forecast, minutes: int = HORIZONS_MIN[-1]) -> bool:
    """Whether it has turned upward from a low by then. It was learned from people who ate when they were low."""
    lowest = min(forecast.reading_mgdl, *(point.mgdl for point in forecast.curve if point.minutes <= minutes))
    near_low = forecast.reading_mgdl < NEAR_LOW_MGDL or warns_of_low(forecast)
    return near_low and forecast.at(minutes).mgdl > lowest + CLEAR_RISE_MGDL


def leading_curve(forecast: Forecast) -> tuple[Point, ...]:
    """At or near an untreated low, the usual course counts on food. The course without any then comes first."""
    return forecast.no_food_curve if forecast.no_food_leads else forecast.curve


def leading_point(forecast: Forecast, minutes: int) -> Point:
    return next(point for point in leading_curve(forecast) if point.minutes == minutes)


def usual_course_differs(forecast: Forecast) -> bool:
    """Whether there is a second line to draw behind the course without food."""
    return forecast.no_food_leads and any(abs(p.mgdl - p.no_food) > CLEAR_RISE_MGDL for p in forecast.curve)


def no_food_line_mgdl(settings: Settings) -> float:
    return max(CONSENSUS_LOW_MGDL, settings.target_low_mgdl, settings.warn_low_mgdl)


def no_food_low(forecast: Forecast, settings: Settings) -> Point | None:
    """Where the course without food first goes low, by any of the person's lines or the usual one, unless it leads."""
    if forecast.no_food_leads:
        return None
    lows = [point for point in forecast.curve[1:] if point.no_food < no_food_line_mgdl(settings)]
    differs = any(point.mgdl - point.no_food > SAME_COURSE_MGDL for point in lows)
    return lows[0] if lows and (forecast.assumes_meal or differs) else None
