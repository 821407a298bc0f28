"""Making a sealed backup, and restoring one into an account or as a new one."""

from functools import partial

from app.device.picked_file import PickedFile, progress_callback
from app.features.sign_in.forms import AccountForm
from app.features.transfer.importing.state import entry_count
from app.shared.fields import Field
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.app_state import AppState
from app.shell.prompts import Prompts, TaskProgress
from app.shell.session import Session
from glucose_core.store.backup import LARGEST_UNPACKED_BYTES, SIGNATURE, Backup, open_backup
from glucose_core.store.errors import AccountError, BackupError, CancelledError
from glucose_core.store.transfer.imports import Preview


class BackupForm:
    def __init__(self, session: Session) -> None:
        self.password = Field()
        self.again = Field()
        self._session = session

    async def make(self) -> tuple[str, bytes] | None:
        """The file's name and content, or None with the reason beside a field."""
        session = self._session
        if self.again.text != self.password.text:
            self.again.fail("The two passwords differ.")
            return None
        try:
            data = await session.prompts.run(partial(session.book.backup, self.password.text), "Making the backup")
        except AccountError as error:
            self.password.fail(str(error))
            return None
        return f"glucast-backup-{session.clock():%Y-%m-%d}.glucast", data


class Restorer(Observable):
    """Without a session, the backup is restored as a new account."""

    def __init__(self, prompts: Prompts, session: Session | None = None) -> None:
        super().__init__()
        self.file: PickedFile | None = None
        self.password = Field()
        self.backup: Backup | None = None
        self.preview: Preview | None = None
        self.take_settings = True
        self.revive = False
        self._prompts = prompts
        self._session = session

    def choose(self, file: PickedFile | None) -> None:
        if file:
            if _content(file, len(SIGNATURE)) != SIGNATURE:
                raise BackupError("This file is not a Glucast backup. Other files go in through “Import a file”.")
            self.file, self.backup, self.preview, self.password.error = file, None, None, ""

    async def open(self) -> None:
        if self.file is None:
            return
        try:
            self.backup, self.preview = await self._prompts.run(partial(self._opened, self.file), "Opening the backup")
        except BackupError as error:
            self.password.fail(str(error))

    def _opened(self, file: PickedFile) -> tuple[Backup, Preview | None]:
        backup = open_backup(_content(file, LARGEST_UNPACKED_BYTES), self.password.text)
        return backup, self._session.book.preview_restore(backup) if self._session else None

    @single_flight
    async def merge(self) -> bool:
        """Into the signed-in account. False if it was cancelled."""
        if self._session is None or self.backup is None:
            return False
        try:
            await self._restore(self._session, self.backup, TaskProgress("Restoring", cancellable=True))
        except CancelledError as stop:
            self._prompts.say(str(stop))
            return False
        return True

    @single_flight
    async def as_new_account(self, app_state: AppState, account: AccountForm) -> None:
        """The account gets the backup's password, which the person has just shown that they know."""
        if self.backup is None:
            return
        account.new_password.text = self.password.text
        await account.create()
        if app_state.session:
            await self._restore(app_state.session, self.backup, TaskProgress("Restoring"))

    async def _restore(self, session: Session, backup: Backup, progress: TaskProgress) -> None:
        work = partial(session.book.restore, backup, session.clock(), progress=progress_callback(progress))
        work = partial(work, take_settings=self.take_settings, revive=self.revive)
        done = await session.change(work, progress, imported=True)
        self._prompts.say(f"Restored {entry_count(done.count)}")


def _content(file: PickedFile, most_bytes: int) -> bytes:
    if isinstance(file.content, bytes):
        return file.content[:most_bytes]
    with file.content.open("rb") as opened:
        return opened.read(min(most_bytes, file.content.stat().st_size))
