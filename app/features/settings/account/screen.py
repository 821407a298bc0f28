"""The account menu, and the pages that need the password."""

from collections.abc import Callable
from functools import partial

import flet as ft

from app.features.sign_in.forms import AccountForm
from app.features.sign_in.screen import PASSWORD_RULE, stay_switch
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import choices, link_row, primary_button, secondary_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_observe, use_view_state
from app.shared.widgets.layout import card, muted, notice, screen, strong
from app.shell.app_state import AppState
from app.shell.destinations import DATA, PREFERENCES, Destination
from app.shell.session import Session
from glucose_core.words import duration

LOCK_AFTER_MIN = {0: "Never"} | {minutes: duration(minutes) for minutes in (5, 15, 60)}


@component
def AccountScreen(app_state: AppState, session: Session) -> ft.Control:
    push, is_demo = session.nav.push, session.book.is_demo

    def open_page(page: Destination) -> None:
        push(page.title, page.load(), session)

    def links(pages: tuple[Destination, ...]) -> ft.Control:
        return card(
            *(link_row(page.icon, page.title, partial(open_page, page)) for page in pages), padding=0, spacing=0
        )

    security = partial(push, "Account and password", SecurityPage, app_state, session)
    return screen(
        notice("This person is simulated. Nothing you change in the demo is kept.")
        if is_demo
        else strong(session.book.name, size=24),
        links(PREFERENCES),
        links(DATA),
        None if is_demo else card(link_row(ft.Icons.LOCK_OUTLINE, "Account and password", security), padding=0),
        footer=secondary_button("Sign out", app_state.sign_out, icon=ft.Icons.LOGOUT),
    )


@component
def SecurityPage(app_state: AppState, session: Session) -> ft.Control:
    use_observe(app_state, session)
    name = session.book.name

    async def lock_after(minutes: int) -> None:
        await session.update_settings(lock_after_min=minutes or None)

    def link(icon: ft.IconData, title: str, page: Callable[..., ft.Control]) -> ft.Control:
        return link_row(icon, title, partial(session.nav.push, title, page, app_state, name))

    return screen(
        card(
            choices("Lock when untouched for", LOCK_AFTER_MIN, session.settings.lock_after_min or 0, lock_after),
            muted("A locked app asks for your password. What you were typing is kept, and warnings still sound."),
            stay_switch(app_state.stays_signed_in, app_state.stay_signed_in) if app_state.keychain else None,
        ),
        card(
            link(ft.Icons.PASSWORD, "Change password", ChangePasswordPage),
            link(ft.Icons.DELETE_OUTLINE, "Delete account", DeleteAccountPage),
            padding=0,
            spacing=0,
        ),
    )


@component
def ChangePasswordPage(app_state: AppState, name: str) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, name))
    return screen(
        TextBox(form.password, "Current password", "password", autofocus=True),
        TextBox(form.new_password, "New password", "password", helper=PASSWORD_RULE, on_submit=form.change_password),
        muted("Your recovery code stays the same."),
        footer=primary_button("Change password", form.change_password),
    )


@component
def DeleteAccountPage(app_state: AppState, name: str) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, name))
    return screen(
        notice(
            "This erases every entry and setting of this account from this device. "
            "Make a backup first if you may want them again.",
            icon=ft.Icons.WARNING_ROUNDED,
            tone=Tone.LOW,
        ),
        TextBox(form.password, "Password", "password", on_submit=form.delete),
        footer=primary_button("Delete account", form.delete, danger=True),
    )
