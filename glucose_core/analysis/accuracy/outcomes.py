"""Forecasts beside what was then measured. Nothing is interpolated, because that would leak the future."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from glucose_core.entries import Entry
from glucose_core.forecast.inputs.timeline import Floats as Floats
from glucose_core.forecast.learned.targets import measured_at as measured_at


def series(entries: Iterable[Entry]) -> tuple[Floats, Floats]:
    """The entries' times, in minutes since 1970, and their values."""
    pairs = np.array([(entry.time.timestamp() / 60, entry.value) for entry in entries], dtype=float).reshape(-1, 2)
    return pairs[:, 0].copy(), pairs[:, 1].copy()


@dataclass(frozen=True)
class Errors:
    """How far `count` forecasts were off. With none, the figures are NaN."""

    count: int
    rmse_mgdl: float
    mae_mgdl: float
    mape_percent: float


def errors(forecast: Floats, outcome: Floats) -> Errors:
    """Scores every forecast that has an outcome. One that is itself NaN is not excused: it makes the figures NaN."""
    scored = ~np.isnan(outcome)
    if not scored.any():
        return Errors(0, np.nan, np.nan, np.nan)
    off = np.abs(forecast[scored] - outcome[scored])
    return Errors(
        len(off), float(np.sqrt(np.mean(off**2))), float(off.mean()), float(100 * np.mean(off / outcome[scored]))
    )


def held_percent(low: Floats, high: Floats, outcome: Floats) -> float:
    """The share of outcomes that fell inside their range, ends included. NaN with no outcome."""
    scored = ~np.isnan(outcome)
    return float(100 * np.mean(((low <= outcome) & (outcome <= high))[scored])) if scored.any() else np.nan
