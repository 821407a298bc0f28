"""What the first screen says about the reading and the forecast."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from app.features.now.snapshot import NowSnapshot
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.levels import LEVEL_WORDS, counts_on_treatment, level_tone, no_food_line_mgdl, no_food_low, warns_of_low
from glucose_core.forecast.result import FRESH_FOR, Forecast, Point
from glucose_core.settings import Settings
from glucose_core.words import duration

Topic = Literal[
    "failure",
    "clock",
    "old",
    "unlikely",
    "rival",
    "recovery",
    "no_food_low",
    "meal_assumed",
    "meal_noticed",
    "long_acting",
]
DOUBTS = ("failure", "clock", "old", "unlikely", "rival")  # about the numbers themselves


@dataclass(frozen=True)
class ForecastWords:
    horizon: str
    value: str
    range: str
    clock: str
    tone: Tone
    sentence: str


@dataclass(frozen=True)
class Remark:
    topic: Topic
    title: str
    text: str
    tone: Tone = Tone.MUTED


def forecast_words(point: Point, settings: Settings) -> ForecastWords:
    value, low, high = (settings.unit.rounded(mgdl) for mgdl in (point.mgdl, point.low, point.high))
    horizon, clock = duration(point.minutes), formatting.clock(point.time, settings)
    tone = level_tone(point.mgdl, settings)
    level = f", {LEVEL_WORDS[tone].lower()}" if tone in LEVEL_WORDS else ""
    sentence = f"In {horizon}, at {clock}: {value} {settings.unit}{level}, likely {low} to {high}"
    return ForecastWords(horizon, value, f"{low}–{high}", clock, tone, sentence)


def arrow_of(snapshot: NowSnapshot, forecast: Forecast | None) -> float | None:
    """The sensor's own arrow if it was entered, or else the recent slope. An old reading has none."""
    if forecast is None or forecast.trend_mgdl_per_min is None:
        return None
    if forecast.reading_unlikely and snapshot.arrow is None:  # a slip of the finger is no trend
        return None
    return formatting.nearest_arrow(forecast.trend_mgdl_per_min if snapshot.arrow is None else snapshot.arrow)


def remarks(snapshot: NowSnapshot, now: datetime, settings: Settings) -> Iterator[Remark]:
    """What must be said beside the numbers, the most pressing first."""
    forecast = snapshot.current_forecast(now)
    if snapshot.failure:
        yield Remark("failure", "No forecast", snapshot.failure, Tone.LOW)
    if snapshot.clock_is_behind:
        text = "Some entries are later than its time, so the forecast and insulin on board leave them out."
        yield Remark("clock", "Check this device's clock", text, Tone.ACCENT)
    if forecast:
        yield from _about_forecast(snapshot, forecast, settings)
    elif snapshot.reading and now - snapshot.reading.time > FRESH_FOR:
        text = f"A forecast needs a reading from the last {FRESH_FOR // timedelta(minutes=1)} minutes."
        yield Remark("old", "Add a new reading", text)
    habit = snapshot.long_acting
    if settings.therapy == "pens" and habit and habit.is_overdue(now):
        units, at = formatting.amount(habit.last.value), formatting.moment(habit.last.time, now, settings)
        text = f"The last one logged was {units} U ({at}). If you have had one since, add it."
        yield Remark("long_acting", "Long-acting dose overdue", text, Tone.ACCENT)


def _about_forecast(snapshot: NowSnapshot, forecast: Forecast, settings: Settings) -> Iterator[Remark]:
    if snapshot.rival:
        other, used = formatting.describe(snapshot.rival, settings), settings.unit.as_typed(forecast.reading_mgdl)
        text = f"{other} was logged for the same time. The forecast starts from {used} {settings.unit}."
        yield Remark("rival", "Two readings differ", text)
    if snapshot.reading_in_doubt:
        text = "It does not fit the readings before it, so the forecast is in doubt. A second reading settles it."
        yield Remark("unlikely", "Check this reading", text, Tone.ACCENT)
    if first_low := no_food_low(forecast, settings):
        yield _no_food_low(forecast, first_low, settings)
    if counts_on_treatment(forecast) and not snapshot.has_eaten:
        text = "The forecast expects a low to be treated. Untreated, you may stay low or fall further."
        yield Remark("recovery", "Do not count on the rise", text, Tone.ACCENT)
    if forecast.assumes_meal and not first_low:
        text = (
            f"No food was entered with your bolus. Without a meal: about {_without_food(forecast.curve[-1], settings)}."
        )
        yield Remark("meal_assumed", "The forecast assumes a meal", text)
    if forecast.unannounced_meal:
        text = "Glucose is rising as it does after food. If you ate, adding the carbs helps the forecast."
        yield Remark("meal_noticed", "This looks like a meal", text)


def arranged(said: Sequence[Remark], *, warned: bool) -> tuple[list[Remark], list[Remark]]:
    """Those above the chart and those under the forecasts, so that a pile of words never hides the numbers.

    A low warning takes the place of all but the doubts.
    """
    doubts = [remark for remark in said if remark.topic in DOUBTS]
    others = [remark for remark in said if remark.topic not in DOUBTS]
    has_room = others and not warned and (not doubts or others[0].tone is Tone.LOW)
    room = 1 if has_room else 0
    return doubts + others[:room], others[room:]


def _without_food(point: Point, settings: Settings) -> str:
    return f"{settings.unit.rounded(point.no_food)} {settings.unit} at {formatting.clock(point.time, settings)}"


def _no_food_low(forecast: Forecast, first_low: Point, settings: Settings) -> Remark:
    """It names no time or value that would make a present or a warned low seem further off or milder."""
    ahead = forecast.curve[1:]
    lowest = min(ahead, key=lambda point: point.no_food)
    if level_tone(forecast.reading_mgdl, settings) is Tone.LOW:
        stays = all(point.no_food < no_food_line_mgdl(settings) for point in ahead)
        title = "Without food, you stay low" if stays else "Without food, the low may last or return"
    elif warns_of_low(forecast):
        title = "Without food, you go lower"
    else:
        title = f"Without food, low by {formatting.clock(first_low.time, settings)}"
    assumed = "The forecast assumes a meal with your bolus. " if forecast.assumes_meal else ""
    falls = f", to about {_without_food(lowest, settings)}" if lowest.no_food < forecast.reading_mgdl else ""
    return Remark("no_food_low", title, f"{assumed}Without food it follows the dashed line{falls}.", Tone.LOW)
