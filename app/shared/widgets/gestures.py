"""Dragging, pinching and the wheel, as changes of the stretch that a chart shows."""

import asyncio
from collections.abc import Callable
from typing import Any

import flet as ft

from app.shared.charts.drawing import XY

GATHER_S = 0.012  # long enough to take in all the events that arrived during the last redraw
WHEEL_DOUBLES_EVERY = 400  # pixels of scrolling


class ChartGestures:
    """Gathers the many events of a gesture, and reports them together, as often as the redraws allow."""

    def __init__(self) -> None:
        self.share_at: Callable[[float], float] = float  # how far across the plot a pixel is
        self.on_move: Callable[[XY], Any] = lambda _shares: None
        self._wanted: XY | None = None  # the edges to show, as shares of the stretch that is shown now
        self._focus, self._scale = 0.0, 1.0

    def handlers(self) -> dict[str, Any]:
        return {"on_scale_start": self._began, "on_scale_update": self._moved, "on_scroll": self._scrolled}

    def _began(self, event: ft.ScaleStartEvent[Any]) -> None:
        self._focus, self._scale = self.share_at(event.local_focal_point.x), 1.0

    def _moved(self, event: ft.ScaleUpdateEvent[Any]) -> None:
        if event.scale > 0:
            focus = self.share_at(event.local_focal_point.x)
            self._carry(self._focus, focus, event.scale / self._scale)
            self._focus, self._scale = focus, event.scale

    def _scrolled(self, event: ft.ScrollEvent[Any]) -> None:
        x, delta = event.local_position.x, event.scroll_delta
        if abs(delta.x) > abs(delta.y):
            self._carry(self.share_at(x), self.share_at(x - delta.x), 1)
        else:
            self._carry(self.share_at(x), self.share_at(x), 2 ** (-delta.y / WHEEL_DOUBLES_EVERY))

    def _carry(self, source: float, target: float, zoom: float) -> None:
        """What was at `source` comes to lie at `target`, enlarged by `zoom`."""
        if self._wanted is None:
            asyncio.get_running_loop().call_later(GATHER_S, self._report)
        first, last = self._wanted or (0.0, 1.0)
        held, width = first + source * (last - first), (last - first) / zoom
        self._wanted = held - target * width, held + (1 - target) * width

    def _report(self) -> None:
        wanted, self._wanted = self._wanted, None
        if wanted:
            self.on_move(wanted)
