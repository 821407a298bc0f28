"""Allowing, choosing and trying notifications."""

from functools import partial

import flet as ft

from app.device.notifier import Notifier, Permission
from app.device.outputs import Device, System
from app.device.services.device import current_device
from app.features.notifications.choices import NotificationChoices, read_choices, save_choice
from app.features.notifications.dispatcher import send_trial
from app.features.notifications.limits import ALLOWED
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import primary_button, secondary_button, switch
from app.shared.widgets.hooks import component, use_load, use_observe
from app.shared.widgets.layout import card, loading, muted, notice, screen, stack
from app.shell.session import Session
from glucose_core.i18n import _


@component
def NotificationsScreen(session: Session) -> ft.Control:
    device = current_device()
    use_observe(session, session.limits, device)
    loaded = use_load(partial(read_choices, session.book), [session.snapshot])
    faults = [
        notice(fault, icon=ft.Icons.NOTIFICATIONS_OFF_OUTLINED, tone=Tone.HIGH) for fault in session.limits.faults
    ]
    closed = notice(session.limits.when_closed, title=_("When Glucast is not on screen"), tone=Tone.ACCENT)
    if device.notifier is None:
        return screen(stack(*faults) if faults else None, closed)
    return screen(
        stack(*faults) if faults else None,
        closed,
        _permission(device, device.notifier),
        _trial(session, device, device.notifier) if device.permission in ALLOWED else None,
        _choices(session, loaded.value) if loaded.value else loading(loaded.error),
        muted(_("The demo sends no notifications, apart from the test.")) if session.book.is_demo else None,
    )


def _permission(device: Device, notifier: Notifier) -> ft.Control | None:
    async def ask() -> None:
        await notifier.ask_permission()
        device.permission = await notifier.permission()

    if device.permission is Permission.INEXACT:
        return primary_button(_("Allow alarms and reminders"), ask)
    if device.permission is Permission.MISSING:
        hint = _("If the browser does not ask, allow notifications for this page beside its address.")
        return stack(
            primary_button(_("Allow notifications"), ask), muted(hint) if device.system is System.BROWSER else None
        )
    if device.permission is Permission.UNAVAILABLE:
        return muted(_("This browser is not offering notifications to Glucast."))
    return None


def _trial(session: Session, device: Device, notifier: Notifier) -> ft.Control:
    async def send() -> None:
        await send_trial(session, notifier)
        session.prompts.say(_("A test warning will come in a minute"))

    if device.system is System.BROWSER:
        how = _("Then go to another tab, and see whether you would notice it.")
    else:
        how = _(
            "Then lock your phone, and see whether it would wake you. Try it with Do Not Disturb too. You "
            "can choose a louder sound for Warnings in Android's settings for Glucast."
        )
    return card(secondary_button(_("Send a test warning in a minute"), send), muted(how))


def _choices(session: Session, choices: NotificationChoices) -> ft.Control:
    def choice(name: str, title: str, detail: str) -> ft.Control:
        async def save(on: bool) -> None:
            await session.change(partial(save_choice, session.book, name, on), _("Saving"))

        return switch(title, detail, getattr(choices, name), save)

    return card(
        choice(
            "forecast_lows", _("When a low may be near"), _("Asks you to check your glucose at the time of the risk.")
        ),
        choice(
            "long_acting", _("Long-acting reminder"), _("Comes at your usual time, unless you have entered the dose.")
        )
        if session.settings.therapy == "pens"
        else None,
        choice(
            "details", _("Show my name and reading"), _("Anyone who can see your notifications can then read them.")
        ),
    )
