"""Controls that change a setting."""

from collections.abc import Awaitable, Callable
from typing import Any

import flet as ft

from app.features.settings.forms import LevelsForm
from app.shared.widgets.buttons import secondary_button
from app.shared.widgets.fields import TextBox, side_by_side
from app.shared.widgets.hooks import component, keyed, use_view_state
from app.shared.widgets.layout import stack
from app.shell.session import Session


def setter(session: Session, name: str) -> Callable[[Any], Awaitable[None]]:
    async def change(value: Any) -> None:
        await session.update_settings(**{name: value})

    return change


def levels(session: Session, labels: dict[str, str], save: str) -> ft.Control:
    """Two glucose levels. A change of unit starts the fields afresh."""
    box = keyed(session.settings.unit.value, _Levels, session, labels, save)
    return ft.Container(box, padding=ft.Padding.only(top=4))


@component
def _Levels(session: Session, labels: dict[str, str], save: str) -> ft.Control:
    form = use_view_state(lambda: LevelsForm(session, *labels))
    boxes = (TextBox(form.fields[name], label, "number", on_submit=form.save) for name, label in labels.items())
    return stack(side_by_side(*boxes), secondary_button(save, form.save))
