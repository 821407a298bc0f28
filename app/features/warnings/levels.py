"""The levels of a warning, and which one the newest readings and the forecast call for."""

from datetime import datetime
from enum import IntEnum

from app.features.now.snapshot import NowSnapshot
from app.features.warnings.lows import URGENT_MGDL, first_low
from glucose_core.entries import Entry
from glucose_core.settings import Settings


class Level(IntEnum):
    """From the mildest to the worst."""

    NONE = 0
    HIGH = 1
    NO_READINGS = 2  # a live feed has stopped at night
    POSSIBLE = 3  # a low is forecast
    LOW = 4
    URGENT = 5  # under 54 mg/dL


def assess(snapshot: NowSnapshot, now: datetime, settings: Settings, unwatched: bool) -> tuple[Level, Entry | None]:
    """The level, and the reading behind it. `unwatched` says that a sleeper counts on a feed that has stopped."""
    if low := snapshot.low:
        return Level.URGENT if low.value < URGENT_MGDL else Level.LOW, low
    if forecast := snapshot.current_forecast(now):
        kind = forecast.warning.kind if forecast.warning else None
        if kind == "low" or forecast.low_risk == "high" or first_low(forecast.curve, settings):
            return Level.POSSIBLE, snapshot.reading
        if kind == "high":
            return Level.HIGH, snapshot.reading
    return Level.NO_READINGS if unwatched else Level.NONE, snapshot.reading
