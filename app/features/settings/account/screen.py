"""The account menu, and the pages that need the password."""

from collections.abc import Callable
from functools import partial

import flet as ft

from app.features.sign_in.forms import AccountForm
from app.features.sign_in.screen import PASSWORD_RULE, CreatePage, SignInPage, stay_switch
from app.features.sign_in.switching import sign_out_if_sure
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import choices, link_row, primary_button, secondary_button, switch
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_observe, use_task, use_view_state
from app.shared.widgets.layout import card, muted, notice, screen, strong
from app.shell.app_state import AppState
from app.shell.destinations import DATA, PREFERENCES, Destination
from app.shell.session import Session
from glucose_core.i18n import _
from glucose_core.words import duration

LOCK_AFTER_MIN = (5, 15, 60)


@component
def AccountScreen(app_state: AppState, session: Session) -> ft.Control:
    use_observe(app_state)
    use_task(app_state.refresh_names, [])
    push, is_demo = session.nav.push, session.book.is_demo

    def open_page(page: Destination) -> None:
        push(_(page.title), page.load(), session)

    def links(pages: tuple[Destination, ...]) -> ft.Control:
        return card(
            *(link_row(page.icon, _(page.title), partial(open_page, page)) for page in pages), padding=0, spacing=0
        )

    security = partial(push, _("Account and password"), SecurityPage, app_state, session)
    return screen(
        notice(_("This person is simulated. Nothing you change in the demo is kept."))
        if is_demo
        else strong(session.book.name, size=24),
        _people(app_state, session),
        links(PREFERENCES),
        links(DATA),
        None if is_demo else card(link_row(ft.Icons.LOCK_OUTLINE, _("Account and password"), security), padding=0),
        footer=secondary_button(_("Sign out"), partial(sign_out_if_sure, app_state), icon=ft.Icons.LOGOUT),
    )


def _people(app_state: AppState, session: Session) -> ft.Control:
    push, book = session.nav.push, session.book
    others = [name for name in app_state.names if book.is_demo or name != book.name]
    return card(
        *(
            link_row(
                ft.Icons.SWITCH_ACCOUNT_OUTLINED,
                _("Change to {name}", name=name),
                partial(push, _("Change person"), SignInPage, app_state, name),
            )
            for name in others
        ),
        link_row(
            ft.Icons.PERSON_ADD_OUTLINED, _("Add a person"), partial(push, _("New account"), CreatePage, app_state)
        ),
        padding=0,
        spacing=0,
    )


@component
def _BiometricsSwitch(app_state: AppState) -> ft.Control:
    """It is shown only if a fingerprint or face is enrolled, or while it is on."""
    use_observe(app_state)
    is_available, set_available = ft.use_state(False)

    async def ask() -> None:
        set_available(app_state.biometrics is not None and await app_state.biometrics.is_available())

    use_task(ask, [])
    if not (is_available or app_state.allows_biometrics):
        return ft.Container(visible=False)
    detail = _("Anyone whose fingerprint or face is enrolled on this phone can then open your account.")
    return switch(_("Unlock with fingerprint or face"), detail, app_state.allows_biometrics, app_state.allow_biometrics)


@component
def SecurityPage(app_state: AppState, session: Session) -> ft.Control:
    use_observe(app_state, session)
    name = session.book.name

    waits = {0: _("Never")} | {minutes: duration(minutes) for minutes in LOCK_AFTER_MIN}

    async def lock_after(minutes: int) -> None:
        await session.update_settings(lock_after_min=minutes or None)

    def link(icon: ft.IconData, title: str, page: Callable[..., ft.Control]) -> ft.Control:
        return link_row(icon, title, partial(session.nav.push, title, page, app_state, name))

    return screen(
        card(
            choices(_("Lock when untouched for"), waits, session.settings.lock_after_min or 0, lock_after),
            muted(_("A locked app asks for your password. What you were typing is kept, and warnings still sound.")),
            _BiometricsSwitch(app_state),
            stay_switch(app_state.stays_signed_in, app_state.stay_signed_in) if app_state.keychain else None,
        ),
        card(
            link(ft.Icons.PASSWORD, _("Change password"), ChangePasswordPage),
            link(ft.Icons.DELETE_OUTLINE, _("Delete account"), DeleteAccountPage),
            padding=0,
            spacing=0,
        ),
    )


@component
def ChangePasswordPage(app_state: AppState, name: str) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, name))
    return screen(
        TextBox(form.password, _("Current password"), "password", autofocus=True),
        TextBox(
            form.new_password, _("New password"), "password", helper=_(PASSWORD_RULE), on_submit=form.change_password
        ),
        muted(_("Your recovery code stays the same.")),
        footer=primary_button(_("Change password"), form.change_password),
    )


@component
def DeleteAccountPage(app_state: AppState, name: str) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, name))
    return screen(
        notice(
            _(
                "This erases every entry and setting of this account from this device. "
                "Make a backup first if you may want them again."
            ),
            icon=ft.Icons.WARNING_ROUNDED,
            tone=Tone.LOW,
        ),
        TextBox(form.password, _("Password"), "password", on_submit=form.delete),
        footer=primary_button(_("Delete account"), form.delete, danger=True),
    )
