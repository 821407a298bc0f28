"""What lies above every screen: messages, confirmations and progress."""

from functools import partial

import flet as ft

from app.shared.widgets.buttons import icon_button, text_button
from app.shared.widgets.hooks import component, use_observe
from app.shared.widgets.layout import card, muted, plain, strong
from app.shared.widgets.theme import GUTTER, RADIUS, TOUCH
from app.shell.prompts import Confirmation, Prompts, TaskProgress
from glucose_core.i18n import _


@component
def MessageBar(prompts: Prompts, *, errors: bool) -> ft.Control:
    """A passing message is shown in the screen's `message_slot`. An error stays, and the frame gives it a place."""
    use_observe(prompts)
    message = prompts.message
    if message is None or message.is_error != errors:
        return ft.Container(visible=False)
    ink = ft.Colors.ON_ERROR_CONTAINER if message.is_error else ft.Colors.ON_INVERSE_SURFACE
    words = ft.Container(plain(message.text, size=14, color=ink), padding=ft.Padding.symmetric(vertical=8))
    parts: list[ft.Control] = [
        ft.Icon(ft.Icons.ERROR_OUTLINE if message.is_error else ft.Icons.INFO_OUTLINE, color=ink, size=20),
        ft.Semantics(content=words, live_region=True, container=True, expand=True),
        ft.Container(height=TOUCH),
    ]
    if message.undo:
        parts.append(text_button(_("Undo"), partial(prompts.undo), color=ft.Colors.INVERSE_PRIMARY, about=message.text))
    if message.is_error or message.undo:  # these stay long enough to be in the way
        parts.append(icon_button(ft.Icons.CLOSE, _("Dismiss"), prompts.dismiss, color=ink))
    return ft.Container(
        ft.Row(parts, spacing=8),
        bgcolor=ft.Colors.ERROR_CONTAINER if message.is_error else ft.Colors.INVERSE_SURFACE,
        border_radius=14,
        padding=ft.Padding.only(left=14, right=4),
        margin=ft.Margin.only(left=GUTTER, right=GUTTER, top=4, bottom=4),
    )


@component
def Dialogs(prompts: Prompts) -> ft.Control:
    use_observe(prompts)
    ft.use_dialog(_confirmation(prompts, prompts.question) if prompts.question else None)
    return ft.Container(visible=False)


def _confirmation(prompts: Prompts, question: Confirmation) -> ft.AlertDialog:
    return ft.AlertDialog(
        modal=True,
        scrollable=True,
        title=plain(question.title),
        content=ft.Container(plain(question.text), width=360),
        actions=[
            text_button(question.no, partial(prompts.answer, False), about=question.text),
            text_button(question.yes, partial(prompts.answer, True), about=question.text),
        ],
    )


@component
def BehindProgress(prompts: Prompts, body: ft.Control, *, on_top: bool) -> ft.Control:
    """Covers `body` during slow work. Flet's own dialog can stay up for good if the pages change under it."""
    use_observe(prompts)
    progress = prompts.progress if on_top else None
    covered = ft.Semantics(content=body, exclude_semantics=progress is not None)
    cover = _progress(progress) if progress else ft.Container(visible=False)
    return ft.Stack([covered, cover], fit=ft.StackFit.EXPAND)


def _progress(progress: TaskProgress) -> ft.Control:
    box = card(
        ft.Semantics(content=strong(progress.label, size=18), live_region=True, container=True),
        ft.ProgressBar(value=progress.fraction, semantics_label=progress.label, border_radius=2),
        muted(_("Stopping…")) if progress.cancelled.is_set() else None,
        text_button(_("Cancel"), progress.cancelled.set) if progress.cancellable else None,
        padding=24,
    )
    veil = ft.Colors.with_opacity(0.8, ft.Colors.SURFACE)
    edged = ft.Container(box, width=320, border=ft.Border.all(1, ft.Colors.OUTLINE), border_radius=RADIUS)
    return ft.Container(edged, bgcolor=veil, alignment=ft.Alignment.CENTER, padding=GUTTER)
