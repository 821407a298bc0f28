"""Cutting a comparison into pieces of work, and doing one."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.backtest import INPUTS, OURS, select_inputs
from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers import registry
from glucose_core.challengers.evaluation.people import Participant, training_logs
from glucose_core.challengers.log import HORIZONS_MIN, Log, Predictor
from glucose_core.forecast.replay import replay
from glucose_core.forecast.weights import load_weights

MODEL_NAMES = (*OURS, *registry.MODELS)

Inputs = tuple[str, ...]


class Run(NamedTuple):
    """A model with the inputs that it uses."""

    model: str
    inputs: Inputs

    @staticmethod
    def of(model: str, offered: Sequence[str]) -> "Run":
        usable = INPUTS if model in OURS else registry.MODELS[model].inputs
        return Run(model, tuple(name for name in INPUTS if name in offered and name in usable))


@dataclass(frozen=True)
class FitJob:
    """One fit, and the people whom it forecasts, by name."""

    run: Run
    people: tuple[str, ...]
    training_logs: tuple[str, ...] = ()
    weights: Path | None = None


class JobResult(NamedTuple):
    mgdl: Floats
    fallback: NDArray[np.bool_]
    cpu_s: float
    fit_cpu_s: float  # of the population fit behind it; 0 if there was none


def plan(run: Run, people: Sequence[Participant], fold_weights: Sequence[Path]) -> list[FitJob]:
    """A job leaves out the inputs that none of its people has, so that runs which differ only in those share it."""
    model = registry.MODELS.get(run.model)
    groups: dict[tuple[tuple[str, ...], str], list[Participant]] = defaultdict(list)
    for person in people:
        taught_by = training_logs(person, people, model.by_cohort) if model and model.population else []
        groups[tuple(teacher.name for teacher in taught_by), "" if taught_by else person.name].append(person)
    jobs = []
    for (taught_by_names, _), members in groups.items():
        names = tuple(person.name for person in members)
        present = {name for person in people if person.name in names + taught_by_names for name in person.inputs}
        weights = fold_weights[members[0].fold] if fold_weights and run.model in OURS else None
        jobs.append(FitJob(Run.of(run.model, [*present.intersection(run.inputs)]), names, taught_by_names, weights))
    return jobs


def work(job: FitJob, people: dict[str, Participant]) -> dict[str, JobResult]:
    model, inputs = job.run
    others = [Log.of(select_inputs(people[name].training_entries(), inputs)) for name in job.training_logs]
    started = time.process_time()
    predictor = _ours(model, job.weights) if model in OURS else registry.prepare(model, others)
    fit_cpu_s, results = time.process_time() - started if others else 0.0, {}
    for name in job.people:
        log = Log.of(select_inputs(people[name].log.entries, inputs))
        started = time.process_time()
        prediction = registry.run(predictor, log)
        results[name] = JobResult(prediction.mgdl, prediction.fallback, time.process_time() - started, fit_cpu_s)
    return results


def _ours(model: str, weights_file: Path | None) -> Predictor:
    weights = load_weights(weights_file) if weights_file else None

    def predict(log: Log) -> Floats:
        made = replay(log.entries, learned=model == "glucast", weights=weights)
        rows = [row for row, reading in enumerate(made.readings) if reading.kind == "cgm"]
        return made.mgdl[np.ix_(rows, [made.minutes.index(minutes) for minutes in HORIZONS_MIN])]

    return predict
