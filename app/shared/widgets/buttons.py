"""Things to tap. Each is at least 48 dp high, grows with its text and has a name for screen readers."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import flet as ft

from app.shared.charts.drawing import Tone
from app.shared.widgets.hooks import component, use_text_scale
from app.shared.widgets.layout import muted, plain, stack
from app.shared.widgets.taps import Handler, on_event
from app.shared.widgets.theme import GUTTER, SEMIBOLD, TOUCH

T = TypeVar("T")
LARGEST_SEGMENT_SCALE = 1.4  # larger words would break in the middle on a small phone


def _style(vertical: float, horizontal: float, **colours: Any) -> ft.ButtonStyle:
    padding = ft.Padding.symmetric(vertical=vertical, horizontal=horizontal)
    return ft.ButtonStyle(padding=padding, shape=ft.RoundedRectangleBorder(radius=16), **colours)


def _caption(text: str) -> ft.Control:
    return plain(text, text_align=ft.TextAlign.CENTER)


def primary_button(
    text: str, on_click: Handler, *, icon: ft.IconData | None = None, danger: bool = False, quiet: bool = False
) -> ft.Control:
    colours = {"bgcolor": ft.Colors.ERROR, "color": ft.Colors.ON_ERROR} if danger else {}
    if quiet:
        colours = {"bgcolor": ft.Colors.SECONDARY_CONTAINER, "color": ft.Colors.ON_SECONDARY_CONTAINER}
    return ft.FilledButton(
        _caption(text), icon=icon, on_click=on_event(on_click, text), style=_style(16, 20, **colours)
    )


def secondary_button(text: str, on_click: Handler, *, icon: ft.IconData | None = None) -> ft.Control:
    return ft.FilledTonalButton(_caption(text), icon=icon, on_click=on_event(on_click, text), style=_style(16, 16))


def text_button(
    text: str, on_click: Handler, *, icon: ft.IconData | None = None, color: str = Tone.ACCENT, about: str = ""
) -> ft.Control:
    """`about` tells apart buttons of one text that follow each other in one place, such as two questions' "Yes"."""
    handle = on_event(on_click, text + about)
    return ft.TextButton(_caption(text), icon=icon, on_click=handle, style=_style(14, 12, color=color))


def outline_button(text: str, on_click: Handler, color: str) -> ft.Control:
    """For a tinted box, where a bare word would not look like a button."""
    edge = ft.BorderSide(1, ft.Colors.with_opacity(0.45, color))
    style = _style(16, 14, color=color, side=edge)
    return ft.OutlinedButton(_caption(text), on_click=on_event(on_click, text), style=style)


def icon_button(
    icon: ft.IconData, label: str, on_click: Handler, *, disabled: bool = False, color: str | None = None
) -> ft.Control:
    named = ft.Icon(icon, semantics_label=label, color=color)
    return ft.IconButton(named, on_click=on_event(on_click, label), disabled=disabled, width=TOUCH, height=TOUCH)


def tappable(label: str, box: ft.Container, on_click: Handler, *, checked: bool | None = None) -> ft.Control:
    """Make a box a button with this name, or a checkbox if `checked` is given."""
    box.content = ft.Semantics(content=box.content, exclude_semantics=True)
    box.ink, box.on_click = True, on_event(on_click, label)
    expand, box.expand = box.expand, None
    named = ft.Semantics(content=box, label=label, button=checked is None, checked=checked)
    return ft.MergeSemantics(content=named, expand=expand)


def pill(text: str, on_click: Handler, *, chosen: bool) -> ft.Control:
    ink = ft.Colors.ON_PRIMARY if chosen else ft.Colors.ON_SURFACE
    box = ft.Container(
        plain(text, size=14, weight=SEMIBOLD, color=ink, style=ft.TextStyle(height=20 / 14)),
        padding=14,
        border_radius=14,
        bgcolor=ft.Colors.PRIMARY if chosen else ft.Colors.SURFACE_CONTAINER_HIGHEST,
    )
    return tappable(text, box, on_click, checked=chosen)


def wrapped(*controls: ft.Control) -> ft.Row:
    return ft.Row(list(controls), wrap=True, spacing=6, run_spacing=6)


def choices(title: str, options: Mapping[T, str], chosen: T | None, on_choose: Callable[[T], Any]) -> ft.Control:
    """One of a few, all in view. `title` may be empty."""
    pills = (pill(text, partial(on_choose, value), chosen=value == chosen) for value, text in options.items())
    return stack(muted(title) if title else None, wrapped(*pills), spacing=6)


@component
def segments(options: Mapping[T, tuple[str, str]], chosen: T, on_choose: Callable[[T], Any]) -> ft.Control:
    """One of several on a single line. Each option has a very short text and a full name."""
    scale, probe = use_text_scale()
    size = 14 * min(1, LARGEST_SEGMENT_SCALE / scale)

    def segment(value: T) -> ft.Control:
        text, name = options[value]
        ink, ground = (ft.Colors.ON_PRIMARY, ft.Colors.PRIMARY) if value == chosen else (ft.Colors.ON_SURFACE, None)
        words = plain(text, size=size, weight=SEMIBOLD, color=ink, text_align=ft.TextAlign.CENTER)
        box = ft.Container(
            words, expand=True, padding=ft.Padding.symmetric(vertical=14), border_radius=14, bgcolor=ground
        )
        return tappable(name, box, partial(on_choose, value), checked=value == chosen)

    row = ft.Row([segment(value) for value in options], spacing=0)
    return ft.Container(ft.Stack([probe, row]), bgcolor=ft.Colors.SURFACE_CONTAINER_HIGHEST, border_radius=14)


def switch(title: str, detail: str, on: bool, on_change: Callable[[bool], Any]) -> ft.Control:
    words = stack(plain(title, size=16), muted(detail) if detail else None, spacing=2)
    words.expand = True
    toggle = ft.TransparentPointer(ft.Container(ft.Switch(value=on), ignore_interactions=True))
    box = ft.Container(ft.Row([words, toggle]), padding=ft.Padding.symmetric(vertical=4), border_radius=8)
    return tappable(f"{title}. {detail}" if detail else title, box, partial(on_change, not on), checked=on)


def link_row(icon: ft.IconData, title: str, on_click: Handler, detail: str = "") -> ft.Control:
    """A row that leads somewhere. Put rows in `card(..., padding=0, spacing=0)`."""
    words = stack(plain(title, size=16), muted(detail) if detail else None, spacing=2)
    words.expand = True
    row = ft.Row(
        [ft.Icon(icon, color=Tone.ACCENT), words, ft.Icon(ft.Icons.CHEVRON_RIGHT, color=Tone.MUTED)], spacing=14
    )
    box = ft.Container(row, padding=ft.Padding.symmetric(horizontal=GUTTER, vertical=14))
    return tappable(f"{title}. {detail}" if detail else title, box, on_click)
