"""A chart as plain data, in the units of its axes. `app.shared.widgets.chart` draws it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from glucose_core.units import Unit

XY = tuple[float, float]
Tick = tuple[float, str]

GLUCOSE_TICK_STEPS = {Unit.MGDL: (50, 100), Unit.MMOL: (3, 6)}  # fine, and coarse for a tall axis
MOST_TICKS = 6


class Tone(StrEnum):
    """Roles in the theme's colour scheme, so that each has a light and a dark form."""

    ACCENT = "primary"
    LOW = "error"
    HIGH = "tertiary"
    INK = "onsurface"
    MUTED = "onsurfacevariant"


@dataclass(frozen=True)
class Line:
    points: tuple[XY, ...]
    tone: Tone = Tone.ACCENT
    width: float = 2
    dashed: bool = False
    opacity: float = 1


@dataclass(frozen=True)
class Dots:
    points: tuple[XY, ...]
    tone: Tone = Tone.INK
    size: float = 5
    opacity: float = 1


@dataclass(frozen=True)
class Band:
    """The area between two edges, each given from left to right."""

    lower: tuple[XY, ...]
    upper: tuple[XY, ...]
    tone: Tone = Tone.ACCENT
    opacity: float = 0.18


@dataclass(frozen=True)
class Label:
    at: XY
    text: str
    tone: Tone = Tone.MUTED


@dataclass(frozen=True)
class Lane:
    """A row of marks under the plot. Amounts too close to tell apart share a mark, with their sum."""

    amounts: tuple[XY, ...]
    unit: str
    shape: Literal["triangle", "circle", "square"]
    tone: Tone


@dataclass(frozen=True)
class Strip:
    """A row under the plot that is filled to a height, from 0 to its own highest point."""

    outline: tuple[XY, ...]
    tone: Tone = Tone.ACCENT


Layer = Line | Dots | Band | Label


@dataclass(frozen=True)
class Drawing:
    """Layers are drawn in order and are not clipped: keep them within the ranges."""

    x_range: XY
    y_range: XY
    x_ticks: tuple[Tick, ...]
    y_ticks: tuple[Tick, ...]
    layers: tuple[Layer, ...]
    lanes: tuple[Lane | Strip, ...] = ()


def zone(x_range: XY, bottom: float, top: float, tone: Tone = Tone.MUTED, opacity: float = 0.09) -> Band:
    """A horizontal stripe, such as the target range."""
    left, right = x_range
    return Band(((left, bottom), (right, bottom)), ((left, top), (right, top)), tone, opacity)


def glucose_ticks(y_range_mgdl: XY, unit: Unit) -> tuple[Tick, ...]:
    """Round values in the person's unit, placed in mg/dL."""
    bottom, top = (unit.from_mgdl(mgdl) for mgdl in y_range_mgdl)
    fine, coarse = GLUCOSE_TICK_STEPS[unit]
    step = fine if (top - bottom) / fine <= MOST_TICKS else coarse
    return tuple((unit.to_mgdl(value), str(value)) for value in range(0, int(top) + 1, step) if value >= bottom)
