"""What the log says of a low: whether one stands, and how this person treats them."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from glucose_core.entries import READING_KINDS, Entry
from glucose_core.forecast.result import Forecast, Point
from glucose_core.settings import Settings

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

URGENT_MGDL = 54  # the consensus's level 2 hypoglycaemia
# Two true readings differ by at most a meter's and a sensor's errors, plus a very fast rise or fall.
MEASURING_ERROR_MGDL = 30
FASTEST_MGDL_PER_MIN = 4
OUTRANKS_FOR = timedelta(minutes=20)  # longer than a recheck, so that one is asked for
# Carbs count as a treatment if they are few, come without a bolus, and follow a reading at or near the low line.
LARGEST_TREATMENT_G = 60
NEAR_LOW_MGDL = 20
TREATED_WITHIN = timedelta(minutes=30)
MEALS_SEARCHED = 60


def low_line_mgdl(settings: Settings) -> float:
    return max(settings.warn_low_mgdl, URGENT_MGDL)


def is_implausible_step(one: Entry, other: Entry) -> bool:
    minutes = abs(one.time - other.time) / timedelta(minutes=1)
    return abs(one.value - other.value) > MEASURING_ERROR_MGDL + FASTEST_MGDL_PER_MIN * minutes


def standing_low(book: "Logbook", newest: Sequence[Entry], settings: Settings) -> Entry | None:
    """The low reading that no believable reading has followed (safety rule 6), however old it is.

    `newest` holds the readings of the latest instant. A doubtful reading is believed once a second one follows it.
    """
    if not newest:
        return None
    last = _lowest(newest)
    if last.value < low_line_mgdl(settings):
        return last
    earlier = book.page(last.time, 1, READING_KINDS)
    if earlier and (before := _lowest(earlier)).value < low_line_mgdl(settings):
        flagged = book.unlikely(last.time, last.time + timedelta.resolution)
        if is_implausible_step(before, last) or last in flagged:
            return before
    return _outranking_low(
        book.entries(last.time - OUTRANKS_FOR, last.time + timedelta.resolution, READING_KINDS), settings
    )


def _outranking_low(readings: Sequence[Entry], settings: Settings) -> Entry | None:
    """A recent low that only less trusted readings have followed: a sensor lags, and may be what the person doubted."""
    trust_since = -1
    for reading in reversed(readings):
        if _trust(reading) > trust_since and reading.value < low_line_mgdl(settings):
            return reading
        trust_since = max(trust_since, _trust(reading))
    return None


def _trust(reading: Entry) -> int:
    return 2 if reading.kind == "fingerstick" else int(reading.typed)


def forecast_low(forecast: Forecast, settings: Settings) -> Point | None:
    """Where the forecast itself first goes under the low line."""
    return next((point for point in forecast.curve[1:] if point.mgdl < low_line_mgdl(settings)), None)


def last_treatment_g(book: "Logbook", now: datetime, settings: Settings) -> float | None:
    """The carbs with which this person last treated a low. Glucast never proposes an amount of its own (rule 1)."""
    for meal in book.page(now + timedelta.resolution, MEALS_SEARCHED, ["carbs"]):
        if 0 < meal.value <= LARGEST_TREATMENT_G:
            near = book.entries(meal.time - TREATED_WITHIN, meal.time + TREATED_WITHIN, (*READING_KINDS, "bolus"))
            before = [entry.value for entry in near if entry.kind != "bolus" and entry.time <= meal.time]
            bolused = any(entry.kind == "bolus" and entry.value for entry in near)
            if before and before[-1] < low_line_mgdl(settings) + NEAR_LOW_MGDL and not bolused:
                return meal.value
    return None


def _lowest(readings: Sequence[Entry]) -> Entry:
    return min(readings, key=lambda reading: reading.value)
