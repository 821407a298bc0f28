"""Writing a comparison to a folder: CSV for programs, Markdown and figures for people."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from glucose_core.challengers.evaluation.comparison import EVERYONE, METRICS, Comparison, Contrast, Difference
from glucose_core.challengers.evaluation.output import records, timing
from glucose_core.challengers.evaluation.output.correlations import correlations
from glucose_core.challengers.evaluation.output.figures import SHOWN_MIN, figures
from glucose_core.challengers.evaluation.output.paper import paper_tables
from glucose_core.challengers.evaluation.output.records import named
from glucose_core.challengers.evaluation.output.table import ResultTable
from glucose_core.challengers.evaluation.people import Participant
from glucose_core.challengers.log import HORIZONS_MIN

HORIZONS = [f"{minutes} min" for minutes in HORIZONS_MIN]
FIGURE_DPI = 100
METHOD = (
    "A forecast is scored against the reading measured within 2.5 minutes of its time. Figures are means over "
    "people. A difference has its 95 % confidence interval over people in brackets; below zero is better."
)


def score_table(comparison: Comparison, metric: str, people: Sequence[Participant]) -> ResultTable:
    index = list(METRICS).index(metric)
    rows = [(*named(run), *comparison.overall(run, people)[index]) for run in comparison.results]
    return ResultTable(("model", "inputs", *HORIZONS), rows)


def _with_interval(difference: Difference) -> str | float:
    if not difference.people:
        return math.nan
    interval = "" if math.isnan(difference.low) else f" ({difference.low:+z.2f}, {difference.high:+z.2f})"
    return f"{difference.mean:+z.2f}{interval}"


def _difference_table(comparison: Comparison, contrasts: Sequence[Contrast]) -> ResultTable:
    rows = [
        (
            *named(c.run),
            " on ".join(named(c.reference)),
            len(c.people),
            *map(_with_interval, comparison.differences(c, "RMSE")),
        )
        for c in contrasts
    ]
    return ResultTable(("model", "inputs", "against", "people", *HORIZONS), rows)


def _sections(comparison: Comparison) -> Iterator[tuple[str, ResultTable]]:
    for group, people in comparison.groups.items():
        who = "everyone" if group == EVERYONE else f"{group} sensors ({len(people)})"
        for metric, unit in METRICS.items():
            yield f"{metric} in {unit}, {who}", score_table(comparison, metric, people)
        yield f"RMSE between models, {who}", _difference_table(comparison, comparison.between_models(people))
    yield "RMSE between inputs, for those who have them", _difference_table(comparison, comparison.between_inputs())
    yield "Error grids, % of all forecasts", records.grids(comparison, (SHOWN_MIN, 60, 120))


def _per_person(comparison: Comparison) -> Iterator[str]:
    header = ("person", *(f"{metric} {minutes}" for metric in METRICS for minutes in HORIZONS_MIN))
    for run in comparison.results:
        rows = [(person.name, *comparison.overall(run, [person]).ravel()) for person in comparison.people]
        yield f"## {' on '.join(named(run))}\n\n{ResultTable(header, rows).markdown()}"


def write_report(comparison: Comparison, folder: Path, notes: Sequence[str]) -> None:
    """`notes` say how this comparison was set up."""
    run_time, steps = timing.run_times(comparison), timing.filter_steps(comparison)
    related, paper = correlations(comparison.people), paper_tables(comparison)
    files = {
        "overall": records.overall(comparison),
        "per-person": records.per_person(comparison),
        "model-differences": records.model_differences(comparison),
        "input-differences": records.input_differences(comparison),
        "grids": records.grids(comparison),
        "run-time": run_time,
        "filter-steps": steps,
        "correlations": related,
        **{f"paper-table-{number}": table for number, table in enumerate(paper, 1)},
    }
    for name, table in files.items():
        table.write_csv(folder / f"{name}.csv")

    page = ["# Comparison of forecasting models", " ".join([*notes, METHOD])]
    page += [f"## {title}\n\n{table.markdown()}" for title, table in _sections(comparison) if table.rows]
    precise = [("Run time", run_time), ("One step of a filter", steps)]
    precise += [(f"Table {number} in the layout of Ayfer et al.", table) for number, table in enumerate(paper, 1)]
    page += [f"## {title}\n\n{table.markdown(digits=2)}" for title, table in precise if table.rows]
    page.append("## Figures")
    for name, figure in figures(comparison, related):
        figure.savefig(folder / f"{name}.png", dpi=FIGURE_DPI)
        page.append(f"![{name}]({name}.png)")
    for name, parts in (("report", page), ("per-person", ["# Each person's errors", *_per_person(comparison)])):
        (folder / f"{name}.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
