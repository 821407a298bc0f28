"""The glucose chart: entries and a forecast along time. The x axis is in minutes since 1970."""

import math
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import groupby

from app.shared import formatting
from app.shared.basal import Stretch
from app.shared.charts.drawing import XY, Band, Dots, Drawing, Lane, Layer, Line, Strip, Tick, Tone, glucose_ticks, zone
from app.shared.levels import leading_curve, level_tone, no_food_low, usual_course_differs
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.forecast.result import Forecast, Point
from glucose_core.i18n import _
from glucose_core.i18n.formats import weekday_and_day
from glucose_core.settings import Settings

PLOTTED_KINDS = (*READING_KINDS, "bolus", "basal_dose", "carbs")
LONGEST_JOIN_MIN = 20  # a 15-minute sensor draws a line; a missed reading of it is a gap
MOST_DOTS = 150  # more would merge, so they are drawn as a line
SLICES = 400  # about one for each pixel across a phone
LOWEST_MGDL = 40
LEAST_TOP_MGDL = 220
HOUR_STEPS = (1, 2, 3, 6, 12, 24, 48, 72)
MOST_TIME_TICKS = 6


def minute(moment: datetime) -> float:
    return moment.timestamp() / 60


def moment_at(x: float) -> datetime:
    return datetime.fromtimestamp(round(x * 60), UTC)


def glucose_chart(
    entries: Sequence[Entry],
    forecast: Forecast | None,
    start: datetime,
    end: datetime,
    settings: Settings,
    basal: Sequence[Stretch] = (),
) -> Drawing:
    inside = [entry for entry in entries if start <= entry.time <= end]
    readings = [(minute(entry.time), entry.value) for entry in inside if entry.kind in READING_KINDS]
    x_range = (minute(start), minute(end))
    values = [value for _minute, value in readings]
    for usual, leading in zip(forecast.curve, leading_curve(forecast), strict=True) if forecast else ():
        values += (leading.low, leading.high, usual.mgdl, usual.no_food)
    top = max([LEAST_TOP_MGDL, settings.target_high_mgdl + 10, *(value + 5 for value in values)])
    y_range = (min([LOWEST_MGDL, *values]), 20 * math.ceil(top / 20))
    layers: list[Layer] = [zone(x_range, settings.target_low_mgdl, settings.target_high_mgdl)]
    if forecast:
        layers += _forecast_layers(forecast, y_range, settings)
    layers += _reading_layers(readings, x_range, settings)
    ticks = glucose_ticks(y_range, settings.unit)
    lanes: tuple[Lane | Strip, ...] = (*_lanes(inside), *_basal_strip(basal, x_range))
    return Drawing(x_range, y_range, time_ticks(start, end, settings), ticks, tuple(layers), lanes)


def _forecast_layers(forecast: Forecast, y_range: XY, settings: Settings) -> Iterator[Layer]:
    def curve(points: Sequence[Point], name: str) -> tuple[XY, ...]:
        return tuple((minute(point.time), float(getattr(point, name))) for point in points)

    now, leading, tone = minute(forecast.time), leading_curve(forecast), _leading_tone(forecast)
    yield Line(((now, y_range[0]), (now, y_range[1])), Tone.MUTED, width=1, opacity=0.4)
    yield Band(curve(leading, "low"), curve(leading, "high"), tone)
    if usual_course_differs(forecast):
        yield Line(curve(forecast.curve, "mgdl"), Tone.MUTED, dashed=True)
    elif no_food_low(forecast, settings):
        yield Line(curve(forecast.curve, "no_food"), Tone.INK, dashed=True)
    yield Line(curve(leading, "mgdl"), tone, width=3)


def forecast_legend(forecast: Forecast, settings: Settings) -> list[tuple[bool, Tone, str]]:
    """For each of the forecast's lines: whether it is dashed, its tone and its name."""
    name = _("If you do nothing") if forecast.no_food_leads else _("Forecast and likely range")
    lines = [(False, _leading_tone(forecast), name)]
    if usual_course_differs(forecast):
        lines.append((True, Tone.MUTED, _("What usually follows")))
    elif no_food_low(forecast, settings):
        lines.append((True, Tone.INK, _("Without food")))
    return lines


def _leading_tone(forecast: Forecast) -> Tone:
    return Tone.LOW if forecast.no_food_leads and forecast.no_food_low else Tone.ACCENT


def _reading_layers(readings: list[XY], x_range: XY, settings: Settings) -> Iterator[Layer]:
    as_dots = len(readings) <= MOST_DOTS
    dots: list[XY] = []
    for run in unbroken_runs(readings):
        if as_dots or len(run) == 1:
            dots += run
        if len(run) > 1:
            line = thinned(run, (x_range[1] - x_range[0]) / SLICES)
            yield Line(line, Tone.INK, width=1.3, opacity=0.3 if as_dots else 0.8)
            for tone, stretch in groupby(() if as_dots else line, key=lambda point: level_tone(point[1], settings)):
                if tone is not Tone.INK:
                    points = tuple(stretch)
                    yield Line(points, tone, width=2) if len(points) > 1 else Dots(points, tone, size=3)
    for tone in (Tone.INK, Tone.HIGH, Tone.LOW):
        points = tuple(point for point in dots if level_tone(point[1], settings) is tone)
        yield Dots(points, tone, size=7 if len(dots) < 15 else 4.5 if len(dots) < 80 else 3)


def unbroken_runs(readings: Sequence[XY]) -> list[list[XY]]:
    runs: list[list[XY]] = []
    for point in readings:
        if runs and point[0] - runs[-1][-1][0] <= LONGEST_JOIN_MIN:
            runs[-1].append(point)
        else:
            runs.append([point])
    return runs


def thinned(run: Sequence[XY], slice_min: float) -> tuple[XY, ...]:
    """The lowest and highest reading of each slice of time, so that no low or high disappears."""
    kept = {run[0], run[-1]}
    for _slice, group in groupby(run, key=lambda point: point[0] // slice_min):
        by_value = sorted(group, key=lambda point: point[1])
        kept |= {by_value[0], by_value[-1]}
    return tuple(sorted(kept))


def _lanes(entries: Sequence[Entry]) -> Iterator[Lane]:
    def amounts(kind: str) -> tuple[XY, ...]:
        return tuple((minute(entry.time), entry.value) for entry in entries if entry.kind == kind and entry.value)

    lanes = (
        # Translators: the abbreviation for units of insulin.
        Lane(amounts("bolus"), _("U"), "triangle", Tone.ACCENT),
        Lane(amounts("carbs"), "g", "circle", Tone.MUTED),
        Lane(amounts("basal_dose"), _("U"), "square", Tone.ACCENT),
    )
    return (lane for lane in lanes if lane.amounts)


def _basal_strip(basal: Sequence[Stretch], x_range: XY) -> Iterator[Strip]:
    if any(stretch.u_per_h for stretch in basal):
        corners: list[XY] = []
        for stretch in basal:
            since, until = minute(stretch.since), minute(stretch.until)
            if not corners or corners[-1][0] < since:  # after a time with no known rate
                corners += [*((x, 0.0) for x, _rate in corners[-1:]), (since, 0.0)]
            corners += [(since, stretch.u_per_h), (until, stretch.u_per_h)]
        crowded = len(basal) > SLICES  # a pump that sets its own rate every 5 minutes
        outline = thinned(corners, (x_range[1] - x_range[0]) / SLICES) if crowded else corners
        yield Strip(((outline[0][0], 0.0), *outline, (outline[-1][0], 0.0)))


def time_ticks(start: datetime, end: datetime, settings: Settings) -> tuple[Tick, ...]:
    """Whole hours or days of the local clock. It steps in real time, so a changed clock is labelled truly."""
    hours = (end - start) / timedelta(hours=1)
    step = next((step for step in HOUR_STEPS if hours / step <= MOST_TIME_TICKS), HOUR_STEPS[-1])
    ticks = []
    for quarter in range(math.ceil(minute(start) / 15), math.floor(minute(end) / 15) + 1):
        local = moment_at(quarter * 15).astimezone()
        if local.minute or (24 * local.toordinal() + local.hour) % step:
            continue
        text = formatting.clock(local, settings)
        if local.hour == 0 and hours > 12:
            text = weekday_and_day(local)
        ticks.append((quarter * 15.0, text if settings.clock_24h else text.replace(":00", "")))
    return tuple(ticks)
