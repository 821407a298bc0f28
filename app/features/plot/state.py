"""Plot: a stretch of time that can be widened and moved, and the value under the finger."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Self

from app.features.now.remarks import forecast_words
from app.shared import formatting
from app.shared.basal import Stretch
from app.shared.charts.drawing import XY, Band, Drawing, Layer, Line
from app.shared.charts.glucose_chart import minute, moment_at
from app.shared.levels import LEVEL_WORDS, leading_curve, level_tone
from app.shared.observable import Observable
from glucose_core.entries import READING_KINDS, YEARS, Entry
from glucose_core.forecast.result import Forecast
from glucose_core.i18n import _, ngettext
from glucose_core.settings import Settings

SPANS_H = (3, 12, 24, 72, 168, 336)
HOUR = timedelta(hours=1)
FINGER_SHARE = 1 / 30  # of the plot's width: how far from a touch a value may be
EARLIEST = datetime(YEARS[1], 2, 1, tzinfo=UTC)
Period = tuple[datetime, datetime]


class PlotState(Observable):
    def __init__(self) -> None:
        super().__init__()
        self.hours: float = 12  # the forecast comes on top of these, while the plot follows the clock
        self.end: datetime | None = None  # None follows the clock
        self.touched_min: float | None = None
        self.is_dragged = False  # a gesture, and not a button, made this period

    @classmethod
    def around(cls, at: datetime | None, now: datetime) -> Self:
        """Centred on `at`, with that time's value shown. Without one, it follows the clock."""
        plot = cls()
        if at:
            plot.end_at(at + plot.hours * HOUR / 2, now)
            plot.touched_min = minute(at)
        return plot

    def bounds(self, now: datetime) -> Period:
        end = self.end or now
        return end - self.hours * HOUR, end

    def to_read(self, now: datetime) -> Period:
        """During a gesture, a wider period that changes in steps, so that most frames need no read."""
        start, end = self.bounds(now)
        if not self.is_dragged:
            return start, end
        step = 60 * 2 ** math.ceil(math.log2(max(self.hours / 4, 1)))
        return moment_at((minute(start) // step - 2) * step), moment_at((minute(end) // step + 3) * step)

    def set_span(self, now: datetime, hours: float) -> None:
        self.hours, self.touched_min, self.is_dragged = hours, None, False
        if self.end and self.end >= now:
            self.end = None

    def move(self, spans: int, now: datetime) -> None:
        self.end_at((self.end or now) + spans * self.hours * HOUR, now)

    def end_at(self, end: datetime, now: datetime) -> None:
        """An end within the last half span goes back to following the clock."""
        self.end = None if end > now - self.hours * HOUR / 2 else end
        self.touched_min, self.is_dragged = None, False

    def drag(self, edges: XY, now: datetime, ahead: timedelta) -> None:
        """`edges` are shares of what is shown. The plot stops at the end of the forecast, `ahead` of now."""
        start, end = self.bounds(now)
        shown = (self.end or end + ahead) - start
        wanted = edges[1] - edges[0]
        width = min(max(wanted * shown, SPANS_H[0] * HOUR), SPANS_H[-1] * HOUR + ahead)
        # Where the zoom has reached its limit, the point that it turns about must stay in place.
        pivot = edges[0] / (1 - wanted) if abs(1 - wanted) > 1e-9 else 0
        right = max(start + edges[1] * shown + (1 - pivot) * (width - wanted * shown), EARLIEST)
        self.end = None if right >= now + ahead else right
        self.hours = round((width if self.end else width - ahead) / HOUR, 6)
        self.touched_min, self.is_dragged = None, True


def span_words(hours: int) -> tuple[str, str]:
    """Very short, and in full."""
    if hours < 24:
        return _("{hours} h", hours=hours), ngettext("{count} hour", "{count} hours", hours)
    # Translators: d stands for days. Six of these share the width of a phone.
    return _("{days} d", days=hours // 24), ngettext("{count} day", "{count} days", hours // 24)


def cut_off(drawing: Drawing) -> Drawing:
    """Without the part of the forecast that has been dragged past the right edge."""

    def inside(points: tuple[XY, ...]) -> tuple[XY, ...]:
        return tuple(point for point in points if point[0] <= drawing.x_range[1])

    def cut(layer: Layer) -> Layer:
        if isinstance(layer, Band):
            return replace(layer, lower=inside(layer.lower), upper=inside(layer.upper))
        return replace(layer, points=inside(layer.points)) if isinstance(layer, Line) else layer

    return replace(drawing, layers=tuple(map(cut, drawing.layers)))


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
        title = (
            _("If you do nothing: {value}", value=value)
            if forecast.no_food_leads
            else _("Forecast {value}", value=value)
        )
        detail = _("For {time}, likely {range}", time=words.clock, range=words.range)
        return Readout(title, detail, (minute(point.time), point.mgdl))
    near = [entry for entry in entries if abs(minute(entry.time) - x) <= reach]
    near.sort(key=lambda entry: abs(minute(entry.time) - x))
    reading = next((entry for entry in near if entry.kind in READING_KINDS), None)
    doses = [entry for entry in near if entry.kind not in READING_KINDS][:2]
    beside = [
        _("{entry} at {time}", entry=formatting.describe(entry, settings), time=formatting.clock(entry.time, settings))
        for entry in doses
    ]
    moment = reading.time if reading else moment_at(x)
    rates = [Entry(moment, "basal_rate", one.u_per_h) for one in basal if one.since <= moment <= one.until]
    beside += [formatting.describe(rate, settings) for rate in rates[-1:] if any(one.u_per_h for one in basal)]
    detail = " · ".join([formatting.day_and_clock(moment, now, settings), *beside])
    if reading is None:
        return Readout(_("No reading here"), detail)
    level = LEVEL_WORDS.get(level_tone(reading.value, settings))
    title = formatting.describe(reading, settings) + (f" · {_(level)}" if level else "")
    return Readout(title, detail, (minute(reading.time), reading.value))


def summary(entries: Sequence[Entry], settings: Settings) -> Readout:
    readings = [entry for entry in entries if entry.kind in READING_KINDS]
    if not readings:
        return Readout(_("No readings in this period"), _("Move to another time, or add an entry."))
    lowest, highest = (formatting.reading(pick(readings, key=lambda one: one.value), settings) for pick in (min, max))
    spread = lowest if lowest == highest else _("{first} to {last}", first=lowest, last=highest)
    hint = ngettext(
        "{count} reading. Touch the chart for a value.",
        "{count} readings. Touch the chart for a value.",
        len(readings),
    )
    return Readout(f"{spread} {settings.unit}", hint)


def period_words(start: datetime, end: datetime, now: datetime, settings: Settings) -> str:
    if end - start > timedelta(days=1):
        first, last = (
            formatting.day_name(formatting.local_day(moment), formatting.local_day(now)) for moment in (start, end)
        )
    else:
        first = formatting.day_and_clock(start, now, settings)
        same_day = formatting.local_day(start) == formatting.local_day(end)
        last = formatting.clock(end, settings) if same_day else formatting.day_and_clock(end, now, settings)
    return _("{first} to now", first=first) if end >= now else _("{first} to {last}", first=first, last=last)
