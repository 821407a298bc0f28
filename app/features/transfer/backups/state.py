"""Making a sealed backup, and restoring one into an account or as a new one."""

from datetime import timedelta
from functools import partial

from app.device.picked_file import PickedFile, progress_callback
from app.features.sign_in.forms import AccountForm
from app.shared.fields import Field
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.app_state import AppState, device_clock
from app.shell.prompts import Prompts, TaskProgress
from app.shell.session import Clock, Session
from glucose_core.i18n import N_, _, ngettext
from glucose_core.schedule import BasalSchedule
from glucose_core.store.backup import LARGEST_UNPACKED_BYTES, SIGNATURE, Backup, open_backup
from glucose_core.store.errors import AccountError, BackupError, CancelledError
from glucose_core.store.transfer.imports import Import, Preview
from glucose_core.store.transfer.merge import RestorePlan

SCHEDULE_IS_CURRENT_FOR = timedelta(days=3)  # an older backup's schedule may no longer be the pump's
FOREIGN_ENTRIES = N_("Another person's entries would make your forecasts and warnings wrong.")


class BackupForm(Observable):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.password = Field()
        self.again = Field()
        self.made: tuple[str, int] | None = None  # the file's name, and the entries that it was found to hold
        self._session = session

    @single_flight
    async def make(self) -> tuple[str, bytes] | None:
        """The file's name and content, or None with the reason beside a field."""
        session, password = self._session, self.password.text
        if self.again.text != password:
            self.again.fail(_("The two passwords differ."))
            return None

        def make_and_check() -> tuple[bytes, int]:
            data = session.book.backup(password)
            return data, len(open_backup(data, password).records)

        self.made = None
        try:
            data, count = await session.prompts.run(make_and_check, _("Making the backup"))
        except AccountError as error:
            self.password.fail(str(error))
            return None
        self.made = f"glucast-backup-{session.clock():%Y-%m-%d}.glucast", count
        return self.made[0], data


class Restorer(Observable):
    """Without a session, the backup is restored as a new account."""

    def __init__(self, prompts: Prompts, session: Session | None = None, clock: Clock = device_clock) -> None:
        super().__init__()
        self.file: PickedFile | None = None
        self.password = Field()
        self.backup: Backup | None = None
        self.plan: RestorePlan | None = None
        self.take_settings = False
        self.take_deletions = False
        self.start_schedule = False
        self.revive = False
        self.count_once = True
        self._prompts = prompts
        self._clock = session.clock if session else clock
        self._session = session

    @property
    def preview(self) -> Preview | None:
        if self.plan is None:
            return None
        return self.plan.entries.counting_once() if self.count_once else self.plan.entries

    @property
    def offered_schedule(self) -> BasalSchedule | None:
        """The backup's, if the account would be a pump user's without one."""
        if self.backup is None:
            return None
        if self.plan is None or self._session is None:
            return self.backup.schedule if self.backup.settings.therapy == "pump" else None
        takes_therapy = self.take_settings and self.plan.into_empty_account
        settings = self.backup.settings if takes_therapy else self._session.settings
        return self.plan.schedule if settings.therapy == "pump" else None

    def choose(self, file: PickedFile | None) -> None:
        if file:
            if _content(file, len(SIGNATURE)) != SIGNATURE:
                raise BackupError(_("This file is not a Glucast backup. Other files go in through “Import a file”."))
            self.file, self.backup, self.plan, self.password.error = file, None, None, ""

    async def open(self) -> None:
        if self.file is None:
            return
        try:
            backup, plan = await self._prompts.run(partial(self._opened, self.file), _("Opening the backup"))
        except BackupError as error:
            self.password.fail(str(error))
            return
        # An account in use changes no setting unless the person turns that on.
        is_fresh_start = plan is None or plan.into_empty_account
        self.take_settings = is_fresh_start
        self.take_deletions = is_fresh_start or not (plan and plan.foreign)
        self.start_schedule = is_fresh_start and self._clock() - backup.schedule_until < SCHEDULE_IS_CURRENT_FOR
        self.backup, self.plan, self.revive, self.count_once = backup, plan, False, True

    def _opened(self, file: PickedFile) -> tuple[Backup, RestorePlan | None]:
        backup = open_backup(_content(file, LARGEST_UNPACKED_BYTES), self.password.text)
        return backup, self._session.book.plan_restore(backup) if self._session else None

    @single_flight
    async def merge(self) -> bool:
        """Into the signed-in account. False if it was cancelled."""
        session, backup, plan = self._session, self.backup, self.plan
        if session is None or backup is None or plan is None:
            return False
        if plan.foreign:  # safety rule 8
            text = f"{why_foreign(backup, plan, session.book.name)} {_(FOREIGN_ENTRIES)}"
            if not await self._prompts.ask(_("Is this your own log?"), text, _("Yes, it is mine")):
                return False
        try:
            done = await self._restore(session, backup, TaskProgress(_("Restoring"), cancellable=True))
        except CancelledError as stop:
            self._prompts.say(str(stop))
            return False
        self._prompts.say(self._outcome(done, plan), partial(_undo, session, done) if done.id else None)
        return True

    @single_flight
    async def as_new_account(self, app_state: AppState, account: AccountForm) -> None:
        """The account gets the backup's password, which the person has just shown that they know."""
        if self.backup is None:
            return
        account.new_password.text = account.again.text = self.password.text
        await account.create()
        if app_state.session:
            done = await self._restore(app_state.session, self.backup, TaskProgress(_("Restoring")))
            self._prompts.say(_restored(done))

    async def _restore(self, session: Session, backup: Backup, progress: TaskProgress) -> Import:
        work = partial(session.book.restore, backup, session.clock(), progress=progress_callback(progress))
        work = partial(work, take_settings=self.take_settings, take_deletions=self.take_deletions)
        work = partial(work, start_schedule=self.start_schedule, revive=self.revive, count_once=self.count_once)
        return await session.change(work, progress, imported=True)

    def _outcome(self, done: Import, plan: RestorePlan) -> str:
        said = [_restored(done)]
        if self.take_deletions and plan.superseded:
            said.append(ngettext("Removed {count} entry.", "Removed {count} entries.", len(plan.superseded)))
        if self.take_settings and (plan.settings or plan.insulins):
            said.append(_("Settings changed."))
        if self.start_schedule and self.offered_schedule:
            said.append(_("Basal schedule started."))
        return " ".join(said if done.id else [said[0], _("Nothing was changed.")])


def _restored(done: Import) -> str:
    return ngettext("Restored {count} entry.", "Restored {count} entries.", done.count)


def why_foreign(backup: Backup, plan: RestorePlan, name: str) -> str:
    if plan.other_name:
        return _("This backup is of {other}, but you are signed in as {name}.", other=backup.name, name=name)
    return _("This backup's readings differ from this account's at the same times.")


async def _undo(session: Session, done: Import) -> None:
    await session.change(partial(session.book.undo_import, done.id), _("Undoing the restore"), imported=True)
    session.prompts.say(_("The restore was undone"))


def _content(file: PickedFile, most_bytes: int) -> bytes:
    if isinstance(file.content, bytes):
        return file.content[:most_bytes]
    with file.content.open("rb") as opened:
        return opened.read(min(most_bytes, file.content.stat().st_size))
