"""What each model costs, in CPU time."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.evaluation.comparison import Comparison
from glucose_core.challengers.evaluation.output.records import named
from glucose_core.challengers.evaluation.output.table import ResultTable
from glucose_core.challengers.kalman import linear, stationary, virtual_patient
from glucose_core.challengers.kalman.bank import Bank, step_times_us
from glucose_core.challengers.kalman.extended import ExtendedFilters
from glucose_core.challengers.kalman.unscented import UnscentedFilters
from glucose_core.challengers.log import Log
from glucose_core.entries import Entry

READINGS_IN_28_DAYS = 8064
REPEATS = 2000
FILTERS: dict[str, tuple[Callable[[Log, Floats], Bank[Any]], Floats]] = {
    "kf": (linear.LinearFilters, linear.SETTINGS),
    "kf-stationary": (stationary.StationaryFilters, stationary.SETTINGS),
    "ekf": (ExtendedFilters, virtual_patient.SETTINGS),
    "ukf-mvp": (UnscentedFilters, virtual_patient.SETTINGS),
}


def run_times(comparison: Comparison) -> ResultTable:
    rows = []
    for run, results in comparison.results.items():
        readings = sum(len(result.mgdl) for result in results.values())
        along_log = sum(result.cpu_s for result in results.values()) * READINGS_IN_28_DAYS / readings
        fit = float(np.mean([result.fit_cpu_s for result in results.values()])) or np.nan
        rows.append((*named(run), comparison.fallback_percent(run, comparison.people), along_log, fit))
    return ResultTable(
        ("model", "inputs", "last value stood in, %", "CPU s for 8,064 readings", "CPU s for a fit"), rows
    )


def filter_steps(comparison: Comparison) -> ResultTable:
    """One filter alone rather than a bank, as Mahmoudi et al. time it."""
    log = Log.of([Entry(datetime(2030, 1, 1, tzinfo=UTC), "cgm", 120)])
    rows = [
        (name, *step_times_us(filters(log, settings[:, :1]), REPEATS))
        for name, (filters, settings) in FILTERS.items()
        if name in comparison.models
    ]
    return ResultTable(("model", "predict, µs", "update, µs"), rows)
