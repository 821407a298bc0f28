"""The pictures of a comparison."""

from collections.abc import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from glucose_core.analysis.accuracy.error_grids import CLARKE, PARKES
from glucose_core.analysis.accuracy.grid_figure import draw_grid
from glucose_core.challengers.evaluation.comparison import METRICS, Comparison, Contrast, runs_of
from glucose_core.challengers.evaluation.jobs import Run
from glucose_core.challengers.evaluation.output.table import ResultTable
from glucose_core.challengers.log import DAY_MIN, HORIZONS_MIN, LONGEST_BRIDGED_GAP_MIN

SHOWN_MIN = 30  # the horizon of the grids and traces, as in the papers
DIFFERENCES_AT_MIN = (5, 30, 60, 120)


def figures(comparison: Comparison, correlations: ResultTable) -> Iterator[tuple[str, Figure]]:
    """Each with a name for its file. They show every model on the first set of inputs."""
    runs = runs_of(comparison.models, comparison.input_sets[:1])
    yield "errors", errors_by_horizon(comparison, runs)
    if len(runs) > 1:
        yield "differences", differences(comparison, runs)
    yield "forecast-and-outcome", traces(comparison, runs)
    yield "correlations", heatmap(correlations)
    for run in runs:
        yield f"grids-{run.model}", error_grids(comparison, run)


def errors_by_horizon(comparison: Comparison, runs: list[Run]) -> Figure:
    figure = Figure((13, 4.6), layout="constrained")
    for index, (axes, metric) in enumerate(zip(figure.subplots(1, len(METRICS)), METRICS, strict=True)):
        for place, run in enumerate(runs):
            style = {"color": f"C{place % 10}", "linestyle": "--" if place >= 10 else "-", "marker": "."}
            axes.plot(HORIZONS_MIN, comparison.overall(run, comparison.people)[index], label=run.model, **style)
        axes.set(xticks=HORIZONS_MIN, xlabel="Minutes ahead", ylabel=f"{metric} ({METRICS[metric]})", ylim=(0, None))
        axes.grid(alpha=0.3)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def differences(comparison: Comparison, runs: list[Run]) -> Figure:
    """The axis is linear within 1 mg/dL and logarithmic beyond, so that close and distant models both show."""
    reference, *others = runs
    found = [comparison.differences(Contrast(run, reference, comparison.people), "RMSE") for run in others]
    figure = Figure((12, 1.4 + 0.3 * len(others)), layout="constrained")
    panels = figure.subplots(1, len(DIFFERENCES_AT_MIN), sharex=True, sharey=True)
    panels[0].set_xscale("symlog", linthresh=1)
    for axes, minutes in zip(panels, DIFFERENCES_AT_MIN, strict=True):
        mean, low, high = np.array([its[HORIZONS_MIN.index(minutes)][2:] for its in found]).T
        axes.errorbar(mean, range(len(others)), xerr=(mean - low, high - mean), fmt="o", markersize=4)
        axes.axvline(0, color="#222222", linewidth=0.8)
        axes.set_title(f"{minutes} minutes ahead")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    panels[0].set_yticks(range(len(others)), [run.model for run in others])
    panels[0].set_ylim(len(others) - 0.5, -0.5)
    figure.supxlabel(f"RMSE above that of {reference.model} (mg/dL), with 95 % confidence intervals", size="medium")
    return figure


def traces(comparison: Comparison, runs: list[Run]) -> Figure:
    """The first person's last day, with each forecast drawn at the time that it was for."""
    person, column = comparison.people[0], HORIZONS_MIN.index(SHOWN_MIN)
    rows = np.flatnonzero(person.log.time >= person.log.time[-1] - DAY_MIN)
    minutes = person.log.time[rows] - person.log.time[rows[0]]
    gaps = np.flatnonzero(np.diff(minutes) > LONGEST_BRIDGED_GAP_MIN) + 1
    hours = np.insert(minutes / 60, gaps, np.nan)
    figure = Figure((11, 1 + 1.7 * len(runs)), layout="constrained")
    panels = figure.subplots(len(runs), squeeze=False, sharex=True, sharey=True)[:, 0]
    for axes, run in zip(panels, runs, strict=True):
        forecast = comparison.results[run][person.name].mgdl[rows, column]
        axes.plot(minutes / 60, person.log.mgdl[rows], ".", color="#222222", markersize=3, label="measured")
        axes.plot(hours + SHOWN_MIN / 60, np.insert(forecast, gaps, np.nan), label=f"forecast {SHOWN_MIN} min earlier")
        axes.set(ylabel=f"{run.model}\n(mg/dL)")
    panels[-1].set(xlabel="Hours")
    panels[0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    panels[0].set_title(f"The last day of {person.name}", loc="left", parse_math=False)
    return figure


def heatmap(correlations: ResultTable) -> Figure:
    names, matrix = correlations.header[1:], np.array([row[1:] for row in correlations.rows], float)
    figure = Figure((7.5, 6), layout="constrained")
    axes = figure.subplots()
    image = axes.imshow(matrix, cmap=colormaps["RdBu_r"].with_extremes(bad="#DDDDDD"), vmin=-1, vmax=1)
    for (row, column), value in np.ndenumerate(matrix):
        text = "–" if np.isnan(value) else f"{value:z.2f}"
        axes.text(column, row, text, ha="center", va="center", color="white" if abs(value) > 0.6 else "black")
    axes.set_xticks(range(len(names)), names, rotation=30, ha="right")
    axes.set_yticks(range(len(names)), names)
    axes.set_title("Glucose, the last half hour's inputs, and the coming change")
    figure.colorbar(image, label="Pearson's r", shrink=0.8)
    return figure


def error_grids(comparison: Comparison, run: Run) -> Figure:
    figure = Figure((12, 5), layout="constrained")
    for axes, grid in zip(figure.subplots(1, 2), (CLARKE, PARKES), strict=True):
        draw_grid(axes, grid, *comparison.pairs(run, SHOWN_MIN))
    figure.suptitle(f"{run.model} on {', '.join(run.inputs)}, {SHOWN_MIN} minutes ahead")
    return figure
