"""The levels of a warning, and which one the newest readings and the forecast call for."""

from datetime import datetime
from enum import IntEnum

from app.features.now.snapshot import NowSnapshot
from app.features.warnings.lows import URGENT_MGDL, forecast_low
from glucose_core.entries import Entry
from glucose_core.settings import Settings


class Level(IntEnum):
    """From the mildest to the worst."""

    NONE = 0
    HIGH = 1
    POSSIBLE = 2  # a low is forecast
    LOW = 3
    URGENT = 4  # under 54 mg/dL


def assess(snapshot: NowSnapshot, now: datetime, settings: Settings) -> tuple[Level, Entry | None]:
    """The level, and the reading behind it."""
    if low := snapshot.low:
        return Level.URGENT if low.value < URGENT_MGDL else Level.LOW, low
    forecast = snapshot.current_forecast(now)
    if forecast is None:
        return Level.NONE, snapshot.reading
    kind = forecast.warning.kind if forecast.warning else None
    if kind == "low" or forecast_low(forecast, settings):
        return Level.POSSIBLE, snapshot.reading
    return Level.HIGH if kind == "high" else Level.NONE, snapshot.reading
