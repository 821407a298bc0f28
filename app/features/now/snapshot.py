"""Everything that the first screen shows, read from the logbook in one go."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from app.shared.basal import INSTANT, Basal, basal_at
from app.shared.charts.glucose_chart import PLOTTED_KINDS
from app.shell.prompts import explain
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.forecast.result import FRESH_FOR, Forecast

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

LOOK_BACK = timedelta(hours=3)
RECOMPUTE_WITHIN = timedelta(minutes=2)  # an older snapshot was made before a sleep or a clock change
CLOCK_SLACK = timedelta(minutes=5)  # a sensor's clock may run this far ahead of the phone's


@dataclass(frozen=True)
class NowSnapshot:
    time: datetime
    forecast: Forecast | None = None
    reading: Entry | None = None  # the newest, however old
    arrow: float | None = None  # as entered with that reading
    recent: tuple[Entry, ...] = ()
    insulin_on_board_u: float = 0.0
    basal: Basal | None = None
    last_long_acting: Entry | None = None
    clock_is_behind: bool = False  # some entries are stamped after the device's time
    failure: str = ""

    def current_forecast(self, now: datetime) -> Forecast | None:
        """Safety rule 2 is checked whenever the screen is drawn, not only when the forecast is made."""
        if self.forecast is None or abs(now - self.time) > RECOMPUTE_WITHIN:
            return None
        return self.forecast if now - self.forecast.reading_time <= FRESH_FOR else None


def read_snapshot(book: "Logbook", now: datetime) -> NowSnapshot:
    """A failure gives a snapshot that says so, because the last good one may no longer be true."""
    try:
        recent = book.entries(now - LOOK_BACK, now + INSTANT, (*PLOTTED_KINDS, "trend"))
        reading = _newest_reading(book, now)
        arrows = [entry.value for entry in recent if entry.kind == "trend" and reading and entry.time == reading.time]
        span = book.span()
        return NowSnapshot(
            time=now,
            forecast=book.forecast(now),
            reading=reading,
            arrow=arrows[-1] if arrows else None,
            recent=tuple(recent),
            insulin_on_board_u=book.insulin_on_board(now),
            basal=basal_at(book, now),
            last_long_acting=book.latest("basal_dose"),
            clock_is_behind=span is not None and span[1] > now + CLOCK_SLACK,
        )
    except Exception as error:
        return NowSnapshot(now, failure=explain(error))


def _newest_reading(book: "Logbook", now: datetime) -> Entry | None:
    newest = book.page(now + INSTANT, 1, READING_KINDS)
    return newest[0] if newest else None
