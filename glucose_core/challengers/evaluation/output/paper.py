"""Tables 1 to 3 of Ayfer et al., in their layout, from whatever people were compared."""

from itertools import combinations

from glucose_core.challengers.evaluation.comparison import METRICS, Comparison
from glucose_core.challengers.evaluation.jobs import Run
from glucose_core.challengers.evaluation.output.table import ResultTable
from glucose_core.challengers.log import HORIZONS_MIN

EIGHT_SETS = [("cgm", *more) for count in range(4) for more in combinations(("basal", "bolus", "carbs"), count)]
PAPER_RUNS = [Run(model, inputs) for inputs in EIGHT_SETS for model in ("kf", "ukf")]
PROPOSED = Run("ukf", ("cgm", "basal", "bolus"))


def paper_tables(comparison: Comparison) -> list[ResultTable]:
    """Empty unless both filters ran on all eight sets of inputs."""
    if not all(run in comparison.results for run in PAPER_RUNS):
        return []
    people, tables = comparison.people, []
    for columns in (slice(3), slice(3, None)):
        header = [f"{metric} {minutes} min" for minutes in list(HORIZONS_MIN)[columns] for metric in METRICS]
        rows = [
            ("+".join(run.inputs), run.model, *comparison.overall(run, people)[:, columns].T.ravel())
            for run in PAPER_RUNS
        ]
        tables.append(ResultTable(("inputs", "model", *header), rows))
    each = [(person.name, *comparison.overall(PROPOSED, [person])[0]) for person in people]
    average = ("Average", *comparison.overall(PROPOSED, people)[0])
    return [*tables, ResultTable(("person", *(f"RMSE {minutes} min" for minutes in HORIZONS_MIN)), [*each, average])]
