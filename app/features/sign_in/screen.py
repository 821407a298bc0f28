"""Before the first screen: pick or create an account, recover one, or unlock it."""

from collections.abc import Callable
from functools import partial

import flet as ft

from app.features.sign_in.forms import AccountForm
from app.shared.charts.drawing import Tone
from app.shared.formatting import NOTICE, THERAPIES, UNITS
from app.shared.widgets.buttons import choices, link_row, primary_button, secondary_button, switch, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_observe, use_view_state
from app.shared.widgets.layout import card, heading, muted, notice, screen, spoken, stack
from app.shared.widgets.theme import SEMIBOLD
from app.shell.app_state import AppState
from app.shell.destinations import DATA, RESTORE_AS_NEW
from app.shell.session import Session

PASSWORD_RULE = "8 characters or more"
REBUILDING = (
    "Rebuilding keeps the old file as it is, and starts the account again with this password and "
    "whatever can still be read. You can then restore a backup."
)


@component
def LoginScreen(app_state: AppState) -> ft.Control:
    use_observe(app_state)
    push = app_state.nav.push
    accounts = [
        link_row(ft.Icons.ACCOUNT_CIRCLE, name, partial(push, name, SignInPage, app_state, name))
        for name in app_state.names
    ]
    # No button changes its kind when an account appears: it would be replaced, and a tap on it lost.
    return screen(
        _logo_and_title("Glucast", "See where your glucose is heading. Everything stays on this device."),
        heading("Who is it?") if accounts else None,
        card(*accounts, padding=0, spacing=0) if accounts else None,
        primary_button("Create an account", partial(push, "New account", CreatePage, app_state), quiet=bool(accounts)),
        secondary_button("Try the demo", app_state.try_demo),
        text_button(RESTORE_AS_NEW.title, lambda: push(RESTORE_AS_NEW.title, RESTORE_AS_NEW.load(), app_state)),
        ft.Container(muted(NOTICE, centred=True), padding=ft.Padding.only(top=12)),
    )


def _logo_and_title(title: str, text: str) -> ft.Control:
    logo = ft.Image("icons/icon-192.png", width=80, height=80, border_radius=20, exclude_from_semantics=True)
    name = ft.Text(title, size=30, weight=SEMIBOLD, text_align=ft.TextAlign.CENTER)
    column = ft.Column(
        [
            logo,
            ft.Semantics(content=name, header=True, heading_level=1, container=True),
            muted(text, size=16, centred=True),
        ],
        horizontal_alignment=ft.CrossAxisAlignment.CENTER,
    )
    return ft.Container(column, padding=ft.Padding.only(top=32, bottom=16, left=16, right=16))


@component
def CreatePage(app_state: AppState) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state))
    return screen(
        TextBox(form.name, "Name", autofocus=True),
        TextBox(form.new_password, "Password", "password", helper=PASSWORD_RULE, on_submit=form.create),
        choices("My sensor shows glucose in", UNITS, form.unit, partial(setattr, form, "unit")),
        choices("I take insulin with", THERAPIES, form.therapy, partial(setattr, form, "therapy")),
        notice(NOTICE),
        footer=primary_button("Create account", form.create),
    )


@component
def SignInPage(app_state: AppState, name: str) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, name))
    return screen(
        TextBox(form.password, "Password", "password", autofocus=True, on_submit=form.sign_in),
        _unreadable(app_state, form) if form.unreadable else None,
        stay_switch(form.stay, partial(setattr, form, "stay")) if app_state.keychain else None,
        text_button(
            "Forgot your password?", partial(app_state.nav.push, "Recover account", RecoverPage, app_state, name)
        ),
        footer=primary_button("Sign in", form.sign_in),
    )


def stay_switch(on: bool, on_change: Callable[[bool], object]) -> ft.Control:
    return switch("Stay signed in", "Anyone who can open this phone can then open your account.", on, on_change)


def _unreadable(app_state: AppState, form: AccountForm, *, with_code: bool = False) -> ft.Control:
    title = "This account cannot be opened"
    return stack(
        notice(str(form.unreadable), title=title, icon=ft.Icons.ERROR_OUTLINE, tone=Tone.LOW),
        muted(REBUILDING, size=14),
        secondary_button("Rebuild and restore", partial(_rebuild_and_restore, app_state, form, with_code)),
    )


async def _rebuild_and_restore(app_state: AppState, form: AccountForm, with_code: bool) -> None:
    if await form.rebuild(with_code=with_code) and app_state.session:
        for page in DATA:
            if "restore" in page.title.lower():
                app_state.nav.push(page.title, page.load(), app_state.session)


@component
def RecoverPage(app_state: AppState, name: str) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, name))
    return screen(
        muted(
            "Enter the recovery code that was shown when the account was made. "
            "Without it or the password, nobody can open the account.",
            size=15,
        ),
        TextBox(form.code, "Recovery code", autofocus=True),
        TextBox(form.new_password, "New password", "password", helper=PASSWORD_RULE, on_submit=form.recover),
        _unreadable(app_state, form, with_code=True) if form.unreadable else None,
        footer=primary_button("Set new password", form.recover),
    )


@component
def RecoveryCodeScreen(app_state: AppState) -> ft.Control:
    code = app_state.recovery_code

    async def copy() -> None:
        await ft.Clipboard().set(code)
        app_state.prompts.say("Copied")

    groups = code.split("-")
    lines = ("-".join(groups[first : first + 3]) for first in range(0, len(groups), 3))
    shown = ft.Text("\n".join(lines), size=22, weight=SEMIBOLD, text_align=ft.TextAlign.CENTER)
    return screen(
        _logo_and_title("Your recovery code", "If you forget your password, this is the only way back in."),
        card(spoken(f"Recovery code: {code}", shown), text_button("Copy", copy, icon=ft.Icons.COPY)),
        notice("Write it down and keep it away from this device. It is shown only this once."),
        footer=primary_button("I have written it down", partial(setattr, app_state, "recovery_code", "")),
    )


@component
def LockScreen(app_state: AppState, session: Session) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, session.book.name))
    return screen(
        _logo_and_title("Locked", f"Enter the password for {session.book.name}."),
        TextBox(form.password, "Password", "password", on_submit=form.unlock),
        text_button("Sign out", app_state.sign_out),
        footer=primary_button("Unlock", form.unlock),
    )
