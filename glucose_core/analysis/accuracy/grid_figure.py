"""An error grid, drawn with matplotlib."""

# not translated

from typing import TYPE_CHECKING

import numpy as np

from glucose_core.analysis.accuracy.error_grids import Grid
from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.units import Unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ZONE_COLOURS = ("#1B8A6B", "#5B8FC7", "#E0A020", "#D9622B", "#B3261E")


def draw_grid(axes: "Axes", grid: Grid, measured: Floats, forecast: Floats, unit: Unit = Unit.MGDL) -> None:
    """Draws the pairs, given in mg/dL, over the grid's borders, with each zone's share in a legend."""
    scale = unit.from_mgdl(1.0)
    paired = ~np.isnan(measured) & ~np.isnan(forecast)
    measured, forecast = measured[paired], forecast[paired]
    zones = grid.zones(measured, forecast)
    for index, (zone, share) in enumerate(grid.shares(measured, forecast).items()):
        x, y = (np.minimum(values[zones == index], grid.limit_mgdl) * scale for values in (measured, forecast))
        alpha = float(np.clip(30 / np.sqrt(len(x) + 1), 0.06, 0.8))  # a crowded zone keeps its shape
        axes.plot(x, y, ".", color=ZONE_COLOURS[index], markersize=3, markeredgewidth=0, alpha=alpha, rasterized=True)
        axes.plot([], [], "o", color=ZONE_COLOURS[index], markersize=4, label=f"{zone} {share:.1f} %")
    for border in grid.borders:
        axes.plot(*np.transpose(border) * scale, color="#444444", linewidth=0.7)
    for letter, across, up in grid.labels:
        axes.text(across * scale, up * scale, letter, ha="center", va="center", color="#444444", fontweight="bold")
    limit = grid.limit_mgdl * scale
    axes.set(xlim=(0, limit), ylim=(0, limit), aspect="equal", title=f"{grid.name} error grid")
    axes.set(xlabel=f"Measured ({unit})", ylabel=f"Forecast ({unit})")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small", handletextpad=0)
