"""What the log says of a low: whether one stands, and how this person treats them."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from glucose_core.entries import READING_KINDS, Entry
from glucose_core.forecast.result import Point
from glucose_core.settings import Settings

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

URGENT_MGDL = 54  # the consensus's level 2 hypoglycaemia
# Two true readings differ by at most a meter's and a sensor's errors, plus a very fast rise or fall.
MEASURING_ERROR_MGDL = 30
FASTEST_MGDL_PER_MIN = 4
OUTRANKS_FOR = timedelta(minutes=20)  # longer than a recheck, so that one is asked for
# Carbs count as a treatment if they are few, come without a bolus, and follow a reading at or near the low line.
LARGEST_TREATMENT_G, LARGEST_NEAR_LOW_G = 60, 30
NEAR_LOW_MGDL = 20
TREATED_WITHIN = timedelta(minutes=30)
ONE_MEAL = timedelta(minutes=45)  # the forecast takes carbs and a bolus this near each other together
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
    recent = book.entries(last.time - 2 * OUTRANKS_FOR, last.time + timedelta.resolution, (*READING_KINDS, "carbs"))
    lows = [reading for reading in _not_outranked(recent, last.time) if reading.value < low_line_mgdl(settings)]
    if last.value < low_line_mgdl(settings):
        lows.insert(0, last)
    elif (earlier := book.page(last.time, 1, READING_KINDS)) and _lowest(earlier).value < low_line_mgdl(settings):
        flagged = book.unlikely(last.time, last.time + timedelta.resolution)
        if is_implausible_step(_lowest(earlier), last) or last in flagged:
            lows.insert(0, _lowest(earlier))
    return min(lows, key=lambda low: low.value >= URGENT_MGDL, default=None)  # the newest of the worst level


def outranks(one: Entry, other: Entry) -> bool:
    """A sensor lags, and may be what the person doubted when they typed a reading."""
    return _trust(one) > _trust(other)


def _not_outranked(recent: Sequence[Entry], until: datetime) -> Iterator[Entry]:
    """The readings that still count because only less trusted ones have followed them, newest first."""
    meals = [entry.time for entry in recent if entry.kind == "carbs" and entry.value]
    best: Entry | None = None
    for reading in reversed(recent):
        if reading.kind in READING_KINDS and (best is None or outranks(reading, best)):
            best, ends = reading, reading.time + OUTRANKS_FOR
            if reading.kind == "fingerstick":  # the recheck counts from the food
                ends = max([ends, *(time + OUTRANKS_FOR for time in meals if time <= ends)])
            if until <= ends:
                yield reading


def _trust(reading: Entry) -> int:
    return 2 if reading.kind == "fingerstick" else int(reading.typed)


def first_low(curve: Sequence[Point], settings: Settings) -> Point | None:
    """Where a course first goes under the low line."""
    return next((point for point in curve[1:] if point.mgdl < low_line_mgdl(settings)), None)


def last_treatment_g(book: "Logbook", now: datetime, settings: Settings) -> float | None:
    """The carbs with which this person last treated a low. Glucast never proposes an amount of its own (rule 1)."""
    for meal in book.page(now + timedelta.resolution, MEALS_SEARCHED, ["carbs"]):
        if 0 < meal.value <= LARGEST_TREATMENT_G:
            before = book.entries(meal.time - TREATED_WITHIN, meal.time + timedelta.resolution, READING_KINDS)
            line_mgdl = low_line_mgdl(settings) + NEAR_LOW_MGDL * (meal.value <= LARGEST_NEAR_LOW_G)
            if before and before[-1].value < line_mgdl:
                boluses = book.entries(meal.time - TREATED_WITHIN, meal.time + ONE_MEAL, ["bolus"])
                if not any(bolus.value for bolus in boluses):
                    return meal.value
    return None


def _lowest(readings: Sequence[Entry]) -> Entry:
    return min(readings, key=lambda reading: reading.value)
