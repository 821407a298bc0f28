"""Back up the account, and restore a backup: into this account, or from the login screen as a new one."""

from collections.abc import Sequence
from datetime import time
from functools import partial

import flet as ft

from app.device.services.file_picker import pick_file
from app.device.services.share_file import share_file
from app.features.language.widgets import SafetyNotice
from app.features.sign_in.forms import AccountForm
from app.features.sign_in.screen import PASSWORD_RULE
from app.features.transfer.backups.changes import setting_changes
from app.features.transfer.backups.state import BackupForm, Restorer, why_foreign
from app.features.transfer.importing.contents import kinds_of, period_of
from app.features.transfer.importing.screen import IN_THE_DEMO
from app.features.transfer.widgets import contents_card, near_matches_card
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import primary_button, switch, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_observe, use_view_state
from app.shared.widgets.layout import card, empty_state, muted, notice, plain, screen, strong
from app.shell.app_state import AppState
from app.shell.session import Session
from glucose_core.i18n import _, ngettext
from glucose_core.i18n.formats import number
from glucose_core.settings import Settings
from glucose_core.store.backup import Backup
from glucose_core.store.transfer.merge import RestorePlan

MOST_LISTED = 20


@component
def BackupScreen(session: Session) -> ft.Control:
    form = use_view_state(lambda: BackupForm(session))

    async def make() -> None:
        if made := await form.make():
            await share_file(*made, "application/octet-stream")

    if session.book.is_demo:
        return screen(
            empty_state(ft.Icons.LOCK_OUTLINE, _("Nothing to back up"), _("The demo's entries are simulated."))
        )
    return screen(
        _made(session.book.name, *form.made) if form.made else None,
        muted(
            _(
                "One file with all your entries and settings, sealed with a password. "
                "Keep it away from this device, so that a lost phone does not lose your log."
            ),
            size=15,
        ),
        card(
            TextBox(form.password, _("Backup password"), "password", helper=_(PASSWORD_RULE)),
            TextBox(form.again, _("The same again"), "password", on_submit=make),
            spacing=16,
        ),
        notice(_("Only this password opens the backup. Your recovery code does not.")),
        footer=primary_button(_("Make backup"), make, icon=ft.Icons.IOS_SHARE),
    )


def _made(name: str, file_name: str, count: int) -> ft.Control:
    text = ngettext(
        "{file} opens with its password, and holds the settings and {count} entry of {name}. "
        "Check that you have saved it away from this device.",
        "{file} opens with its password, and holds the settings and {count} entries of {name}. "
        "Check that you have saved it away from this device.",
        count,
        file=file_name,
        name=name,
    )
    return notice(text, title=_("Backup made and checked"), icon=ft.Icons.CHECK_CIRCLE_OUTLINE, tone=Tone.ACCENT)


@component
def RestoreScreen(session: Session) -> ft.Control:
    restorer = use_view_state(lambda: Restorer(session.prompts, session))
    backup, plan = restorer.backup, restorer.plan
    if backup is None or plan is None:
        merges = _("Restoring adds what is missing from this account. You see every change first, and can undo it.")
        return _opening(restorer, _(IN_THE_DEMO) if session.book.is_demo else merges)

    async def restore() -> None:
        if await restorer.merge():
            session.nav.close(RestoreScreen)

    changes = setting_changes(plan, session.settings)
    warning = why_foreign(backup, plan, session.book.name)
    revive = _("This includes entries that you deleted because they were wrong.")
    return screen(
        notice(warning, title=_("It may be another person's"), icon=ft.Icons.WARNING_ROUNDED, tone=Tone.HIGH)
        if plan.foreign
        else None,
        _contents(restorer, backup),
        near_matches_card(session, plan.entries, restorer.count_once, partial(setattr, restorer, "count_once")),
        _option(restorer, "take_settings", _("Use its settings"), _("They differ from yours:"), changes)
        if changes
        else None,
        _deletions(restorer, plan, session) if plan.deletions else None,
        _schedule(restorer, session.settings),
        _option(restorer, "revive", _("Bring back what I deleted"), revive) if plan.entries.deleted else None,
        footer=primary_button(_("Restore"), restore),
    )


def _option(restorer: Restorer, name: str, title: str, detail: str, lines: Sequence[str] = ()) -> ft.Control:
    toggle = switch(title, detail, getattr(restorer, name), partial(setattr, restorer, name))
    return card(toggle, *(plain(line, size=14) for line in lines), spacing=6)


def _deletions(restorer: Restorer, plan: RestorePlan, session: Session) -> ft.Control:
    settings = session.settings
    detail = ngettext(
        "{count} entry that was deleted or corrected there stays out of later imports.",
        "{count} entries that were deleted or corrected there stay out of later imports.",
        plan.deletions,
    )
    lines = [
        f"{formatting.describe(entry, settings)} · {formatting.day_and_clock(entry.time, session.now, settings)}"
        for entry in plan.superseded[-MOST_LISTED:]
    ]
    if unlisted := len(plan.superseded) - len(lines):
        lines.insert(0, _("Earlier doses and meals: {count}", count=number(unlisted, grouped=True)))
    if lines:
        detail += " " + _("The following is removed from your log:")
    return _option(restorer, "take_deletions", _("Apply its deletions"), detail, lines)


def _schedule(restorer: Restorer, settings: Settings) -> ft.Control | None:
    schedule = restorer.offered_schedule
    if schedule is None:
        return None
    detail = _(
        "It logs {units} U a day from now on. Check that your pump still has these rates:",
        units=number(schedule.daily_u, 2),
    )
    lines = [
        _(
            "From {time}: {rate} U/h",
            time=formatting.clock(time(*divmod(start, 60)), settings),
            rate=formatting.amount(rate),
        )
        for start, rate in schedule.rates
    ]
    return _option(restorer, "start_schedule", _("Start its basal schedule"), detail, lines)


@component
def RestoreAsNewScreen(app_state: AppState) -> ft.Control:
    restorer = use_view_state(lambda: Restorer(app_state.prompts, clock=app_state.clock))
    if restorer.backup is None:
        return _opening(restorer, _("A backup from another device becomes an account here, with its settings."))
    return _NewAccount(app_state, restorer, restorer.backup)


@component
def _NewAccount(app_state: AppState, restorer: Restorer, backup: Backup) -> ft.Control:
    use_observe(restorer)
    account = use_view_state(lambda: AccountForm(app_state, backup.name))
    return screen(
        _contents(restorer, backup),
        TextBox(account.name, _("Name"), helper=_("You sign in with the backup's password, and can change it later.")),
        _schedule(restorer, backup.settings),
        SafetyNotice(),
        footer=primary_button(_("Restore"), partial(restorer.as_new_account, app_state, account)),
    )


def _opening(restorer: Restorer, about: str) -> ft.Control:
    async def choose() -> None:
        restorer.choose(await pick_file())

    if restorer.file is None:
        return screen(
            empty_state(ft.Icons.SETTINGS_BACKUP_RESTORE, _("Choose a .glucast file"), about),
            footer=primary_button(_("Choose a backup"), choose, icon=ft.Icons.FOLDER_OPEN_OUTLINED),
        )
    return screen(
        strong(restorer.file.name),
        TextBox(restorer.password, _("Backup password"), "password", autofocus=True, on_submit=restorer.open),
        text_button(_("Choose another file"), choose),
        footer=primary_button(_("Open backup"), restorer.open),
    )


def _contents(restorer: Restorer, backup: Backup) -> ft.Control:
    period = period_of(backup.entries) if backup.entries else _("Settings, and no entries")
    return contents_card(_("Backup of {name}", name=backup.name), period, kinds_of(backup.entries), restorer.preview)
