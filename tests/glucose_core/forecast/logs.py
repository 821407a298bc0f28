from datetime import UTC, datetime, timedelta
from functools import cache

from glucose_core.entries import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.simulation import simulate

NOW = datetime(2026, 3, 4, 14, 0, tzinfo=UTC)


def ago(minutes):
    return NOW - timedelta(minutes=minutes)


def readings(values, every=5):
    """The last is at NOW."""
    return [Entry(ago(every * (len(values) - 1 - i)), "cgm", value) for i, value in enumerate(values)]


def now(**values):
    return [Entry(NOW, kind, value) for kind, value in values.items()]


def forecast(entries, at=NOW, **options):
    return Forecaster(entries, **options).forecast(at)


@cache
def simulated(days, **options):
    return tuple(simulate(NOW, days, **options))


def typed(entries, every=36):
    """All insulin and food, but only some readings, the last among them."""
    kept = set([entry for entry in entries if entry.kind == "cgm"][::-every])
    return [entry for entry in entries if entry.kind != "cgm" or entry in kept]
