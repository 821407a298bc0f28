"""The numbers of the first screen: the reading, the forecasts, and the small facts under them."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

import flet as ft

from app.features.entry import quick_entries
from app.features.now.facts import change_words, in_range_words
from app.features.now.remarks import ForecastWords, arrow_of, forecast_words
from app.features.now.snapshot import RECOMPUTE_WITHIN, NowSnapshot, is_fresh
from app.shared import formatting
from app.shared.basal import basal_words
from app.shared.charts.drawing import Tone
from app.shared.levels import LEVEL_WORDS, counts_on_treatment, leading_point, level_adjective, level_tone
from app.shared.widgets.arrow import arrow_icon
from app.shared.widgets.buttons import tappable, text_button
from app.shared.widgets.layout import STRETCH, muted, spoken, stack, strong
from app.shared.widgets.theme import SEMIBOLD
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.forecast.result import HORIZONS_MIN, Forecast
from glucose_core.i18n import _
from glucose_core.i18n.formats import number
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
    caveat, said = "", _("Forecast. {sentence}", sentence=words.sentence)
    if forecast.no_food_leads:
        # Translators: two very short lines beside the forecast's number.
        caveat, said = _("if you do\nnothing"), _("Forecast, if you do nothing. {sentence}", sentence=words.sentence)
    elif counts_on_treatment(forecast, settings.horizon_min) and not snapshot.has_eaten:
        caveat, said = _("if\ntreated"), _("Forecast, if treated. {sentence}", sentence=words.sentence)
    in_range = Tone.MUTED if caveat else Tone.ACCENT  # beside a low, it must not look like an all-clear
    figure = _figure(words.value, FORECAST_SIZE, in_range if words.tone is Tone.INK else words.tone, text_scale)
    if caveat:
        figure = ft.Row([figure, strong(caveat, size=13)], spacing=6, tight=True)
    return spoken(
        said,
        _captioned(
            _("Forecast for {clock}", clock=words.clock), figure, _("likely {range}", range=words.range), words.tone
        ),
    )


def _reading(reading: Entry, snapshot: NowSnapshot, now: datetime, settings: Settings, text_scale: float) -> ft.Control:
    forecast = snapshot.current_forecast(now)
    value, age = formatting.reading(reading, settings), formatting.age(now - reading.time)
    current = is_fresh(reading, now) and abs(now - snapshot.time) <= RECOMPUTE_WITHIN
    tone = level_tone(reading.value, settings) if current else Tone.MUTED
    figure = [_figure(value, READING_SIZE, tone, text_scale, struck=not current)]
    said = [f"{value} {settings.unit}", level_adjective(tone)]
    if (arrow := arrow_of(snapshot, forecast)) is not None:
        figure.append(arrow_icon(arrow, 36, tone))
        said.append(_(formatting.TREND_WORDS[arrow]))
    change = change_words(reading, snapshot.recent, settings) if current else ""
    # Translators: {age} is "just now" or "5 min ago".
    caption = _("Reading {age}", age=age)
    column = _captioned(caption, ft.Row(figure, spacing=2, tight=True), change or settings.unit, tone)
    return spoken(_("Reading: {details}", details=", ".join(filter(None, [*said, age, change]))), column)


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
    level = [strong(_(LEVEL_WORDS[tone]), size=14, color=tone)] if tone in LEVEL_WORDS else []
    return ft.Column(
        [
            muted(above, size=14),
            figure,
            ft.Row([muted(below, size=14), *level], spacing=8, tight=True, wrap=True, run_spacing=0),
        ],
        spacing=0,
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
    level = _(LEVEL_WORDS.get(words.tone, ""))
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


def facts_row(session: Session) -> ft.Control:
    """The buttons are worded as things already done, so that none reads as advice (safety rule 1)."""
    snapshot, settings, now, seen = session.snapshot, session.settings, session.now, session.revision
    basal, habit, usual = snapshot.basal, snapshot.long_acting, quick_entries.usual_long_acting_u(session)
    facts = [_fact(_("Insulin on board"), _("{units} U", units=number(snapshot.insulin_on_board_u, 1)))]
    if bolus := snapshot.last_bolus:
        facts.append(_fact(_("Last bolus"), _dose(bolus, formatting.moment(bolus.time, now, settings))))
    action = None
    if settings.therapy == "pens":
        facts.append(
            _fact(
                _("Long-acting"),
                _dose(habit.last, formatting.age(now - habit.last.time)) if habit else _("Not entered"),
            )
        )
        if usual:
            log = partial(quick_entries.log_long_acting, session, usual, seen)
            action = text_button(_("I took {units} U", units=formatting.amount(usual)), log)
    else:
        facts.append(_fact(_("Basal"), basal_words(basal, now, settings)))
        if basal and basal.standing_u_per_h and basal.is_interrupted:
            action = text_button(
                _("I resumed"), partial(quick_entries.log_basal_rate, session, basal.standing_u_per_h, seen)
            )
    if snapshot.in_range:
        facts.append(_fact(_("In range today"), in_range_words(snapshot.in_range)))
    row = ft.Row(
        [*facts, *([action] if action else [])],
        wrap=True,
        vertical_alignment=ft.CrossAxisAlignment.CENTER,
        spacing=18,
        run_spacing=8,
    )
    return ft.Container(row, padding=ft.Padding.only(left=4))


def _dose(dose: Entry, when: str) -> str:
    return _("{units} U, {when}", units=formatting.amount(dose.value), when=when)


def _fact(name: str, value: str) -> ft.Control:
    return spoken(f"{name}: {value}", ft.Column([muted(name, size=12), strong(value, color=Tone.INK)], spacing=0))
