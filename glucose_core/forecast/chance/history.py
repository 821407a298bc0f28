"""Where a person's lows have been in the five weeks before each day, by the local clock."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.profile import FULL_WEIGHT_GAP_MIN, PRIOR_MEAN_MGDL, SLOTS
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Readings, day_of, running_total
from glucose_core.forecast.learned.network import sigmoid
from glucose_core.forecast.lookback import LOW_HISTORY_DAYS

LOW_MGDL = 70.0
# The population's share of time under 70 and under 90 mg/dL, and its lows per reading of full weight.
PRIOR_LOW, PRIOR_NEAR_LOW, PRIOR_ONSETS = 0.03, 0.13, 0.008
PRIOR_WEIGHT, FLAT_DAY_WEIGHT = 15.0, 20.0  # in readings of full weight

_AHEAD = (np.arange(SLOTS)[:, None] - np.arange(SLOTS) + SLOTS // 2) % SLOTS - SLOTS // 2
# From each slot, how much each other slot counts: about now, then 1, 2, 4 and 6 hours on.
_WINDOWS = np.array(
    [
        np.exp(-0.5 * ((_AHEAD - ahead) / width) ** 2)
        for ahead, width in ((0, 1.3), (2, 1.3), (4, 1.5), (8, 2.5), (12, 2.5))
    ]
)


def reading_measures(readings: Readings) -> Floats:
    """Columns to sum over any span: each reading's weight, and that times its level, its square and its lowness."""
    weight = np.minimum(np.diff(readings.time, prepend=-np.inf), FULL_WEIGHT_GAP_MIN) / FULL_WEIGHT_GAP_MIN
    level = np.log(readings.mgdl / PRIOR_MEAN_MGDL)
    low, near_low = sigmoid((LOW_MGDL - readings.mgdl) / 4), sigmoid((90 - readings.mgdl) / 7)
    return np.column_stack([weight, weight * level, weight * level**2, weight * low, weight * near_low])


@dataclass(frozen=True)
class LowHistory:
    """One row for each day from `first_day` on, made from earlier days alone."""

    first_day: int
    overall: Floats  # by day and feature
    by_slot: Floats  # by day, half hour of the clock and feature

    def at(self, time: Floats, clock: Floats) -> list[Floats]:
        rows, place = day_of(time) - self.first_day, clock * (SLOTS / DAY_MIN) - 0.5
        slot = np.floor(place).astype(np.intp)
        before, after = self.by_slot[rows, slot % SLOTS], self.by_slot[rows, (slot + 1) % SLOTS]
        return [self.overall[rows], before + (place - slot)[:, None] * (after - before)]


def learn_low_history(readings: Readings, first_day: int, last_day: int) -> LowHistory:
    days, day = last_day - first_day + LOW_HISTORY_DAYS, day_of(readings.time) - first_day + LOW_HISTORY_DAYS
    measures, is_low = reading_measures(readings), readings.mgdl < LOW_MGDL
    seen_to_begin = np.diff(readings.time, prepend=-np.inf) < DAY_MIN
    onsets = is_low & ~(np.roll(is_low, 1) & seen_to_begin)
    inside = (day >= 0) & (day < days)
    cell = (day * SLOTS + (readings.clock * (SLOTS / DAY_MIN)).astype(np.intp) % SLOTS)[inside]
    totals = running_total(
        np.stack([np.bincount(cell, column[inside], days * SLOTS) for column in (*measures.T, onsets)], -1)
        .astype(float)
        .reshape(days, SLOTS, -1)
    )
    sums = totals[LOW_HISTORY_DAYS:] - totals[:-LOW_HISTORY_DAYS]

    whole = sums.sum(axis=1)
    prior = np.array([1, 0, 0.12, PRIOR_LOW, PRIOR_NEAR_LOW, PRIOR_ONSETS])
    mean = (whole + PRIOR_WEIGHT * prior) / (whole[:, :1] + PRIOR_WEIGHT)
    overall = np.column_stack(
        [np.log1p(whole[:, 0]), mean[:, 1], np.sqrt(mean[:, 2] - mean[:, 1] ** 2), np.log(mean[:, 3:])]
    )

    nearby = np.einsum("dsm,wst->dtwm", sums, _WINDOWS, optimize=True)
    mean = mean[:, None, None]
    local = (nearby + FLAT_DAY_WEIGHT * mean) / (nearby[..., :1] + FLAT_DAY_WEIGHT)
    level, spread = local[..., 1] - mean[..., 1], np.sqrt(local[..., 2] - local[..., 1] ** 2)
    lows = np.log((local[..., 3:] + 0.1 * prior[3:]) / (mean[..., 3:] + 0.1 * prior[3:]))
    by_slot = [level[..., :1], level[..., 1:] - level[..., :1], spread[..., 2:4], lows.reshape(*level.shape[:2], -1)]
    return LowHistory(first_day, overall, np.concatenate(by_slot, axis=-1))
