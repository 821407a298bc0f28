"""Every figure of a comparison, one observation to a row: the CSV files."""

from collections.abc import Iterable, Sequence

import numpy as np

from glucose_core.analysis.accuracy.error_grids import CLARKE, PARKES, ZONES
from glucose_core.challengers.evaluation.comparison import EVERYONE, METRICS, Comparison, Contrast, Difference
from glucose_core.challengers.evaluation.jobs import Run
from glucose_core.challengers.evaluation.output.table import Cell, ResultTable
from glucose_core.challengers.evaluation.people import Participant
from glucose_core.challengers.log import HORIZONS_MIN

SCORES = ("rmse_mgdl", "mae_mgdl", "mape_percent")


def named(run: Run) -> tuple[str, str]:
    return run.model, "+".join(run.inputs)


def _score_rows(comparison: Comparison, run: Run, people: Sequence[Participant], *labels: Cell) -> list[list[Cell]]:
    counts = np.array([np.isfinite(person.outcomes).sum(axis=0) for person in people])
    fallback = comparison.fallback_percent(run, people)
    return [
        [*named(run), *labels, minutes, int(count.sum()), *scores, fallback]
        for minutes, count, scores in zip(HORIZONS_MIN, counts.T, comparison.overall(run, people).T, strict=True)
        if count.any()
    ]


def per_person(comparison: Comparison) -> ResultTable:
    rows = []
    for run in comparison.results:
        for person in comparison.people:
            rows += _score_rows(comparison, run, [person], person.name, person.sensor)
    return ResultTable(
        ("model", "inputs", "person", "sensor", "minutes", "forecasts", *SCORES, "last_value_percent"), rows
    )


def overall(comparison: Comparison) -> ResultTable:
    rows = []
    for run in comparison.results:
        for group, people in comparison.groups.items():
            rows += _score_rows(comparison, run, people, group)
    return ResultTable(("model", "inputs", "sensor", "minutes", "forecasts", *SCORES, "last_value_percent"), rows)


def _contrasts(comparison: Comparison, contrasts: Iterable[tuple[str, Contrast]]) -> ResultTable:
    rows = [
        (*named(contrast.run), *named(contrast.reference), group, metric, minutes, *difference)
        for group, contrast in contrasts
        for metric in METRICS
        for minutes, difference in zip(HORIZONS_MIN, comparison.differences(contrast, metric), strict=True)
        if difference.people
    ]
    labels = ("model", "inputs", "reference_model", "reference_inputs", "sensor", "metric", "minutes")
    return ResultTable((*labels, *Difference._fields), rows)


def model_differences(comparison: Comparison) -> ResultTable:
    groups = comparison.groups.items()
    return _contrasts(comparison, ((group, c) for group, people in groups for c in comparison.between_models(people)))


def input_differences(comparison: Comparison) -> ResultTable:
    return _contrasts(comparison, ((EVERYONE, contrast) for contrast in comparison.between_inputs()))


def grids(comparison: Comparison, horizons_min: Sequence[int] = HORIZONS_MIN) -> ResultTable:
    rows: list[Sequence[Cell]] = []
    for run in comparison.results:
        for minutes in horizons_min:
            measured, forecast = comparison.pairs(run, minutes)
            if len(measured):
                shares = [share for grid in (CLARKE, PARKES) for share in grid.shares(measured, forecast).values()]
                rows.append((*named(run), minutes, *shares))
    return ResultTable(
        ("model", "inputs", "minutes", *(f"{g.name} {zone}" for g in (CLARKE, PARKES) for zone in ZONES)), rows
    )
