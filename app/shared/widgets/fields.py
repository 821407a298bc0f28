"""Text fields that show their own errors, and a date picker."""

import contextlib
from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any, Literal

import flet as ft

from app.device.services.screen_reader import screen_reader_is_on
from app.shared.fields import Field
from app.shared.widgets.hooks import component, use_observe, use_task
from app.shared.widgets.layout import UNITS, plain
from app.shared.widgets.taps import Handler, on_event
from glucose_core.entries import YEARS
from glucose_core.i18n import _
from glucose_core.units import Unit

Keyboard = Literal["text", "whole", "number", "time", "password", "note", "search"]
LONGEST_ERROR_LINES = 8
ROOM_FOR_AN_ERROR = 72  # kept in view under a field that has the focus


def keyboard_type(keyboard: Keyboard, platform: ft.PagePlatform | None) -> ft.KeyboardType:
    """Flet's number pad is asked for without a decimal point, so 4.5 U could end up as 45.

    Fields that take decimals get each system's nearest keyboard that has one.
    """
    if keyboard == "number":
        return ft.KeyboardType.DATETIME if platform is ft.PagePlatform.IOS else ft.KeyboardType.PHONE
    return {"whole": ft.KeyboardType.NUMBER, "time": ft.KeyboardType.DATETIME}.get(keyboard, ft.KeyboardType.TEXT)


def glucose_keyboard(unit: Unit) -> Keyboard:
    return "whole" if unit is Unit.MGDL else "number"


@component
def TextBox(
    field: Field,
    label: str,
    keyboard: Keyboard = "text",
    *,
    helper: str = "",
    autofocus: bool = False,
    large: bool = False,
    on_submit: Handler | None = None,
) -> ft.Control:
    use_observe(field)
    revealed, set_revealed = ft.use_state(False)
    drawn: ft.MutableRef[ft.TextField | None] = ft.use_ref(None)

    async def take_focus() -> None:
        if field.focus_requests and drawn.current:
            with contextlib.suppress(RuntimeError):  # the field has left the screen meanwhile
                await drawn.current.focus()

    use_task(take_focus, [field.focus_requests])
    eye = ft.Icon(
        ft.Icons.VISIBILITY_OFF_OUTLINED if revealed else ft.Icons.VISIBILITY_OUTLINED,
        semantics_label=_("Hide what is typed") if revealed else _("Show what is typed"),
    )
    is_password = keyboard == "password"
    # A keystroke reaches the drawn box a moment before its change event, and a redraw in between must not undo it.
    last = drawn.current
    box = drawn.current = ft.TextField(
        value=last.value if last and last.data == field.version else field.text,
        data=field.version,
        label=label,
        error=_error(field.error),
        error_max_lines=LONGEST_ERROR_LINES,
        helper=helper or None,
        helper_max_lines=LONGEST_ERROR_LINES,
        keyboard_type=keyboard_type(keyboard, ft.context.page.platform),
        password=is_password and not revealed,
        suffix_icon=ft.IconButton(eye, on_click=lambda: set_revealed(not revealed)) if is_password else None,
        autocorrect=keyboard == "note",
        enable_suggestions=keyboard == "note",
        # iOS would turn a password's ' into ’, which no other keyboard then types.
        smart_quotes_type=keyboard == "note",
        smart_dashes_type=keyboard == "note",
        enable_ime_personalized_learning=False,
        autofocus=autofocus and not screen_reader_is_on(),
        scroll_padding=ft.Padding(20, 20, 20, ROOM_FOR_AN_ERROR),
        dense=keyboard == "search" or None,
        text_size=28 if large else 17,
        border={
            ft.ControlState.DEFAULT: _border(ft.Colors.OUTLINE, 1),
            ft.ControlState.FOCUSED: _border(ft.Colors.PRIMARY, 2),
            ft.ControlState.ERROR: _border(ft.Colors.ERROR, 2),
        },
        on_change=lambda event: field.typed(event.data or ""),
        on_submit=on_event(on_submit) if on_submit else None,
    )
    return box


def _error(text: str) -> ft.Control | str | None:
    return plain(text, size=13, color=ft.Colors.ERROR) if UNITS.search(text) else text or None


def _border(color: str, width: float) -> ft.InputBorder:
    return ft.OutlineInputBorder(border_radius=14, side=ft.BorderSide(width, color))


def side_by_side(*controls: ft.Control) -> ft.Control:
    cells: list[ft.Control] = [ft.Container(control, expand=True) for control in controls]
    return ft.Row(cells, vertical_alignment=ft.CrossAxisAlignment.START)


def pick_date(current: date, latest: date, on_pick: Callable[[date], Any]) -> None:
    def picked(event: ft.Event[ft.DatePicker]) -> None:
        value = event.control.value
        if isinstance(value, datetime):  # the chosen day's local midnight, sent in UTC
            on_pick(value.astimezone().date())

    noon = time(12)
    picker = ft.DatePicker(
        value=datetime.combine(min(current, latest), noon),
        first_date=datetime(YEARS[1], 1, 1),
        last_date=datetime.combine(latest, noon),
        on_change=picked,
    )
    ft.context.page.show_dialog(picker)
