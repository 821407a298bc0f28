"""Before the first screen: pick or create an account, recover one, or unlock it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import flet as ft

from app.features.language.widgets import LanguagePicker, SafetyNotice
from app.features.sign_in.forms import AccountForm
from app.features.sign_in.switching import consequences, sign_out_if_sure
from app.shared.charts.drawing import Tone
from app.shared.formatting import THERAPIES, UNITS, translated
from app.shared.widgets.buttons import choices, link_row, primary_button, secondary_button, switch, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_observe, use_view_state
from app.shared.widgets.layout import card, heading, muted, notice, screen, spoken, stack
from app.shared.widgets.taps import Handler
from app.shared.widgets.theme import SEMIBOLD
from app.shell.app_state import AppState
from app.shell.destinations import DATA, RESTORE_AS_NEW
from app.shell.session import Session
from glucose_core.i18n import LANGUAGES, N_, _, language
from glucose_core.insulins import LONG_ACTING, RAPID

PRODUCT = "Glucast"  # not translated
PASSWORD_RULE = N_("8 characters or more")
REBUILDING = N_(
    "Rebuilding keeps the old file as it is, and starts the account again with this password and "
    "whatever can still be read. You can then restore a backup."
)


@component
def LoginScreen(app_state: AppState) -> ft.Control:
    use_observe(app_state)
    push = app_state.nav.push
    shows_languages, show_languages = ft.use_state(False)
    accounts = [
        link_row(ft.Icons.ACCOUNT_CIRCLE, name, partial(push, name, SignInPage, app_state, name))
        for name in app_state.names
    ]
    # No button changes its kind when an account appears: it would be replaced, and a tap on it lost.
    return screen(
        _logo_and_title(PRODUCT, _("See where your glucose is heading. Everything stays on this device.")),
        heading(_("Who is it?")) if accounts else None,
        card(*accounts, padding=0, spacing=0) if accounts else None,
        primary_button(
            _("Create an account"), partial(push, _("New account"), CreatePage, app_state), quiet=bool(accounts)
        ),
        secondary_button(_("Try the demo"), app_state.try_demo),
        text_button(_(RESTORE_AS_NEW.title), lambda: push(_(RESTORE_AS_NEW.title), RESTORE_AS_NEW.load(), app_state)),
        LanguagePicker()
        if shows_languages
        else text_button(LANGUAGES[language()], partial(show_languages, True), icon=ft.Icons.LANGUAGE),
        ft.Container(SafetyNotice(quiet=True), padding=ft.Padding.only(top=12)),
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


def _leaving(app_state: AppState) -> ft.Control | None:
    """For a page that can change the person."""
    session = app_state.session
    return notice(consequences(session), icon=ft.Icons.NOTIFICATIONS_OFF_OUTLINED) if session else None


@component
def CreatePage(app_state: AppState) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state))

    def choice(title: str, options: Mapping[Any, str], name: str) -> ft.Control:
        return choices(title, options, getattr(form, name), partial(setattr, form, name))

    rapid, long_acting = ({key: _(one.label) for key, one in group.items()} for group in (RAPID, LONG_ACTING))
    return screen(
        _leaving(app_state),
        TextBox(form.name, _("Name"), autofocus=True),
        TextBox(form.new_password, _("Password"), "password", helper=_(PASSWORD_RULE)),
        TextBox(form.again, _("The same again"), "password"),
        choice(_("My sensor shows glucose in"), UNITS, "unit"),
        choice(_("I take insulin with"), translated(THERAPIES), "therapy"),
        choice(_("My rapid insulin"), rapid, "rapid"),
        choice(_("My long-acting insulin"), long_acting, "long_acting") if form.therapy == "pens" else None,
        SafetyNotice(),
        footer=primary_button(_("Create account"), form.create),
    )


@component
def SignInPage(app_state: AppState, name: str) -> ft.Control:
    form = use_view_state(lambda: AccountForm(app_state, name))
    recover = partial(app_state.nav.push, _("Recover account"), RecoverPage, app_state, name)
    return screen(
        _leaving(app_state),
        muted(_("Enter the password for {name}.", name=name), size=15) if app_state.session else None,
        TextBox(form.password, _("Password"), "password", autofocus=True, on_submit=form.sign_in),
        _unreadable(app_state, form) if form.unreadable else None,
        stay_switch(form.stay, partial(setattr, form, "stay")) if app_state.keychain else None,
        text_button(_("Forgot your password?"), recover),
        footer=primary_button(_("Sign in"), form.sign_in),
    )


def stay_switch(on: bool, on_change: Callable[[bool], object]) -> ft.Control:
    return switch(_("Stay signed in"), _("Anyone who can open this phone can then open your account."), on, on_change)


def _unreadable(app_state: AppState, form: AccountForm, *, with_code: bool = False) -> ft.Control:
    title = _("This account cannot be opened")
    return stack(
        notice(str(form.unreadable), title=title, icon=ft.Icons.ERROR_OUTLINE, tone=Tone.LOW),
        muted(_(REBUILDING), size=14),
        secondary_button(_("Rebuild and restore"), partial(_rebuild_and_restore, app_state, form, with_code)),
    )


async def _rebuild_and_restore(app_state: AppState, form: AccountForm, with_code: bool) -> None:
    if await form.rebuild(with_code=with_code) and app_state.session:
        page = next(page for page in DATA if page.component == "RestoreScreen")
        app_state.nav.push(_(page.title), page.load(), app_state.session)


@component
def RecoverPage(app_state: AppState, name: str, cancel: Handler | None = None) -> ft.Control:
    """`cancel` is for the lock, where there is no title bar to go back with."""
    form = use_view_state(lambda: AccountForm(app_state, name))
    about = _(
        "Enter the recovery code for {name}. It was shown when the account was made or last recovered. "
        "Without it or the password, nobody can open the account.",
        name=name,
    )
    return screen(
        heading(_("Recover account")) if cancel else _leaving(app_state),
        muted(about, size=15),
        TextBox(form.code, _("Recovery code"), autofocus=True),
        TextBox(form.new_password, _("New password"), "password", helper=_(PASSWORD_RULE), on_submit=form.recover),
        _unreadable(app_state, form, with_code=True) if form.unreadable else None,
        text_button(_("Cancel"), cancel) if cancel else None,
        footer=primary_button(_("Set new password"), form.recover),
    )


@component
def RecoveryCodeScreen(app_state: AppState) -> ft.Control:
    code = app_state.recovery_code

    async def copy() -> None:
        await ft.Clipboard().set(code)
        app_state.prompts.say(_("Copied"))

    groups = code.split("-")
    lines = ("-".join(groups[first : first + 3]) for first in range(0, len(groups), 3))
    shown = ft.Text("\n".join(lines), size=22, weight=SEMIBOLD, text_align=ft.TextAlign.CENTER)
    return screen(
        _logo_and_title(_("Your recovery code"), _("If you forget your password, this is the only way back in.")),
        notice(
            _("Your old recovery code no longer works. Keep this one in its place."),
            icon=ft.Icons.KEY_OFF_OUTLINED,
            tone=Tone.HIGH,
        )
        if app_state.old_code_ended
        else None,
        card(spoken(_("Recovery code: {code}", code=code), shown), text_button(_("Copy"), copy, icon=ft.Icons.COPY)),
        notice(_("Write it down and keep it away from this device. It is shown only this once.")),
        footer=primary_button(_("I have written it down"), partial(setattr, app_state, "recovery_code", "")),
    )


@component
def LockScreen(app_state: AppState, session: Session) -> ft.Control:
    name = session.book.name
    form = use_view_state(lambda: AccountForm(app_state, name))
    recovering, set_recovering = ft.use_state(False)
    if recovering:
        return RecoverPage(app_state, name, partial(set_recovering, False))
    by_touch = secondary_button(
        _("Use fingerprint or face"), app_state.unlock_with_biometrics, icon=ft.Icons.FINGERPRINT
    )
    return screen(
        _logo_and_title(_("Locked"), _("Enter the password for {name}.", name=name)),
        TextBox(form.password, _("Password"), "password", on_submit=form.unlock),
        by_touch if app_state.biometrics and app_state.allows_biometrics else None,
        text_button(_("Forgot your password?"), partial(set_recovering, True)),
        text_button(_("Sign out"), partial(sign_out_if_sure, app_state)),
        footer=primary_button(_("Unlock"), form.unlock),
    )
