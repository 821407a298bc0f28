"""The scores of a finished comparison. Each person is scored alone, and then counts the same as any other."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.stats import t as student

from glucose_core.analysis.accuracy.outcomes import Floats, errors
from glucose_core.challengers.evaluation.jobs import Inputs, Run
from glucose_core.challengers.evaluation.people import SENSORS, Participant
from glucose_core.challengers.evaluation.running import Results
from glucose_core.challengers.log import HORIZONS_MIN

METRICS = {"RMSE": "mg/dL", "MAE": "mg/dL", "MAPE": "%"}
CONFIDENCE = 0.95
EVERYONE = "all"


class Difference(NamedTuple):
    """One run's score less another's, as a mean over people. With one person, the interval is NaN."""

    people: int
    people_better: int
    mean: float
    low: float
    high: float


class Contrast(NamedTuple):
    run: Run
    reference: Run
    people: Sequence[Participant]


def paired(differences: Floats) -> Difference:
    """Student's interval over people, because one person's readings are not independent of each other."""
    known = differences[~np.isnan(differences)]
    count, mean, margin = len(known), float(known.mean()) if len(known) else np.nan, np.nan
    if count > 1:
        margin = float(student.ppf((1 + CONFIDENCE) / 2, count - 1) * known.std(ddof=1) / np.sqrt(count))
    return Difference(count, int((known < 0).sum()), mean, mean - margin, mean + margin)


def runs_of(models: Sequence[str], input_sets: Sequence[Inputs]) -> list[Run]:
    return list(dict.fromkeys(Run.of(model, inputs) for model in models for inputs in input_sets))


@dataclass(frozen=True)
class Comparison:
    """The first model and the first set of inputs are what the others are held against."""

    people: Sequence[Participant]
    models: Sequence[str]
    input_sets: Sequence[Inputs]
    results: Results

    @cached_property
    def groups(self) -> dict[str, Sequence[Participant]]:
        """Everyone and, where they differ, the people with each kind of sensor."""
        by_sensor = {sensor: [person for person in self.people if person.sensor == sensor] for sensor in SENSORS}
        return {EVERYONE: self.people, **(by_sensor if all(by_sensor.values()) else {})}

    @cached_property
    def _scores(self) -> dict[tuple[Run, str], Floats]:
        scores = {}
        for run, results in self.results.items():
            for person in self.people:
                found = map(errors, results[person.name].mgdl.T, person.outcomes.T)
                scores[run, person.name] = np.array([(e.rmse_mgdl, e.mae_mgdl, e.mape_percent) for e in found]).T
        return scores

    def scores(self, run: Run, people: Sequence[Participant]) -> Floats:
        """(people, metrics, horizons); NaN where a person has no outcome at a horizon."""
        return np.array([self._scores[run, person.name] for person in people])

    def overall(self, run: Run, people: Sequence[Participant]) -> Floats:
        """(metrics, horizons)"""
        scores = self.scores(run, people)
        counts = np.isfinite(scores).sum(axis=0)
        return np.asarray(np.nansum(scores, axis=0) / np.where(counts, counts, np.nan))

    def differences(self, contrast: Contrast, metric: str) -> list[Difference]:
        """One for each horizon."""
        gaps = self.scores(contrast.run, contrast.people) - self.scores(contrast.reference, contrast.people)
        return [paired(column) for column in gaps[:, list(METRICS).index(metric)].T]

    def between_models(self, people: Sequence[Participant]) -> list[Contrast]:
        """Each model against the first, when both were offered the same inputs."""
        pairs = [
            (Run.of(model, inputs), Run.of(self.models[0], inputs))
            for model in self.models[1:]
            for inputs in self.input_sets
        ]
        return [Contrast(*pair, people) for pair in dict.fromkeys(pairs)]

    def between_inputs(self) -> list[Contrast]:
        """Each set of inputs against the first, among the people who recorded something by which they differ."""
        contrasts = []
        for model in self.models:
            reference, *others = runs_of([model], self.input_sets)
            for run in others:
                if people := [
                    person for person in self.people if person.inputs & ({*run.inputs} ^ {*reference.inputs})
                ]:
                    contrasts.append(Contrast(run, reference, people))
        return contrasts

    def pairs(self, run: Run, minutes: int) -> tuple[Floats, Floats]:
        """Everyone's outcomes and forecasts at one horizon, pooled."""
        column = HORIZONS_MIN.index(minutes)
        measured = np.concatenate([person.outcomes[:, column] for person in self.people])
        forecast = np.concatenate([self.results[run][person.name].mgdl[:, column] for person in self.people])
        return measured[~np.isnan(measured)], forecast[~np.isnan(measured)]

    def fallback_percent(self, run: Run, people: Sequence[Participant]) -> float:
        """How often the last value stood in, among the scored readings."""
        scored = [~np.isnan(person.outcomes).all(axis=1) for person in people]
        shares = [
            self.results[run][person.name].fallback[rows].mean() for person, rows in zip(people, scored, strict=True)
        ]
        return float(100 * np.mean(shares))
