"""A track record as drawings: one day's forecasts over what was measured, and the error grid."""

from datetime import date, timedelta
from math import ceil

import numpy as np

from app.shared import formatting
from app.shared.charts.drawing import XY, Band, Dots, Drawing, Label, Layer, Line, Tone, glucose_ticks, zone
from app.shared.charts.glucose_chart import LEAST_TOP_MGDL, LOWEST_MGDL, minute, moment_at, time_ticks, unbroken_runs
from glucose_core.analysis.accuracy.error_grids import PARKES, ZONES
from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.analysis.accuracy.track_record import Horizon, TrackRecord
from glucose_core.i18n import _
from glucose_core.settings import Settings
from glucose_core.units import Unit

GRID_TOP_MGDL = 400
GRID_CELL_MGDL = 4  # dots this close would overlap, so one stands for all
TOUCH_REACH_MIN = 45
FORECAST_OPACITY = 0.6  # at full strength it is hard to tell from the measured line


def checked_days(record: TrackRecord, horizon: Horizon) -> list[date]:
    """The dates that have a forecast with an outcome, in order."""
    quarters = np.unique((record.times_min[~np.isnan(horizon.outcome)] + horizon.minutes) // 15)
    return sorted({formatting.local_day(moment_at(15 * quarter)) for quarter in quarters.tolist()})


def _day_span(day: date) -> XY:
    return minute(formatting.midnight(day)), minute(formatting.midnight(day + timedelta(days=1)))


def _points(times_min: Floats, mgdl: Floats, span: XY) -> list[XY]:
    inside = (span[0] <= times_min) & (times_min < span[1])
    return list(zip(times_min[inside].tolist(), mgdl[inside].tolist(), strict=True))


def day_drawing(record: TrackRecord, horizon: Horizon, day: date, settings: Settings) -> Drawing:
    """Each forecast stands at the time that it was for."""
    span = _day_span(day)
    measured = _points(record.times_min, record.mgdl, span)
    forecast, low, high = (
        _points(record.times_min + horizon.minutes, mgdl, span) for mgdl in (horizon.mgdl, horizon.low, horizon.high)
    )
    values = [mgdl for _time, mgdl in measured + low + high]
    y_range = (min([LOWEST_MGDL, *values]), 20 * ceil(max([LEAST_TOP_MGDL, settings.target_high_mgdl, *values]) / 20))
    layers: list[Layer] = [zone(span, settings.target_low_mgdl, settings.target_high_mgdl)]
    for lower, upper in zip(unbroken_runs(low), unbroken_runs(high), strict=True):
        layers.append(
            Band(tuple(lower), tuple(upper)) if len(lower) > 1 else Line((*lower, *upper), width=5, opacity=0.18)
        )
    for points, tone, opacity in ((forecast, Tone.ACCENT, FORECAST_OPACITY), (measured, Tone.INK, 1)):
        for run in map(tuple, unbroken_runs(points)):
            layers.append(Line(run, tone, 1.6, opacity=opacity) if len(run) > 1 else Dots(run, tone, opacity=opacity))
    hours = time_ticks(moment_at(span[0]), moment_at(span[1] - 1), settings)
    return Drawing(span, y_range, hours, glucose_ticks(y_range, settings.unit), tuple(layers))


def day_at(
    record: TrackRecord, horizon: Horizon, day: date, x: float | None, settings: Settings
) -> tuple[XY | None, str]:
    """The checked forecast nearest to `x`, or without one nearby, how the whole day went."""
    first, last = _day_span(day)
    targets = record.times_min + horizon.minutes
    rows = np.flatnonzero((first <= targets) & (targets < last) & ~np.isnan(horizon.outcome))
    unit = settings.unit
    row = rows[np.argmin(np.abs(targets[rows] - (x or 0)))]
    if x is None or abs(targets[row] - x) > TOUCH_REACH_MIN:
        off = np.abs(horizon.mgdl[rows] - horizon.outcome[rows])
        return None, _(
            "Off by {mean} {unit} on average that day, and by {worst} at worst.",
            mean=unit.rounded(off.mean()),
            unit=unit,
            worst=unit.rounded(off.max()),
        )
    at, outcome = float(targets[row]), float(horizon.outcome[row])
    return (at, outcome), _(
        "For {time} the forecast was {forecast} ({low} to {high}). It turned out {outcome} {unit}.",
        time=formatting.clock(moment_at(at), settings),
        forecast=unit.rounded(horizon.mgdl[row]),
        low=unit.rounded(horizon.low[row]),
        high=unit.rounded(horizon.high[row]),
        outcome=unit.rounded(outcome),
        unit=unit,
    )


def _within_grid(border: tuple[XY, ...]) -> tuple[XY, ...]:
    """The border as far as the edge of the drawing. Both of its coordinates only ever rise."""
    inside = [point for point in border if max(point) <= GRID_TOP_MGDL]
    last, beyond = inside[-1], border[len(inside)]
    share = min((GRID_TOP_MGDL - start) / (end - start) for start, end in zip(last, beyond, strict=True))
    return (*inside, (last[0] + share * (beyond[0] - last[0]), last[1] + share * (beyond[1] - last[1])))


def grid_drawing(horizon: Horizon, unit: Unit) -> Drawing:
    checked = ~np.isnan(horizon.outcome)
    pairs = np.column_stack([horizon.outcome[checked], horizon.mgdl[checked]])
    pairs = pairs[np.unique(pairs // GRID_CELL_MGDL, axis=0, return_index=True)[1]]
    zones = PARKES.zones(*pairs.T)
    layers: list[Layer] = [Line(_within_grid(border), Tone.MUTED, width=1, opacity=0.7) for border in PARKES.borders]
    for letters, tone, size, opacity in (
        ("A", Tone.ACCENT, 3, 0.55),
        ("B", Tone.MUTED, 3, 0.5),
        ("CDE", Tone.INK, 5, 1),
    ):
        points = pairs[np.isin(zones, [ZONES.index(letter) for letter in letters])].clip(0, GRID_TOP_MGDL)
        layers.append(Dots(tuple((x, y) for x, y in points.tolist()), tone, size, opacity))
    layers += [Label((x, y), letter, Tone.INK) for letter, x, y in PARKES.labels]
    extent = (0, GRID_TOP_MGDL)
    ticks = glucose_ticks(extent, unit)
    return Drawing(extent, extent, ticks, ticks, tuple(layers))
