"""The reading and the forecasts, as numbers."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

import flet as ft

from app.features.now.remarks import ForecastWords, arrow_of, forecast_words
from app.features.now.snapshot import RECOMPUTE_WITHIN, NowSnapshot, is_fresh
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.levels import LEVEL_WORDS, counts_on_treatment, leading_point, level_tone
from app.shared.widgets.arrow import arrow_icon
from app.shared.widgets.buttons import tappable
from app.shared.widgets.layout import STRETCH, muted, spoken, stack, strong
from app.shared.widgets.theme import SEMIBOLD
from glucose_core.entries import Entry
from glucose_core.forecast.result import HORIZONS_MIN, Forecast
from glucose_core.settings import Settings

READING_SIZE = 58
FORECAST_SIZE = 44
FIGURE_LINE = 64  # the height of the line that both stand on


def headline(snapshot: NowSnapshot, now: datetime, settings: Settings, text_scale: float) -> ft.Control:
    """The newest reading and, while that is fresh, the forecast at the chosen horizon."""
    forecast = snapshot.current_forecast(now)
    parts = [_reading(snapshot.reading, snapshot, now, settings, text_scale)] if snapshot.reading else []
    if forecast:
        parts.append(_chosen_forecast(forecast, snapshot, settings, text_scale))
    row = ft.Row(parts, wrap=True, alignment=ft.MainAxisAlignment.SPACE_BETWEEN, spacing=8, run_spacing=12)
    return ft.Container(stack(row), padding=ft.Padding.symmetric(horizontal=4))


def _chosen_forecast(forecast: Forecast, snapshot: NowSnapshot, settings: Settings, text_scale: float) -> ft.Control:
    words = forecast_words(leading_point(forecast, settings.horizon_min), settings)
    caveat, said = "", f"Forecast. {words.sentence}"
    if forecast.no_food_leads:
        caveat, said = "if you do\nnothing", f"Forecast, if you do nothing. {words.sentence}"
    elif counts_on_treatment(forecast, settings.horizon_min) and not snapshot.has_eaten:
        caveat, said = "if\ntreated", f"Forecast, if treated. {words.sentence}"
    in_range = Tone.MUTED if caveat else Tone.ACCENT  # beside a low, it must not look like an all-clear
    figure = _figure(words.value, FORECAST_SIZE, in_range if words.tone is Tone.INK else words.tone, text_scale)
    if caveat:
        figure = ft.Row([figure, strong(caveat, size=13)], spacing=6, tight=True)
    return spoken(said, _captioned(f"Forecast for {words.clock}", figure, f"likely {words.range}", words.tone))


def _reading(reading: Entry, snapshot: NowSnapshot, now: datetime, settings: Settings, text_scale: float) -> ft.Control:
    forecast = snapshot.current_forecast(now)
    value, age = settings.unit.as_typed(reading.value), formatting.age(now - reading.time)
    current = is_fresh(reading, now) and abs(now - snapshot.time) <= RECOMPUTE_WITHIN
    tone = level_tone(reading.value, settings) if current else Tone.MUTED
    figure = [_figure(value, READING_SIZE, tone, text_scale, struck=not current)]
    said = [f"{value} {settings.unit}", LEVEL_WORDS.get(tone, "").lower()]
    if (arrow := arrow_of(snapshot, forecast)) is not None:
        figure.append(arrow_icon(arrow, 36, tone))
        said.append(formatting.TREND_WORDS[arrow])
    column = _captioned(f"Reading {age}", ft.Row(figure, spacing=2, tight=True), settings.unit, tone)
    return spoken("Reading: " + ", ".join(filter(None, [*said, age])), column)


def _figure(text: str, size: float, color: str, text_scale: float, *, struck: bool = False) -> ft.Control:
    """Large already, so it does not grow with the system's text size and push the rest off the screen."""
    style = ft.TextStyle(
        height=FIGURE_LINE / size,
        letter_spacing=-size / 30,
        decoration=ft.TextDecoration.LINE_THROUGH if struck else None,
        decoration_color=color,
    )
    return ft.Text(text, size=size / max(text_scale, 1), weight=SEMIBOLD, color=color, style=style)


def _captioned(above: str, figure: ft.Control, below: str, tone: Tone) -> ft.Control:
    level = [strong(LEVEL_WORDS[tone], size=14, color=tone)] if tone in LEVEL_WORDS else []
    return ft.Column(
        [muted(above, size=14), figure, ft.Row([muted(below, size=14), *level], spacing=8, tight=True)], spacing=0
    )


def horizon_tiles(
    forecast: Forecast, settings: Settings, on_choose: Callable[[int], Any], *, columns: int
) -> ft.Control:
    tiles = [
        _tile(
            forecast_words(leading_point(forecast, minutes), settings),
            minutes == settings.horizon_min,
            partial(on_choose, minutes),
        )
        for minutes in HORIZONS_MIN
    ]
    return stack(
        *(
            ft.Row(tiles[first : first + columns], spacing=6, intrinsic_height=True, vertical_alignment=STRETCH)
            for first in range(0, len(tiles), columns)
        ),
        spacing=6,
    )


def _tile(words: ForecastWords, chosen: bool, on_click: Callable[[], Any]) -> ft.Control:
    level = LEVEL_WORDS.get(words.tone)
    column = ft.Column(
        [
            strong(words.horizon, size=13, color=Tone.ACCENT if chosen else Tone.MUTED),
            strong(words.value, size=22, color=words.tone),
            muted(words.range, size=12),
            ft.Text(words.clock, size=12, color=Tone.MUTED),
            *([strong(level, size=12, color=words.tone)] if level else []),
        ],
        horizontal_alignment=ft.CrossAxisAlignment.CENTER,
        spacing=0,
    )
    box = ft.Container(
        column,
        expand=True,
        padding=ft.Padding.symmetric(vertical=8),
        border_radius=16,
        bgcolor=ft.Colors.PRIMARY_CONTAINER if chosen else ft.Colors.SURFACE_CONTAINER_LOW,
    )
    return tappable(words.sentence, box, on_click, checked=chosen)
