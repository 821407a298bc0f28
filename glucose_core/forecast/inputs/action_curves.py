"""How a dose or a meal plays out: the share that has acted at each age."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.timeline import Floats, Ints
from glucose_core.insulins import LONG_ACTING, RAPID, LongActing, Rapid

RAPID_DELAY_MIN = 10
RAPID_LASTS_MIN = RAPID_DELAY_MIN + int(max(insulin.duration_min for insulin in RAPID.values()))
LONG_ACTING_LASTS_MIN = int(max(insulin.duration_min for insulin in LONG_ACTING.values()))
FOOD_LASTS_MIN = 480
FOOD_TIME_CONSTANT_MIN = 40  # those fitted for the Medtronic Virtual Patient have a median of 46
SUGAR_TIME_CONSTANT_MIN = 20  # for what is taken against a low
MEAL, SUGAR = range(2)  # the rows of `FOOD_CURVES`


@dataclass(frozen=True)
class ActionCurves:
    """One row for each insulin, and one column for each minute of age."""

    table: Floats

    def acted(self, row: Ints | int, age_min: Floats) -> Floats:
        column = np.clip(np.rint(age_min), 0, self.table.shape[1] - 1).astype(np.intp)
        return np.asarray(self.table.ravel()[row * self.table.shape[1] + column])


def _rapid(insulin: Rapid) -> Floats:
    """The exponential model of Dragan Maksimovic, as LoopAlgorithm uses it."""
    peak, duration = insulin.peak_min, insulin.duration_min
    t = np.clip(np.arange(RAPID_LASTS_MIN + 1.0) - RAPID_DELAY_MIN, 0, duration)
    tau = peak * (1 - peak / duration) / (1 - 2 * peak / duration)
    a = 2 * tau / duration
    scale = 1 / (1 - a + (1 + a) * np.exp(-duration / tau))
    return np.asarray(scale * (1 - a) * ((t**2 / (tau * duration * (1 - a)) - t / tau - 1) * np.exp(-t / tau) + 1))


def _long_acting(insulin: LongActing) -> Floats:
    corners = [0, insulin.full_min, insulin.fading_min, insulin.duration_min]
    acted = np.cumsum(np.interp(np.arange(LONG_ACTING_LASTS_MIN + 1.0), corners, [0, 1, 1, 0]))
    return np.asarray(acted / acted[-1])


def _food(time_constant_min: float) -> Floats:
    """Two compartments in a row."""
    t = np.arange(FOOD_LASTS_MIN + 1.0) / time_constant_min
    absorbed = 1 - (1 + t) * np.exp(-t)
    return np.asarray(absorbed / absorbed[-1])


RAPID_CURVES = ActionCurves(np.array([_rapid(insulin) for insulin in RAPID.values()]))
# The units that have acted after so many minutes of pumping one unit a minute.
PUMPED_CURVES = ActionCurves(np.cumsum(RAPID_CURVES.table, axis=1))
LONG_ACTING_CURVES = ActionCurves(np.array([_long_acting(insulin) for insulin in LONG_ACTING.values()]))
FOOD_CURVES = ActionCurves(np.array([_food(FOOD_TIME_CONSTANT_MIN), _food(SUGAR_TIME_CONSTANT_MIN)]))


class DoseMomentPairs:
    """Every pairing of a dose with a moment at which it is known and still acts."""

    def __init__(self, moments: Floats, entered: Floats, over: Floats) -> None:
        first = np.searchsorted(moments, entered)
        counts = np.searchsorted(moments, over) - first
        self.dose: Ints = np.repeat(np.arange(len(entered)), counts)
        self.moment: Ints = np.arange(counts.sum()) + (first - np.cumsum(counts) + counts)[self.dose]
        self._moments = len(moments)

    def add_up(self, values: Floats) -> Floats:
        """From one row for each pair to one row for each moment."""
        width = values.shape[1]
        cells = (self.moment * width)[:, None] + np.arange(width)
        totals = np.bincount(cells.ravel(), values.ravel(), self._moments * width)
        return totals.reshape(self._moments, width).astype(np.float64, copy=False)
