"""Small simulated logs, and scoring, for the tests of the published methods."""

from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from glucose_core.analysis.accuracy.outcomes import errors, measured_at
from glucose_core.challengers.log import HORIZONS_MIN
from glucose_core.entries import Entry
from glucose_core.simulation import simulate

START = datetime(2030, 1, 1, tzinfo=UTC)


def at(minutes):
    return START + timedelta(minutes=float(minutes))


@cache
def simulated(days, seed=0, **options):
    return tuple(simulate(START + timedelta(days=days), days, seed=seed, **options))


def readings(mgdl, every_min=5):
    return [Entry(at(index * every_min), "cgm", float(value)) for index, value in enumerate(mgdl)]


def routine(days):
    """Nearly the same three swings every day, on a 15-minute sensor."""
    minutes = np.arange(0, days * 1440, 15)
    noise = np.random.default_rng(0).normal(0, 2, len(minutes))
    return readings(150 + 50 * np.sin(minutes / 1440 * 6 * np.pi) + noise, every_min=15)


def rmse(log, forecasts, minutes, from_day=1):
    outcomes = measured_at(log.time, log.mgdl, log.time + minutes)
    outcomes[log.time < log.time[0] + from_day * 1440] = np.nan
    return errors(forecasts[:, HORIZONS_MIN.index(minutes)], outcomes).rmse_mgdl


def gain(log, forecasts, minutes, from_day=1):
    """The share by which the RMSE lies below that of the last value."""
    last = np.broadcast_to(log.mgdl[:, None], forecasts.shape)
    return 1 - rmse(log, forecasts, minutes, from_day) / rmse(log, last, minutes, from_day)
