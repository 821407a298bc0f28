"""Back up the account, and restore a backup: into this account, or from the login screen as a new one."""

from functools import partial

import flet as ft

from app.device.services.file_picker import pick_file
from app.device.services.share_file import share_file
from app.features.sign_in.forms import AccountForm
from app.features.sign_in.screen import PASSWORD_RULE
from app.features.transfer.backups.state import BackupForm, Restorer
from app.features.transfer.importing.screen import IN_THE_DEMO
from app.features.transfer.importing.state import kinds_of, period_of
from app.features.transfer.widgets import contents_card
from app.shared.formatting import NOTICE
from app.shared.widgets.buttons import primary_button, switch, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_view_state
from app.shared.widgets.layout import card, empty_state, muted, notice, screen, strong
from app.shell.app_state import AppState
from app.shell.session import Session
from glucose_core.store.backup import Backup


@component
def BackupScreen(session: Session) -> ft.Control:
    form = use_view_state(lambda: BackupForm(session))

    async def make() -> None:
        if made := await form.make():
            await share_file(*made, "application/octet-stream")

    if session.book.is_demo:
        return screen(empty_state(ft.Icons.LOCK_OUTLINE, "Nothing to back up", "The demo's entries are simulated."))
    return screen(
        muted(
            "One file with all your entries and settings, sealed with a password. "
            "Keep it away from this device, so that a lost phone does not lose your log.",
            size=15,
        ),
        card(
            TextBox(form.password, "Backup password", "password", helper=PASSWORD_RULE),
            TextBox(form.again, "The same again", "password", on_submit=make),
            spacing=16,
        ),
        notice("Only this password opens the backup. Your recovery code does not."),
        footer=primary_button("Make backup", make, icon=ft.Icons.IOS_SHARE),
    )


@component
def RestoreScreen(session: Session) -> ft.Control:
    restorer = use_view_state(lambda: Restorer(session.prompts, session))
    backup, preview = restorer.backup, restorer.preview
    if backup is None or preview is None:
        merges = "Restoring adds what is missing from this account. It removes nothing."
        return _opening(restorer, IN_THE_DEMO if session.book.is_demo else merges)

    async def restore() -> None:
        if await restorer.merge():
            session.nav.close(RestoreScreen)

    def option(title: str, detail: str, name: str) -> ft.Control:
        return switch(title, detail, getattr(restorer, name), partial(setattr, restorer, name))

    other = f"This backup is of {backup.name}, but you are signed in as {session.book.name}."
    return screen(
        notice(other, icon=ft.Icons.WARNING_ROUNDED) if backup.name != session.book.name else None,
        _contents(restorer, backup),
        card(
            option("Use its settings", "Unit, target range and warnings.", "take_settings"),
            option("Bring back what I deleted", "Also entries deleted as wrong.", "revive")
            if preview.deleted
            else None,
        ),
        footer=primary_button("Restore", restore),
    )


@component
def RestoreAsNewScreen(app_state: AppState) -> ft.Control:
    restorer = use_view_state(lambda: Restorer(app_state.prompts))
    if restorer.backup is None:
        return _opening(restorer, "A backup from another device becomes an account here, with its settings.")
    return _NewAccount(app_state, restorer, restorer.backup)


@component
def _NewAccount(app_state: AppState, restorer: Restorer, backup: Backup) -> ft.Control:
    account = use_view_state(lambda: AccountForm(app_state, backup.name))
    return screen(
        _contents(restorer, backup),
        TextBox(account.name, "Name", helper="You sign in with the backup's password, and can change it later."),
        notice(NOTICE),
        footer=primary_button("Restore", partial(restorer.as_new_account, app_state, account)),
    )


def _opening(restorer: Restorer, about: str) -> ft.Control:
    async def choose() -> None:
        restorer.choose(await pick_file())

    if restorer.file is None:
        return screen(
            empty_state(ft.Icons.SETTINGS_BACKUP_RESTORE, "Choose a .glucast file", about),
            footer=primary_button("Choose a backup", choose, icon=ft.Icons.FOLDER_OPEN_OUTLINED),
        )
    return screen(
        strong(restorer.file.name),
        TextBox(restorer.password, "Backup password", "password", autofocus=True, on_submit=restorer.open),
        text_button("Choose another file", choose),
        footer=primary_button("Open backup", restorer.open),
    )


def _contents(restorer: Restorer, backup: Backup) -> ft.Control:
    period = period_of(backup.entries) if backup.entries else "Settings, and no entries"
    return contents_card(f"Backup of {backup.name}", period, kinds_of(backup.entries), restorer.preview)
