"""Everything that the first screen shows and the alarm judges, read from the logbook in one go."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from app.features.entry.long_acting import LongActingHabit, long_acting_habit
from app.features.now.facts import InRange, read_in_range, read_last_bolus
from app.features.warnings.lows import ONE_MEAL, TREATED_WITHIN, outranks, standing_low
from app.shared.basal import INSTANT, Basal, basal_at
from app.shared.charts.glucose_chart import PLOTTED_KINDS
from app.shell.prompts import explain
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.errors import GlucastError
from glucose_core.forecast.result import FRESH_FOR, Forecast

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

LOOK_BACK = timedelta(hours=3)
RECOMPUTE_WITHIN = timedelta(minutes=2)  # an older snapshot was made before a sleep or a clock change
CLOCK_SLACK = timedelta(minutes=5)  # a sensor's clock may run this far ahead of the phone's
READ_ATTEMPTS = 3  # a warning cannot wait for writes to end; the next tick reads again


@dataclass(frozen=True)
class NowSnapshot:
    time: datetime
    forecast: Forecast | None = None
    reading: Entry | None = None  # the newest, however old
    arrow: float | None = None  # as entered with that reading
    rival: Entry | None = None  # another reading of the same instant, with another value
    low: Entry | None = None  # a low reading that no believable one has followed
    recent: tuple[Entry, ...] = ()
    insulin_on_board_u: float = 0.0
    last_bolus: Entry | None = None
    in_range: InRange | None = None
    basal: Basal | None = None
    long_acting: LongActingHabit | None = None
    clock_is_behind: bool = False  # some entries are stamped after the device's time
    revision: int | None = None  # the logbook's; None if it could not be read
    failure: str = ""

    def current_forecast(self, now: datetime) -> Forecast | None:
        """Safety rule 2 is checked whenever the screen is drawn, not only when the forecast is made."""
        if self.forecast is None or abs(now - self.time) > RECOMPUTE_WITHIN:
            return None
        return self.forecast if now - self.forecast.reading_time <= FRESH_FOR else None

    def newest(self, kind: str) -> Entry | None:
        """The last bolus or meal of the recent hours. "No insulin" and "no food" are neither."""
        return next((entry for entry in reversed(self.recent) if entry.kind == kind and entry.value), None)

    @property
    def has_eaten(self) -> bool:
        """Food was entered so lately that it is still raising glucose."""
        meal = self.newest("carbs")
        return meal is not None and self.time - meal.time <= TREATED_WITHIN

    @property
    def meal_without_word_of_insulin(self) -> Entry | None:
        """The last meal, if it is recent and has no bolus near it, not even one of 0."""
        meal = self.newest("carbs")
        if meal is None or self.time - meal.time > ONE_MEAL:
            return None
        bolused = any(entry.kind == "bolus" and abs(entry.time - meal.time) <= ONE_MEAL for entry in self.recent)
        return None if bolused else meal

    @property
    def reading_in_doubt(self) -> bool:
        return self.reading_does_not_fit or (self.low is not None and self.low != self.reading)

    @property
    def reading_does_not_fit(self) -> bool:
        """It is too far from those before it, which a second reading of any kind settles."""
        low, reading = self.low, self.reading
        jumped = low is not None and reading is not None and low != reading and not outranks(low, reading)
        return jumped or (self.forecast is not None and self.forecast.reading_unlikely)


def is_fresh(reading: Entry, now: datetime) -> bool:
    return timedelta(0) <= now - reading.time <= FRESH_FOR


def read_snapshot(book: "Logbook", now: datetime) -> NowSnapshot:
    """The feed or another window may write meanwhile, which would pair an old reading with a newer forecast."""
    for _attempt in range(READ_ATTEMPTS):
        snapshot = _read_once(book, now)
        if snapshot.failure or _is_current(snapshot, book):
            break
    return snapshot


def _is_current(snapshot: NowSnapshot, book: "Logbook") -> bool:
    try:
        return book.revision() == snapshot.revision
    except GlucastError:  # the next read fails the same way, and says why
        return False


def _read_once(book: "Logbook", now: datetime) -> NowSnapshot:
    """A failure gives a snapshot that says so, because the last good one may no longer be true.

    The readings are read first, so that a low is warned of even if no forecast can be made.
    """
    snapshot = NowSnapshot(now)
    try:
        revision = book.revision()
        newest = book.page(now + INSTANT, 1, READING_KINDS)
        low = standing_low(book, newest, book.settings)
        snapshot = NowSnapshot(now, reading=_shown(newest, low, None), low=low, revision=revision)
        recent = book.entries(now - LOOK_BACK, now + INSTANT, (*PLOTTED_KINDS, "trend"))
        forecast, span = book.forecast(now), book.span()
        reading = _shown(newest, low, forecast)
        arrows = [entry.value for entry in recent if entry.kind == "trend" and reading and entry.time == reading.time]
        return replace(
            snapshot,
            forecast=forecast,
            reading=reading,
            arrow=arrows[-1] if arrows else None,
            rival=next((other for other in newest if reading and other.value != reading.value), None),
            recent=tuple(recent),
            insulin_on_board_u=book.insulin_on_board(now),
            last_bolus=read_last_bolus(book, now),
            in_range=read_in_range(book, now, book.settings),
            basal=basal_at(book, now),
            long_acting=long_acting_habit(book, now),
            clock_is_behind=span is not None and span[1] > now + CLOCK_SLACK,
        )
    except Exception as error:
        return replace(snapshot, failure=explain(error))


def _shown(newest: list[Entry], low: Entry | None, forecast: Forecast | None) -> Entry | None:
    """Of several readings at one instant: a low one, or else the one that the forecast starts from."""
    if low in newest:
        return low
    used = [reading for reading in newest if forecast and reading.value == forecast.reading_mgdl]
    return next(iter(used or newest), None)
