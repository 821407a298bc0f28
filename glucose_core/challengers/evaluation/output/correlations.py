"""How the inputs go with glucose and with each other: Ayfer et al.'s figure 1."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats, measured_at
from glucose_core.challengers.evaluation.output.table import ResultTable
from glucose_core.challengers.evaluation.people import Participant
from glucose_core.challengers.log import Log

SPAN_MIN = 30  # each input is summed over this long before a reading
AHEAD_MIN = 60


def columns(person: Participant) -> dict[str, Floats]:
    """A value for each reading; NaN for an input that this person never recorded."""
    log = Log.of(person.training_entries())
    flows = {"basal": log.basal, "bolus": log.bolus, "carbs": log.carbs, "steps": log.steps}
    return {
        "glucose": log.mgdl,
        **{
            name: log.amounts(flow, (SPAN_MIN, 0))[:, 0] + (0 if len(flow.knots) > 1 else np.nan)
            for name, flow in flows.items()
        },
        "heart rate": log.heart_rate((SPAN_MIN, 0))[:, 0],
        f"next {AHEAD_MIN} min": measured_at(log.time, log.mgdl, log.time + AHEAD_MIN) - log.mgdl,
    }


def correlations(people: Sequence[Participant]) -> ResultTable:
    """Pearson's r over everyone's readings together. Of a split data set, only the training part is used."""
    each = [columns(person) for person in people]
    pooled = {name: np.concatenate([its[name] for its in each]) for name in each[0]}
    pooled = {name: values for name, values in pooled.items() if not np.isnan(values).all()}
    values, matrix = list(pooled.values()), np.full((len(pooled), len(pooled)), np.nan)
    for row, column in combinations_with_replacement(range(len(values)), 2):
        both = np.array([values[row], values[column]])
        both = both[:, ~np.isnan(both).any(axis=0)]
        if both.size and (both.std(axis=1) > 1e-9).all():
            matrix[row, column] = matrix[column, row] = np.corrcoef(both)[0, 1]
    return ResultTable(("", *pooled), [(name, *row) for name, row in zip(pooled, matrix, strict=True)])
