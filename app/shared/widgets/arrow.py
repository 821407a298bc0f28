"""The trend arrow, as sensors draw it."""

import flet as ft

from glucose_core.entries import TREND_ARROWS_MGDL_PER_MIN

ICONS = dict(
    zip(
        TREND_ARROWS_MGDL_PER_MIN,
        (
            ft.Icons.KEYBOARD_DOUBLE_ARROW_DOWN_ROUNDED,
            ft.Icons.SOUTH_ROUNDED,
            ft.Icons.SOUTH_EAST_ROUNDED,
            ft.Icons.EAST_ROUNDED,
            ft.Icons.NORTH_EAST_ROUNDED,
            ft.Icons.NORTH_ROUNDED,
            ft.Icons.KEYBOARD_DOUBLE_ARROW_UP_ROUNDED,
        ),
        strict=True,
    )
)


def arrow_icon(arrow: float, size: float, color: str) -> ft.Control:
    return ft.Icon(ICONS[arrow], size=size, color=color)
