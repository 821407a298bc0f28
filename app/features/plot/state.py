"""Plot: a stretch of time that can be widened and moved, and the value under the finger."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from app.features.now.remarks import forecast_words
from app.shared import formatting
from app.shared.basal import Stretch
from app.shared.charts.drawing import XY
from app.shared.charts.glucose_chart import minute, moment_at
from app.shared.levels import LEVEL_WORDS, leading_curve, level_tone
from app.shared.observable import Observable
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.forecast.result import Forecast
from glucose_core.settings import Settings
from glucose_core.words import counted

SPANS_H = {
    3: ("3 h", "3 hours"),
    12: ("12 h", "12 hours"),
    24: ("1 d", "1 day"),
    72: ("3 d", "3 days"),
    168: ("7 d", "7 days"),
    336: ("14 d", "14 days"),
}
FINGER_SHARE = 1 / 30  # of the plot's width: how far from a touch a value may be


class PlotState(Observable):
    def __init__(self, now: datetime, at: datetime | None = None) -> None:
        """It opens on the present, or centred on `at` with that time's value shown."""
        super().__init__()
        self.hours = 12
        self.end: datetime | None = None  # None follows the clock
        self.touched_min: float | None = None
        if at:
            self.end_at(at + timedelta(hours=self.hours / 2), now)
            self.touched_min = minute(at)

    def bounds(self, now: datetime) -> tuple[datetime, datetime]:
        end = self.end or now
        return end - timedelta(hours=self.hours), end

    def set_span(self, hours: int) -> None:
        self.hours, self.touched_min = hours, None

    def move(self, spans: int, now: datetime) -> None:
        self.end_at((self.end or now) + spans * timedelta(hours=self.hours), now)

    def end_at(self, end: datetime, now: datetime) -> None:
        """An end within the last half span goes back to following the clock."""
        self.end, self.touched_min = None if end > now - timedelta(hours=self.hours / 2) else end, None


@dataclass(frozen=True)
class Readout:
    title: str
    detail: str
    cursor: XY | None = None


def readout(
    x: float,
    width_min: float,
    entries: Sequence[Entry],
    forecast: Forecast | None,
    now: datetime,
    settings: Settings,
    basal: Sequence[Stretch] = (),
) -> Readout:
    """The reading or forecast nearest to a touch. Nothing is made up for a gap."""
    reach = width_min * FINGER_SHARE
    if forecast and x > minute(forecast.time) + 2:
        point = min(leading_curve(forecast)[1:], key=lambda point: abs(minute(point.time) - x))
        words = forecast_words(point, settings)
        value = f"{words.value} {settings.unit}"
        title = f"If you do nothing: {value}" if forecast.no_food_leads else f"Forecast {value}"
        return Readout(title, f"For {words.clock}, likely {words.range}", (minute(point.time), point.mgdl))
    near = [entry for entry in entries if abs(minute(entry.time) - x) <= reach]
    near.sort(key=lambda entry: abs(minute(entry.time) - x))
    reading = next((entry for entry in near if entry.kind in READING_KINDS), None)
    doses = [entry for entry in near if entry.kind not in READING_KINDS][:2]
    beside = [f"{formatting.describe(entry, settings)} at {formatting.clock(entry.time, settings)}" for entry in doses]
    moment = reading.time if reading else moment_at(x)
    rates = [Entry(moment, "basal_rate", one.u_per_h) for one in basal if one.since <= moment <= one.until]
    beside += [formatting.describe(rate, settings) for rate in rates[-1:] if any(one.u_per_h for one in basal)]
    detail = " · ".join([formatting.day_and_clock(moment, now, settings), *beside])
    if reading is None:
        return Readout("No reading here", detail)
    level = LEVEL_WORDS.get(level_tone(reading.value, settings))
    title = formatting.describe(reading, settings) + (f", {level.lower()}" if level else "")
    return Readout(title, detail, (minute(reading.time), reading.value))


def summary(entries: Sequence[Entry], settings: Settings) -> Readout:
    values = [entry.value for entry in entries if entry.kind in READING_KINDS]
    if not values:
        return Readout("No readings in this period", "Move to another time, or add an entry.")
    lowest, highest = (settings.unit.as_typed(value) for value in (min(values), max(values)))
    spread = lowest if lowest == highest else f"{lowest} to {highest}"
    count = counted(len(values), "reading", "readings")
    return Readout(f"{spread} {settings.unit}", f"{count}. Touch the chart for a value.")


def period_words(start: datetime, end: datetime, now: datetime, settings: Settings) -> str:
    if end - start > timedelta(days=1):
        first, last = (
            formatting.day_name(formatting.local_day(moment), formatting.local_day(now)) for moment in (start, end)
        )
    else:
        first = formatting.day_and_clock(start, now, settings)
        same_day = formatting.local_day(start) == formatting.local_day(end)
        last = formatting.clock(end, settings) if same_day else formatting.day_and_clock(end, now, settings)
    return f"{first} to {'now' if end == now else last}"
