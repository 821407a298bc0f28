"""Draws a `Drawing` on a canvas.

A canvas takes thousands of readings as one shape, where a chart control needs one control for each.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import flet as ft
import flet.canvas as cv

from app.shared.charts.drawing import XY, Band, Dots, Drawing, Label, Lane, Layer, Line, Strip, Tone
from app.shared.charts.lane_labels import Mark, place_labels
from app.shared.widgets.gestures import ChartGestures
from app.shared.widgets.hooks import component, memoised, use_text_scale, use_view_state
from app.shared.widgets.layout import muted
from app.shared.widgets.theme import FONT
from glucose_core.i18n import localised

TEXT_SIZE = 11
LETTER_WIDTH = 6.6  # of a digit at that size
LARGEST_TEXT_SCALE = 2  # the most that Android offers; more would leave no room for the plot
LINE_HEIGHT = 13
AXIS_HEIGHT = 22
LANE_HEIGHT = 20
TALLEST = 600
MARGIN = 8
STRIP_OPACITY = 0.45
MARK = 4  # half the width of a mark in a lane


@dataclass(frozen=True)
class Frame:
    """Where the plot lies on the canvas."""

    drawing: Drawing
    left: float
    right: float
    bottom: float
    text_scale: float
    labels_above: bool = False  # of a lane's marks, where there are too many to leave room beside them

    @property
    def line(self) -> float:
        return LINE_HEIGHT * self.text_scale

    @property
    def lanes_top(self) -> float:
        return self.bottom + AXIS_HEIGHT - LINE_HEIGHT + self.line

    def height_of(self, lane: Lane | Strip) -> float:
        if isinstance(lane, Strip):
            return LANE_HEIGHT
        return self.line + LANE_HEIGHT - (MARGIN - 2 if self.labels_above else LINE_HEIGHT)

    def width_of(self, text: str) -> float:
        return LETTER_WIDTH * self.text_scale * len(text)

    def text(self, x: float, y: float, text: str, alignment: ft.Alignment, tone: Tone = Tone.MUTED) -> cv.Shape:
        style = ft.TextStyle(size=TEXT_SIZE * self.text_scale, color=tone.value, font_family=FONT)
        return cv.Text(x, y, text, style, alignment=alignment)

    def x(self, value: float) -> float:
        first, last = self.drawing.x_range
        return round(self.left + (value - first) / (last - first) * (self.right - self.left), 1)

    def y(self, value: float) -> float:
        lowest, highest = self.drawing.y_range
        return round(self.bottom - (value - lowest) / (highest - lowest) * (self.bottom - MARGIN * self.text_scale), 1)

    def place(self, points: tuple[XY, ...]) -> Any:
        """A tuple, because Flet searches every item of a list for controls."""
        return tuple((self.x(x), self.y(y)) for x, y in points)

    def share_at(self, x: float) -> float:
        return (x - self.left) / (self.right - self.left)

    def value_at(self, x: float) -> float:
        first, last = self.drawing.x_range
        return first + min(max(self.share_at(x), 0), 1) * (last - first)


@component
def Chart(
    drawing: Drawing,
    description: str,
    *,
    height: float = 220,
    cursor: XY | None = None,
    on_touch: Callable[[float], Any] | None = None,
    on_move: Callable[[XY], Any] | None = None,
) -> ft.Control:
    """`description` is what a screen reader says. `on_touch` gets the x value under the finger.

    With `on_move` the chart can be dragged and zoomed. It gets the new edges, where 0 and 1 are the present ones.
    """
    gestures = use_view_state(ChartGestures)
    width, set_width = ft.use_state(0.0)
    system_scale, probe = use_text_scale()
    scale = min(system_scale, LARGEST_TEXT_SCALE)
    left = MARGIN + LETTER_WIDTH * scale * max((len(text) for _, text in drawing.y_ticks), default=0)
    frame = Frame(drawing, left, max(width - MARGIN, left + 1), height - AXIS_HEIGHT, scale, on_move is not None)
    whole = frame.lanes_top + sum(map(frame.height_of, drawing.lanes))

    def touched(event: Any) -> None:
        if on_touch:
            on_touch(frame.value_at(event.local_position.x))

    canvases = [_Picture(frame, whole), cv.Canvas(list(_cursor(frame, cursor)), width=width, height=whole)]
    content: ft.Control = ft.Stack([probe, *(canvases if width else [])])
    if on_move:
        gestures.share_at, gestures.on_move = frame.share_at, on_move
        content = ft.GestureDetector(
            content, on_tap_down=touched, on_long_press_move_update=touched, **gestures.handlers()
        )
    elif on_touch:
        content = ft.GestureDetector(content, on_tap_down=touched, on_horizontal_drag_update=touched, drag_interval=40)
    box = ft.Container(content, height=whole, on_size_change=lambda event: set_width(event.width))
    return ft.Semantics(content=box, label=description, image=True, container=True, exclude_semantics=True)


def fitting_height(drawing: Drawing, taken: float, least: float) -> float:
    """What the page has left for the plot when all else has `taken` its height."""
    room = (ft.context.page.height or 0) - taken - LANE_HEIGHT * len(drawing.lanes)
    return min(max(room, least), TALLEST)


@memoised
def _Picture(frame: Frame, height: float) -> ft.Control:
    shapes = list(_axes(frame))
    shapes += [
        _layer(frame, layer) for layer in frame.drawing.layers if not isinstance(layer, Line | Dots) or layer.points
    ]
    floor = frame.lanes_top
    for lane in frame.drawing.lanes:
        floor += frame.height_of(lane)
        shapes += _lane(frame, lane, floor) if isinstance(lane, Lane) else [_strip(frame, lane, floor)]
    # A new key replaces the canvas whole, which is far quicker than comparing it point by point.
    return cv.Canvas(shapes, width=frame.right + MARGIN, height=height, key=str(hash(frame)))


def _axes(frame: Frame) -> Iterator[cv.Shape]:
    grid = ft.Paint(color=ft.Colors.OUTLINE_VARIANT, stroke_width=1)
    labelled = float("inf")
    for value, text in frame.drawing.y_ticks:
        y = frame.y(value)
        yield cv.Line(frame.left, y, frame.right, y, grid)
        if abs(labelled - y) >= frame.line:
            yield frame.text(frame.left - 6, y, text, ft.Alignment.CENTER_RIGHT)
            labelled = y
    free_from = 0.0
    for value, text in frame.drawing.x_ticks:
        x, half = frame.x(value), frame.width_of(text) / 2
        if x - half >= free_from and x + half <= frame.right + MARGIN:
            yield cv.Line(x, frame.bottom, x, frame.bottom + 4, grid)
            yield frame.text(x, frame.bottom + 6, text, ft.Alignment.TOP_CENTER)
            free_from = x + half + 6


def _layer(frame: Frame, layer: Layer) -> cv.Shape:
    match layer:
        case Label():
            return frame.text(frame.x(layer.at[0]), frame.y(layer.at[1]), layer.text, ft.Alignment.CENTER, layer.tone)
        case Band():
            return _polygon(frame.place(layer.upper + layer.lower[::-1]), _fill(layer.tone, layer.opacity))
        case Dots():
            return cv.Points(
                frame.place(layer.points), cv.PointMode.POINTS, _pen(layer.tone, layer.size, layer.opacity)
            )
        case Line():
            pen = _pen(layer.tone, layer.width, layer.opacity)
            if not layer.dashed:
                return cv.Points(frame.place(layer.points), cv.PointMode.POLYGON, pen)
            pen.stroke_dash_pattern = [2 * layer.width, 2.5 * layer.width]
            return _polygon(frame.place(layer.points), pen)


def _lane(frame: Frame, lane: Lane, floor: float) -> Iterator[cv.Shape]:
    totals: dict[float, float] = {}
    x = float("-inf")
    for value, amount in lane.amounts:
        if frame.x(value) - x > 2 * MARK:
            x = frame.x(value)
        totals[x] = totals.get(x, 0) + amount
    paint = _fill(lane.tone, 1)
    y = floor - (MARK + 3 if frame.labels_above else frame.height_of(lane) / 2)
    texts = {x: localised(f"{round(total, 1) or round(total, 3):g}") + f" {lane.unit}" for x, total in totals.items()}
    marks = [Mark(x, totals[x], frame.width_of(text)) for x, text in texts.items()]
    labels = place_labels(marks, frame.right + MARGIN, beside=None if frame.labels_above else MARK)
    for x in totals:
        if lane.shape == "circle":
            yield cv.Circle(x, y, MARK, paint)
        elif lane.shape == "square":
            yield cv.Rect(x - MARK, y - MARK, 2 * MARK, 2 * MARK, paint=paint)
        else:
            yield _polygon([(x - MARK, y - MARK), (x + MARK, y - MARK), (x, y + MARK)], paint)
        if x in labels and frame.labels_above:
            yield frame.text(
                labels[x] + frame.width_of(texts[x]) / 2, y - MARK - 1, texts[x], ft.Alignment.BOTTOM_CENTER
            )
        elif x in labels:
            yield frame.text(labels[x], y, texts[x], ft.Alignment.CENTER_LEFT)


def _strip(frame: Frame, strip: Strip, floor: float) -> cv.Shape:
    highest = max(value for _, value in strip.outline)
    points = [(frame.x(x), round(floor - value / highest * (LANE_HEIGHT - 2), 1)) for x, value in strip.outline]
    return _polygon(points, _fill(strip.tone, STRIP_OPACITY))


def _cursor(frame: Frame, cursor: XY | None) -> Iterator[cv.Shape]:
    if cursor:
        x, y = frame.x(cursor[0]), frame.y(cursor[1])
        yield cv.Line(x, MARGIN, x, frame.bottom, _pen(Tone.INK, 1, 0.5))
        yield cv.Circle(x, y, 7, _pen(Tone.INK, 2, 1))


def _polygon(points: Sequence[XY], paint: ft.Paint) -> cv.Shape:
    steps: Any = (cv.Path.MoveTo(*points[0]), *(cv.Path.LineTo(*point) for point in points[1:]))  # as in `place`
    return cv.Path(steps, paint)


def _fill(tone: Tone, opacity: float) -> ft.Paint:
    return ft.Paint(color=ft.Colors.with_opacity(opacity, tone.value), style=ft.PaintingStyle.FILL)


def _pen(tone: Tone, width: float, opacity: float) -> ft.Paint:
    return ft.Paint(
        color=ft.Colors.with_opacity(opacity, tone.value),
        style=ft.PaintingStyle.STROKE,
        stroke_width=width,
        stroke_cap=ft.StrokeCap.ROUND,
        stroke_join=ft.StrokeJoin.ROUND,
    )


def legend(*items: tuple[ft.IconData, Tone, str]) -> ft.Control:
    keys: list[ft.Control] = [
        ft.Row([ft.Icon(icon, size=14, color=tone), muted(text, size=12)], spacing=4, tight=True)
        for icon, tone, text in items
    ]
    return ft.Semantics(content=ft.Row(keys, wrap=True, spacing=14, run_spacing=4), exclude_semantics=True)
