"""Reymann et al.'s support vector regression: one RBF model for each time of day, trained on earlier days.

In the paper a sample is a day's glucose from midnight until now, and its label is the glucose to come.
With 21 samples that forecasts poorly. So `predict` may also choose a variant that maps the last half
hour's changes to the coming change; `predict_literally` may not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import DAY_MIN, HORIZONS_MIN, Log
from glucose_core.challengers.regression import support_vectors
from glucose_core.challengers.tuning import best_so_far

SLOT_MIN = 15  # the paper renews its model this often
FEWEST_DAYS, MOST_DAYS = 5, 21  # the paper's windows
SPAN_MGDL = 360.0  # scales the sensor's range to 0–1; a log's own extremes would come from its future
EPSILON = 0.001


@dataclass(frozen=True)
class Variant:
    lags_min: tuple[int, ...]
    relative: bool  # whether features and labels are changes from the present reading
    gammas: tuple[float, ...]
    penalties: tuple[float, ...]


LITERAL = Variant(tuple(range(0, DAY_MIN, SLOT_MIN)), False, (2**-3, 2**-7, 2**1), (2**-1, 2**3))
RECENT_CHANGE = Variant((5, 10, 15, 30), True, (2**1, 2**4), (2**-1, 2**-4))


def features(log: Log, variant: Variant, time: Floats, slot: Floats) -> Floats:
    lags = np.array(variant.lags_min)
    mgdl = np.interp(time[..., None] - lags, log.time, log.mgdl)
    if variant.relative:
        return np.asarray((mgdl - np.interp(time, log.time, log.mgdl)[..., None]) / SPAN_MGDL)
    return np.where(lags <= slot[..., None] % DAY_MIN, mgdl, 0.0) / SPAN_MGDL


def squared_distances(first: Floats, second: Floats) -> Floats:
    norms = np.square(first).sum(-1)[..., :, None] + np.square(second).sum(-1)[..., None, :]
    return np.asarray(norms - 2 * first @ second.mT)


def forecast_day(log: Log, variant: Variant, day: int) -> Iterator[tuple[np.ndarray, Floats]]:
    """The day's readings that have enough earlier days, with their forecasts under each setting in turn."""
    rows = np.flatnonzero(log.time // DAY_MIN == day)
    slots, slot_of_row = np.unique(log.time[rows] // SLOT_MIN * SLOT_MIN, return_inverse=True)
    earlier = slots[:, None] - DAY_MIN * np.arange(1, min(day, MOST_DAYS) + 1)
    present, labels = log.label_at(earlier)[0], log.label_at(earlier[..., None] + np.array(HORIZONS_MIN))[0]
    usable = np.isfinite(present) & np.isfinite(labels).all(axis=-1)
    ready = usable.sum(axis=1) >= FEWEST_DAYS
    rows, problem = rows[ready[slot_of_row]], (np.cumsum(ready) - 1)[slot_of_row[ready[slot_of_row]]]
    if not len(rows):
        return
    labels = (labels - present[..., None] if variant.relative else labels)[ready] / SPAN_MGDL
    samples = features(log, variant, earlier[ready], earlier[ready])
    queries = features(log, variant, log.time[rows], slots[ready][problem])
    among, to_query = squared_distances(samples, samples), squared_distances(queries[:, None], samples[problem])
    for gamma, penalty in product(variant.gammas, variant.penalties):
        weights, intercepts = support_vectors.fit(np.exp(-gamma * among), labels, usable[ready], penalty, EPSILON)
        scaled = (np.exp(-gamma * to_query) @ weights[problem])[:, 0] + intercepts[problem]
        yield rows, scaled * SPAN_MGDL + (log.mgdl[rows, None] if variant.relative else 0.0)


def candidates(log: Log, variants: Sequence[Variant]) -> Iterator[Floats]:
    for variant in variants:
        forecasts = np.full((len(variant.gammas) * len(variant.penalties), len(log.time), len(HORIZONS_MIN)), np.nan)
        for day in np.unique(log.time // DAY_MIN):
            for setting, (rows, mgdl) in enumerate(forecast_day(log, variant, int(day))):
                forecasts[setting, rows] = mgdl
        yield from forecasts


def predict(log: Log) -> Floats:
    return best_so_far(log, candidates(log, [RECENT_CHANGE, LITERAL]))


def predict_literally(log: Log) -> Floats:
    return best_so_far(log, candidates(log, [LITERAL]))
