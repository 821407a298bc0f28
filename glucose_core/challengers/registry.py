"""The methods by name. A method's module, and any heavy library with it, is imported only when it is run."""

import importlib
import importlib.util
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import HORIZONS_MIN, Log, Predictor, no_forecasts
from glucose_core.challengers.tuning import on_own_past
from glucose_core.entries import Entry
from glucose_core.errors import GlucastError

SENSOR_RANGE_MGDL = (40, 400)
DOSES = ("cgm", "basal", "bolus", "carbs")


class ModelError(GlucastError):
    """A method that does not exist or cannot run here."""


@dataclass(frozen=True)
class Model:
    function: str  # "module.name" in this package: a Predictor or, for a population method, what fits one
    inputs: tuple[str, ...]  # it ignores the others
    population: bool = False
    by_cohort: bool = False
    libraries: tuple[str, ...] = ()  # beyond a plain install


MODELS = {
    "last": Model("baselines.last_value", ("cgm",)),
    "linear": Model("baselines.recent_slope", ("cgm",)),
    "kf": Model("kalman.linear.predict", DOSES),
    "kf-stationary": Model("kalman.stationary.predict", DOSES),
    "ekf": Model("kalman.extended.predict", DOSES),
    "ukf-mvp": Model("kalman.unscented.predict", DOSES),
    "svr": Model("regression.svr.predict", ("cgm",)),
    "svr-literal": Model("regression.svr.predict_literally", ("cgm",)),
    "rocket": Model("regression.rocket.predict", ("cgm", "activity")),
    "tg-danet": Model("tg_danet.training.fit", DOSES, population=True, by_cohort=True, libraries=("torch", "optuna")),
    "lightgbm": Model("regression.boosting.fit", (*DOSES, "activity"), population=True, libraries=("lightgbm",)),
}


@dataclass(frozen=True)
class Prediction:
    """A row for each `cgm` entry, in time order, and a column for each of `minutes`."""

    readings: list[Entry]
    mgdl: Floats
    fallback: NDArray[np.bool_]  # the rows where the method had too little past and the last value stands in
    minutes: tuple[int, ...] = HORIZONS_MIN


def find(name: str) -> Model:
    """The method of that name, if it can run here."""
    if name not in MODELS:
        raise ModelError(f"There is no model {name!r}. The published methods are {', '.join(MODELS)}.")
    if missing := missing_libraries(name):
        raise ModelError(f"The model {name} needs {' and '.join(missing)}: install Glucast with its `research` extra.")
    return MODELS[name]


def missing_libraries(name: str) -> list[str]:
    return [library for library in MODELS[name].libraries if importlib.util.find_spec(library) is None]


def prepare(name: str, others: Sequence[Log] = ()) -> Predictor:
    """The method, ready to run. A population method is fitted on `others`, or without them on a log's own past."""
    model = find(name)
    module, _, attribute = model.function.rpartition(".")
    function: Any = getattr(importlib.import_module(f"{__package__}.{module}"), attribute)
    if model.population:
        function = function(others) if others else partial(on_own_past, function)
    predictor: Predictor = function
    return predictor


def run(predictor: Predictor, log: Log) -> Prediction:
    """Forecasts within the sensor's range, with the last value wherever the method gave none."""
    forecasts = predictor(log) if log.readings else no_forecasts(log)
    made, now = np.isfinite(forecasts), log.mgdl[:, None]
    lowest, highest = np.minimum(now, SENSOR_RANGE_MGDL[0]), np.maximum(now, SENSOR_RANGE_MGDL[1])
    mgdl = np.clip(np.where(made, forecasts, now), lowest, highest)
    return Prediction(log.readings, mgdl, np.asarray(~made.all(axis=1)))
