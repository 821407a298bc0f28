"""An A4 sheet to draw on, in points from its top left corner. One set of axes per sheet keeps 90 days quick."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon
from matplotlib.patheffects import Normal
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from numpy.typing import ArrayLike

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.analysis.pdf.lettering import FAMILY, Name
from glucose_core.units import Unit

WIDTH, HEIGHT = 595.28, 841.89
LEFT, RIGHT = 34.0, WIDTH - 34
INK, MUTED, FAINT, PANEL, ACCENT = "#142022", "#566568", "#D5DEDF", "#F1F5F5", "#00696E"
RANGE_COLOURS = {  # the consensus report's hues
    "very_low": "#8E1520",
    "low": "#DC3A3F",
    "in_range": "#2E9E62",
    "high": "#F2B531",
    "very_high": "#E5762B",
}
TARGET_TINT = "#E8F4EC"
WIDEST_LETTER = 0.7  # on average over a word, as a share of the font's size
NOT_IN_THE_FONT = str.maketrans({"\N{MINUS SIGN}": "–", "„": '"', "“": '"', "\u202f": "\xa0"})


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class DayAxes:
    """A box that spans one day across, and from `floor` to `ceiling` upwards. What lies beyond sticks to the edge."""

    box: Box
    ceiling: float
    floor: float = 0.0

    def x(self, clock_min: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(clock_min, dtype=float), (0, 1440), (self.box.left, self.box.right)))

    def y(self, value: ArrayLike) -> Floats:
        return np.asarray(
            np.interp(np.asarray(value, dtype=float), (self.floor, self.ceiling), (self.box.bottom, self.box.top))
        )

    def between(self, low: float, high: float) -> Box:
        return Box(self.box.left, float(self.y(high)), self.box.right, float(self.y(low)))


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white, since some printers mishandle transparency."""
    return "#" + "".join(f"{round(255 - strength * (255 - part)):02X}" for part in bytes.fromhex(colour[1:]))


def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(family=FAMILY, size=size, weight=600 if bold else 400)


@lru_cache(maxsize=512)
def _width_at_size_1(text: str, bold: bool) -> float:
    return float(text_to_path.get_text_width_height_descent(text, _font(100, bold), ismath=False)[0]) / 100


class PdfPage:
    def __init__(self, unit: Unit, clock_24h: bool) -> None:
        self.unit, self.clock_24h = unit, clock_24h
        self.figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72))
        self._points = Affine2D().scale(1 / WIDTH, -1 / HEIGHT).translate(0, 1) + self.figure.transFigure

    def _add(self, artist: Artist, clip: Box | None = None) -> None:
        artist.set(transform=self._points, zorder=1)  # what is drawn later lies on top
        if clip:
            artist.set_clip_box(
                TransformedBbox(Bbox.from_extents(clip.left, clip.bottom, clip.right, clip.top), self._points)
            )
        self.figure.add_artist(artist)

    def text(
        self,
        x: float | Floats,
        y: float | Floats,
        text: str,
        size: float,
        colour: str = INK,
        *,
        bold: bool = False,
        align: str = "left",
        width: float | None = None,
    ) -> None:
        """`y` is the middle of a capital letter. Text wider than `width`, as a translation may be, is shrunk."""
        text = text.translate(NOT_IN_THE_FONT)
        if width is not None and len(text) * size * WIDEST_LETTER > width:
            size *= min(1, width / max(self.width_of(text, size, bold=bold), 1))
        font = _font(size, bold)
        self.figure.text(
            float(x),
            float(y) + 0.36 * size,
            text,
            font=font,
            color=colour,
            ha=align,
            transform=self._points,
            parse_math=False,
        )

    def width_of(self, text: str, size: float, *, bold: bool = False) -> float:
        return size * _width_at_size_1(text.translate(NOT_IN_THE_FONT), bold)

    def legend(self, x: float, y: float, items: Sequence[tuple[str, str, str]]) -> float:
        """Draws labels with their colours and markers in a row, and gives where it ends."""
        for label, colour, marker in items:
            self.marks([x + 2], [y], colour, 4, marker)
            self.text(x + 7, y, label, 7, MUTED)
            x += self.width_of(label, 7) + 18
        return x

    def name(self, right: float, y: float, name: Name, size: float, width: float) -> None:
        """A person's own text: never read as mathtext, and shrunk to fit."""
        font = FontProperties(family=list(name.families), size=size, weight=600 if name.families == (FAMILY,) else 400)
        needed = text_to_path.get_text_width_height_descent(name.text, font, ismath=False)[0]
        font.set_size(size * min(1, width / max(needed, 1)))
        drawn = self.figure.text(
            right,
            y + 0.36 * size,
            name.text,
            font=font,
            color=INK,
            ha="right",
            transform=self._points,
            parse_math=False,
        )
        if not name.embeddable:
            drawn.set_path_effects([Normal()])  # draws the letters as outlines

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 0.5) -> None:
        """NaN breaks the line."""
        self._add(Line2D(x, y, color=colour, linewidth=width, solid_capstyle="butt", solid_joinstyle="round"))

    def marks(self, x: ArrayLike, y: ArrayLike, colour: str, size: float, marker: str = "o") -> None:
        self._add(Line2D(x, y, color=colour, linestyle="", marker=marker, markersize=size, markeredgewidth=0))

    def area(self, x: Floats, upper: Floats, lower: Floats, colour: str, clip: Box | None = None) -> None:
        """NaN in `upper` breaks the area."""
        known = np.flatnonzero(~np.isnan(upper))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            if len(run) > 1:
                outline = np.column_stack([np.r_[x[run], x[run[::-1]]], np.r_[upper[run], lower[run[::-1]]]])
                self._add(Polygon(outline, facecolor=colour, linewidth=0), clip)

    def fill(self, box: Box, colour: str, radius: float = 0.0) -> None:
        style = f"round,pad=0,rounding_size={radius}" if radius else "square,pad=0"
        size = box.right - box.left, box.bottom - box.top
        self._add(FancyBboxPatch((box.left, box.top), *size, boxstyle=style, facecolor=colour, linewidth=0))

    def uprights(
        self, x: Sequence[float] | Floats, top: ArrayLike, bottom: float, colour: str, width: float = 0.5
    ) -> None:
        ends = np.column_stack([np.full(len(x), end) for end in (top, bottom, np.nan)])
        self.line(np.repeat(x, 3), ends.ravel(), colour, width)
