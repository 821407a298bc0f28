"""What the first screen says about the reading and the forecast."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from app.features.now.chance import RAISED_NIGHT_FROM, is_evening, night_words, two_hour_sentence
from app.features.now.snapshot import NowSnapshot
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.levels import (
    counts_on_treatment,
    level_adjective,
    level_tone,
    no_food_line_mgdl,
    no_food_low,
    usual_course_differs,
    warns_of_low,
)
from glucose_core.forecast.result import FRESH_FOR, Forecast, Point
from glucose_core.i18n import _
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
    "chance",
    "night",
    "insulin_unknown",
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
    glucose = ", ".join(filter(None, (f"{value} {settings.unit}", level_adjective(tone))))
    sentence = _(
        "In {horizon}, at {clock}: {glucose}, likely {low} to {high}",
        horizon=horizon,
        clock=clock,
        glucose=glucose,
        low=low,
        high=high,
    )
    return ForecastWords(horizon, value, f"{low}–{high}", clock, tone, sentence)


def arrow_of(snapshot: NowSnapshot, forecast: Forecast | None) -> float | None:
    """The sensor's own arrow if it was entered, or else the recent slope. An old reading has none."""
    if forecast is None or forecast.trend_mgdl_per_min is None:
        return None
    if forecast.reading_unlikely and snapshot.arrow is None:  # a slip of the finger is no trend
        return None
    return formatting.nearest_arrow(forecast.trend_mgdl_per_min if snapshot.arrow is None else snapshot.arrow)


def remarks(
    snapshot: NowSnapshot, now: datetime, settings: Settings, *, insulin_not_logged: bool = False
) -> Iterator[Remark]:
    """What must be said beside the numbers, the most pressing first."""
    forecast = snapshot.current_forecast(now)
    if snapshot.failure:
        yield Remark("failure", _("No forecast"), snapshot.failure, Tone.LOW)
    if snapshot.clock_is_behind:
        text = _("Some entries are later than its time, so the forecast and insulin on board leave them out.")
        yield Remark("clock", _("Check this device's clock"), text, Tone.ACCENT)
    if forecast:
        yield from _about_forecast(snapshot, forecast, settings, insulin_not_logged)
    elif snapshot.reading and now - snapshot.reading.time > FRESH_FOR:
        text = _(
            "A forecast needs a reading from the last {minutes} minutes.", minutes=FRESH_FOR // timedelta(minutes=1)
        )
        yield Remark("old", _("Add a new reading"), text)
    habit = snapshot.long_acting
    if settings.therapy == "pens" and habit and habit.is_overdue(now):
        units, at = formatting.amount(habit.last.value), formatting.moment(habit.last.time, now, settings)
        text = _("The last one logged was {units} U ({time}). If you have had one since, log it.", units=units, time=at)
        yield Remark("long_acting", _("Long-acting dose overdue or not logged"), text, Tone.ACCENT)


def _about_forecast(
    snapshot: NowSnapshot, forecast: Forecast, settings: Settings, insulin_not_logged: bool
) -> Iterator[Remark]:
    if snapshot.rival:
        other, used = formatting.describe(snapshot.rival, settings), settings.unit.rounded(forecast.reading_mgdl)
        text = _(
            "{other} was logged for the same time. The forecast starts from {used} {unit}.",
            other=other,
            used=used,
            unit=settings.unit,
        )
        yield Remark("rival", _("Two readings differ"), text)
    if snapshot.reading_does_not_fit:
        text = _("It does not fit the readings before it, so the forecast is in doubt. A second reading settles it.")
        yield Remark("unlikely", _("Check this reading"), text, Tone.ACCENT)
    habit = snapshot.long_acting
    extra_long_acting = habit is not None and habit.was_more_than_usual and forecast.time < habit.due
    if extra_long_acting:
        text = _("The forecast allows for little of the extra insulin, so a low is more likely than it shows.")
        yield Remark("long_acting", _("More long-acting insulin than usual"), text, Tone.ACCENT)
    first_low = no_food_low(forecast, settings)
    if forecast.assumed_meal_time:
        yield _assumed_meal(forecast, forecast.assumed_meal_time, first_low, settings)
    elif first_low:
        yield _no_food_low(forecast, first_low, settings)
    if forecast.low_risk == "raised" and not warns_of_low(forecast):
        yield Remark("chance", _("Raised chance of a low"), two_hour_sentence(forecast, settings), Tone.ACCENT)
    if usual_course_differs(forecast):
        text = _("It is a cautious estimate. The dashed line is what usually follows, because most people then eat.")
        yield Remark("recovery", _("This is the course if you do nothing"), text)
    elif counts_on_treatment(forecast) and not snapshot.has_eaten and not forecast.no_food_leads:
        text = _("The forecast expects a low to be treated. Untreated, you may stay low or fall further.")
        yield Remark("recovery", _("Do not count on the rise"), text, Tone.ACCENT)
    if is_evening(forecast, settings) and not warns_of_low(forecast) and not snapshot.low:
        if forecast.low_7h >= RAISED_NIGHT_FROM:
            yield Remark("night", *night_words(forecast, settings), Tone.ACCENT)
        elif not (extra_long_acting or insulin_not_logged or snapshot.reading_in_doubt):  # it would falsely reassure
            yield Remark("night", *night_words(forecast, settings))
    if meal := snapshot.meal_without_word_of_insulin:
        grams, at = formatting.amount(meal.value), formatting.clock(meal.time, settings)
        text = _("If there was none, say so, and the forecast counts the food in full.")
        yield Remark("insulin_unknown", _("Any insulin with the {grams} g at {time}?", grams=grams, time=at), text)
    if forecast.unannounced_meal:
        text = _("Glucose is rising as it does after food. If you ate, adding the carbs helps the forecast.")
        yield Remark("meal_noticed", _("This looks like a meal"), text)


def arranged(said: Sequence[Remark], *, warned: bool) -> tuple[list[Remark], list[Remark]]:
    """Those above the chart and those under the forecasts, so that a pile of words never hides the numbers.

    The doubts stand above. So does the first remark that is not muted, unless a doubt or a low warning is there.
    """
    above = [remark for remark in said if remark.topic in DOUBTS]
    if not above and not warned:
        above = [remark for remark in said if remark.tone is not Tone.MUTED][:1]
    return above, [remark for remark in said if remark not in above]


def _value_and_time(mgdl: float, point: Point, settings: Settings) -> str:
    value, time = settings.unit.rounded(mgdl), formatting.clock(point.time, settings)
    return _("{value} {unit} at {time}", value=value, unit=settings.unit, time=time)


def _assumed_meal(forecast: Forecast, time: datetime, first_low: Point | None, settings: Settings) -> Remark:
    """A calm question, because nearly every such bolus did have its meal."""
    title = _(
        "Did you eat with the {amount} U at {time}?",
        amount=formatting.amount(forecast.assumed_meal_u),
        time=formatting.clock(time, settings),
    )
    if forecast.no_food_leads:
        return Remark("meal_assumed", title, _("No food was entered with it, and the course shown counts on none."))
    last = forecast.curve[-1]
    if first_low is None:
        value_at_time = _value_and_time(last.no_food, last, settings)
        return Remark(
            "meal_assumed",
            title,
            _("The forecast assumes a meal. Without one: about {value_at_time}.", value_at_time=value_at_time),
        )
    if warns_of_low(forecast):
        text = _("The forecast assumes a meal. Without one, you follow the dashed line.")
    else:
        at = formatting.clock(first_low.time, settings)
        text = _("The forecast assumes a meal. Without one, you follow the dashed line and are low by {time}.", time=at)
    return Remark("meal_assumed", title, text, Tone.ACCENT)


def _no_food_low(forecast: Forecast, first_low: Point, settings: Settings) -> Remark:
    """It names no time or value that would make a present or a warned low seem further off or milder."""
    ahead = forecast.curve[1:]
    lowest = min(ahead, key=lambda point: point.no_food)
    if level_tone(forecast.reading_mgdl, settings) is Tone.LOW:
        stays = all(point.no_food < no_food_line_mgdl(settings) for point in ahead)
        title = _("Without more food, you stay low") if stays else _("Without more food, the low may last or return")
    elif warns_of_low(forecast):
        title = _("Without more food, you go lower")
    else:
        title = _("Without more food, low by {time}", time=formatting.clock(first_low.time, settings))
    text = _("With no more food, you follow the dashed line.")
    if lowest.no_food < forecast.reading_mgdl:
        value_at_time = _value_and_time(lowest.no_food, lowest, settings)
        text = _(
            "With no more food, you follow the dashed line, to about {value_at_time}.", value_at_time=value_at_time
        )
    return Remark("no_food_low", title, text, Tone.ACCENT)
