"""Text, cards and the frame of a screen."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import flet as ft

from app.shared.charts.drawing import Tone
from app.shared.widgets.taps import tap_of
from app.shared.widgets.theme import GUTTER, RADIUS, SEMIBOLD, WIDEST
from glucose_core.i18n import _

STRETCH = ft.CrossAxisAlignment.STRETCH
SHORT = 500
WIDE = 760
SIDE_FOOTER = 270
MESSAGES = "messages"
UNITS = re.compile(r"((?<=\d) )?(mmol/L|mg/dL)|(?<=\d) %")
NO_BREAK = "\N{ZERO WIDTH NO-BREAK SPACE}"  # it does what the word joiner does, which Inter lacks
NOTICE_COLOURS = {
    Tone.LOW: (ft.Colors.ERROR_CONTAINER, ft.Colors.ON_ERROR_CONTAINER),
    Tone.HIGH: (ft.Colors.TERTIARY_CONTAINER, ft.Colors.ON_TERTIARY_CONTAINER),
    Tone.ACCENT: (ft.Colors.PRIMARY_CONTAINER, ft.Colors.ON_PRIMARY_CONTAINER),
}
PLAIN_NOTICE = (ft.Colors.SURFACE_CONTAINER_HIGHEST, ft.Colors.ON_SURFACE)


def plain(text: str, **style: Any) -> ft.Text:
    """`ft.Text`, but a line never breaks inside a glucose unit, or between a number and that unit or %.

    Screen readers get the text as it is.
    """
    whole = UNITS.sub(lambda unit: unit[0].replace(" ", "\N{NO-BREAK SPACE}").replace("/", f"/{NO_BREAK}"), text)
    return ft.Text(whole, semantics_label=None if whole == text else text, **style)


def heading(text: str) -> ft.Control:
    return ft.Semantics(content=strong(text, size=17), header=True, heading_level=2, container=True)


def strong(text: str, *, size: float = 15, color: str = Tone.INK) -> ft.Text:
    return plain(text, size=size, weight=SEMIBOLD, color=color)


def muted(text: str, *, size: float = 13, centred: bool = False) -> ft.Text:
    return plain(text, size=size, color=Tone.MUTED, text_align=ft.TextAlign.CENTER if centred else ft.TextAlign.START)


def spoken(label: str, content: ft.Control) -> ft.Control:
    """A group that a screen reader reads as one sentence."""
    return ft.Semantics(content=content, label=label, container=True, exclude_semantics=True)


def stack(*controls: ft.Control | None, spacing: float = 12) -> ft.Column:
    """Controls one under another at full width. None keeps its place, so that fields below keep their focus."""
    count = max((index for index, control in enumerate(controls, 1) if control is not None), default=0)
    children = [ft.Container(visible=False) if control is None else control for control in controls[:count]]
    return ft.Column(children, spacing=spacing, horizontal_alignment=STRETCH, tight=True)


def card(*controls: ft.Control | None, padding: float = GUTTER, spacing: float = 12) -> ft.Control:
    return ft.Container(
        stack(*controls, spacing=spacing),
        padding=padding,
        border_radius=RADIUS,
        bgcolor=ft.Colors.SURFACE_CONTAINER_LOW,
        clip_behavior=ft.ClipBehavior.ANTI_ALIAS,
    )


def notice(
    text: str,
    *,
    title: str = "",
    icon: ft.IconData = ft.Icons.INFO_OUTLINE,
    tone: Tone = Tone.MUTED,
    actions: Sequence[ft.Control] = (),
    apart: ft.Control | None = None,
) -> ft.Control:
    """A tinted box with an icon, so that colour is never the only sign.

    The button `apart` stands at the other side, so that it never moves under a finger when the `actions` go.
    """
    background, ink = NOTICE_COLOURS.get(tone, PLAIN_NOTICE)
    words = stack(strong(title, size=16, color=ink) if title else None, plain(text, size=14, color=ink), spacing=2)
    words.expand = True
    message = ft.Row([ft.Icon(icon, color=ink, size=22), words], vertical_alignment=ft.CrossAxisAlignment.START)
    buttons = [apart, *actions] if apart else list(actions)
    for button in buttons:
        if tap := tap_of(button):
            button.key = tap.label  # without a key, a button becomes whichever one takes its place in the row
    alignment = ft.MainAxisAlignment.SPACE_BETWEEN if apart else ft.MainAxisAlignment.END
    row = ft.Row(buttons, alignment=alignment, wrap=True, spacing=8, run_spacing=4)
    return ft.Container(
        stack(spoken(f"{title}. {text}" if title else text, message), row if buttons else None, spacing=8),
        padding=ft.Padding.only(left=14, right=14, top=12, bottom=12),
        border_radius=16,
        bgcolor=background,
    )


def empty_state(icon: ft.IconData, title: str, text: str, *actions: ft.Control) -> ft.Control:
    """Says why there is nothing here, and what to do next."""
    column = ft.Column(
        [
            ft.Icon(icon, size=44, color=Tone.ACCENT),
            plain(title, size=20, weight=SEMIBOLD, text_align=ft.TextAlign.CENTER),
            muted(text, size=15, centred=True),
            *actions,
        ],
        horizontal_alignment=ft.CrossAxisAlignment.CENTER,
        spacing=12,
    )
    return ft.Container(column, padding=ft.Padding.symmetric(vertical=40, horizontal=GUTTER))


def loading(error: str = "") -> ft.Control:
    """What stands in for content that is not there yet, or that failed to load."""
    if error:
        return notice(error, icon=ft.Icons.ERROR_OUTLINE)
    return ft.Container(ft.ProgressRing(semantics_label=_("Loading")), alignment=ft.Alignment.CENTER, padding=48)


def is_sideways() -> bool:
    """A phone on its side, where height is scarce."""
    page = ft.context.page
    return (page.height or 0) < SHORT and (page.width or 0) >= WIDEST


def is_wide() -> bool:
    """A tablet or a desktop window, with room for two columns. A tab then gets the whole width."""
    page = ft.context.page
    return (page.width or 0) >= WIDE and (page.height or 0) >= SHORT


def message_slot() -> ft.Control:
    """Where a passing message appears. Under what scrolls and above what is pinned, it covers and moves nothing."""
    draw: Callable[[], ft.Control] | None = ft.context.page.session.store.get(MESSAGES)
    return draw() if draw else ft.Container(visible=False)


def screen(*controls: ft.Control | None, footer: ft.Control | None = None) -> ft.Control:
    """A scrolling body. The footer stays in view: under it and above the keyboard, or beside it."""
    padding = ft.Padding.only(left=GUTTER, right=GUTTER, top=8, bottom=GUTTER)
    body = ft.Column([ft.Container(stack(*controls), padding=padding)], scroll=ft.ScrollMode.AUTO, expand=True)
    body.horizontal_alignment = STRETCH
    under, beside = (None, footer) if is_sideways() else (footer, None)
    inset = ft.Padding.symmetric(horizontal=GUTTER, vertical=8)
    at_the_foot = ft.Column([stack(beside)], alignment=ft.MainAxisAlignment.END)
    side = ft.Container(at_the_foot, padding=inset, width=SIDE_FOOTER, visible=bool(beside))
    # The body has one place in both layouts, or turning the phone would replace its fields under the finger.
    main = ft.Column([body, message_slot()], spacing=0, expand=True, horizontal_alignment=STRETCH)
    row = ft.Row([main, side], spacing=0, expand=True, vertical_alignment=STRETCH)
    pinned = ft.Container(under, padding=inset, visible=bool(under))
    return ft.Column([row, pinned], spacing=0, expand=True, horizontal_alignment=STRETCH)
