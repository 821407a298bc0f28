"""Tuning and refitting along one log, without looking ahead."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import DAY_MIN, Log, Predictor, no_forecasts


def grid(*choices: Sequence[float]) -> Floats:
    """Every combination of the choices, as one array for each setting. The first choices come first."""
    return np.array(list(product(*choices)), float).T


def best_so_far(log: Log, candidates: Iterable[Floats]) -> Floats:
    """At each reading and horizon, the forecast of the candidate with the least squared error until then.

    Only outcomes that had been measured by that reading count. Ties go to the earlier candidate, so the
    first is the default. Where a candidate has no forecast, it is charged the last value's error.
    """
    labels, known_at = log.labels()
    settled = np.stack([np.searchsorted(column, log.time, "right") for column in known_at.T], axis=1)
    best, least = no_forecasts(log), np.full(labels.shape, np.inf)
    totals = np.zeros((len(labels) + 1, labels.shape[1]))
    for forecasts in candidates:
        errors = np.where(np.isfinite(forecasts), forecasts, log.mgdl[:, None]) - labels
        np.cumsum(np.where(np.isnan(errors), 0.0, errors**2), axis=0, out=totals[1:])
        error_so_far = np.take_along_axis(totals, settled, axis=0)
        better = error_so_far < least
        np.copyto(best, forecasts, where=better)
        np.copyto(least, error_so_far, where=better)
    return best


def refits(log: Log, first_day: int, growth: float) -> Iterator[tuple[float, slice]]:
    """The time of each refit and the readings that it serves: whole days, as the past grows by `growth`."""
    day = first_day
    while (time := log.time[0] + day * DAY_MIN) <= log.time[-1]:
        day = max(day + 1, int(day * growth))
        start, stop = np.searchsorted(log.time, [time, log.time[0] + day * DAY_MIN])
        if stop > start:
            yield time, slice(int(start), int(stop))


def on_own_past(fit: Callable[[Sequence[Log]], Predictor], log: Log) -> Floats:
    """A population method with nobody else to learn from: fitted on this log's first 2, 4, 8... days."""
    forecasts = no_forecasts(log)
    for _, rows in refits(log, first_day=2, growth=2):
        newest = log.readings[rows.start - 1].time
        forecasts[rows] = fit([Log.of(entry for entry in log.entries if entry.time <= newest)])(log)[rows]
    return forecasts
