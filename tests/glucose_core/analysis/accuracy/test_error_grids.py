import numpy as np
import pytest
from matplotlib.figure import Figure

from glucose_core.analysis.accuracy.error_grids import CLARKE, PARKES, ZONES
from glucose_core.analysis.accuracy.grid_figure import draw_grid
from glucose_core.units import Unit


def zone(grid, measured, forecast):
    return ZONES[grid.zones(np.array([float(measured)]), np.array([float(forecast)]))[0]]


@pytest.mark.parametrize(
    ("measured", "forecast", "expected"),
    [
        *[(70, 84, "A"), (100, 80, "A"), (40, 69, "A"), (100, 121, "B"), (240, 150, "B"), (100, 210, "B")],
        *[
            (300, 420, "C"),
            (100, 211, "C"),
            (170, 50, "C"),
            (50, 70, "D"),
            (241, 180, "D"),
            (70, 180, "E"),
            (180, 70, "E"),
        ],
    ],
)
def test_clarke_grades_its_edges_by_the_stated_convention(measured, forecast, expected):
    assert zone(CLARKE, measured, forecast) == expected


@pytest.mark.parametrize(
    ("measured", "forecast", "expected"),
    [
        *[(500, 136, "C"), (550, 430, "B"), (400, 530, "B")],  # public implementations get these wrong
        *[(140, 170, "A"), (140, 171, "B"), (170, 145, "A"), (170, 144, "B"), (50, 10, "A"), (51, 10, "B")],
        *[(500, 131, "D"), (40, 130, "D"), (20, 200, "E"), (600, 600, "A"), (600, 480, "B"), (440, 600, "B")],
    ],
)
def test_parkes_grades_the_points_that_others_miss(measured, forecast, expected):
    assert zone(PARKES, measured, forecast) == expected


@pytest.mark.parametrize("grid", [CLARKE, PARKES], ids=lambda grid: grid.name)
def test_letters_and_borders_are_drawn_where_the_zones_are(grid):
    assert [zone(grid, x, y) for _, x, y in grid.labels] == [letter for letter, _, _ in grid.labels]
    for border in grid.borders:
        for start, end in zip(np.array(border[:-1]), np.array(border[1:]), strict=True):
            across = (end - start)[::-1] * (1, -1) / np.linalg.norm(end - start)
            on_it = 0.55 * start + 0.45 * end
            assert zone(grid, *on_it + across / 10) != zone(grid, *on_it - across / 10)


def test_a_drawn_grid_gives_the_share_of_each_zone_in_the_chosen_unit():
    axes = Figure().subplots()
    draw_grid(axes, PARKES, np.array([100.0, 100, 500, 20, np.nan]), np.array([100.0, 105, 136, 200, 90]), Unit.MMOL)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [
        *("A 50.0 %", "B 0.0 %", "C 25.0 %", "D 0.0 %", "E 25.0 %")
    ]
    assert axes.lines[0].get_xdata()[0] == pytest.approx(5.55, abs=0.01)
