"""The accounts on this device.

The sign-in screen lists them before anything heavy is loaded, so the database, the ciphers and the
forecaster are imported by the methods that need them.
"""

import logging
import platform
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from glucose_core.i18n import _
from glucose_core.insulins import InsulinChoice
from glucose_core.settings import Settings
from glucose_core.store.database import folder
from glucose_core.store.errors import AccountError, DamagedError, LoginError, SaveError
from glucose_core.store.security.credentials import check_new_password, normalise_recovery_code, same_name, tidy_name

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook
    from glucose_core.store.security.keyring import Purpose
    from glucose_core.store.vault import Vault

DEMO_DAYS = 14
_DEFAULTS = Settings()


@dataclass(frozen=True)
class Rebuilt:
    recovery_code: str
    rescued: int  # entries


class Accounts:
    """Every method blocks, and may be called from any thread."""

    def __init__(self, data_dir: Path) -> None:
        self.data_dir = Path(data_dir).resolve()
        with folder.explained_os_errors():
            if self.data_dir.is_file():
                raise SaveError(_("The data folder {path} is a file, not a folder.", path=self.data_dir))
            self.data_dir.mkdir(folder.OWNER_ONLY_FOLDER, parents=True, exist_ok=True)
        if platform.system() in ("iOS", "iPadOS"):
            from glucose_core.store.security.icloud import exclude_from_backups

            if not exclude_from_backups(self.data_dir):
                log = logging.getLogger(__name__)
                log.warning("The data folder could not be kept out of iCloud.")  # not translated

    def names(self) -> list[str]:
        return folder.account_names(self.data_dir)

    def create(
        self, name: str, password: str, settings: Settings = _DEFAULTS, *, insulins: InsulinChoice | None = None
    ) -> str:
        """Returns the recovery code, which is kept nowhere."""
        from glucose_core.store import preferences

        name = tidy_name(name)
        check_new_password(password)
        path = folder.account_path(self.data_dir, name)
        with folder.locked(self.data_dir):
            if path.exists():
                raise AccountError("name", _("There is already an account with this name."))
            folder.discard(path)  # a journal that outlived a deleted namesake
            with _new_account_file(path, name, password, settings) as (vault, code):
                if insulins:
                    with vault.writing() as transaction:
                        preferences.add_insulins(transaction, [insulins])
                return code

    def login(self, name: str, password: str) -> "Logbook":
        return _logbook(self._open(name, "password", password))

    def resume(self, key: str) -> "Logbook":
        """Sign in with the key from `Logbook.stay_signed_in`."""
        secret, _space, name = key.partition(" ")
        return _logbook(self._open(name, "device", secret))

    def check_password(self, name: str, password: str) -> None:
        self._open(name, "password", password).close()

    def change_password(self, name: str, old: str, new: str) -> None:
        """The recovery code stays valid. A stay-signed-in key does not."""
        check_new_password(new)
        with closing(self._open(name, "password", old)) as vault, vault.writing() as transaction:
            vault.set_password(transaction, new)

    def recover(self, name: str, code: str, new_password: str, *, rebuild: bool = True) -> str:
        """Returns a new recovery code in place of the one used. A damaged account is rebuilt, if `rebuild`."""
        check_new_password(new_password)
        try:
            return self._reset_password(name, code, new_password)
        except DamagedError:
            if not rebuild:
                raise
            return self.rebuild(name, new_password, recovery_code=code).recovery_code

    def delete(self, name: str, password: str) -> None:
        self.check_password(name, password)
        with folder.locked(self.data_dir):
            folder.remove_account(self._path(name))

    def rebuild(self, name: str, password: str, *, recovery_code: str | None = None) -> Rebuilt:
        """Replace an unreadable account by one with whatever can still be read. The old file is kept aside.

        With `recovery_code`, that opens the old file and `password` is the new one.
        """
        from glucose_core.store import salvage

        path = self._path(name)
        purpose: Purpose = "password" if recovery_code is None else "recovery"
        secret = password if recovery_code is None else normalise_recovery_code(recovery_code)
        if salvage.is_intact(path, purpose, secret):
            raise AccountError("name", _("Nothing is wrong with this account's file. Sign in as usual."))
        key = salvage.recover_key(path, purpose, secret)
        if key is None and recovery_code is not None:  # the password may still open what the code cannot
            raise LoginError(
                _(
                    "The damage has reached the part of the file that the recovery code opens. "
                    "Sign in to rebuild the account, with your old password if you can remember it."
                )
            )
        check_new_password(password)
        card = folder.read_card(path)
        name = card.name if card else tidy_name(name)
        with folder.locked(self.data_dir), _new_account_file(path, name, password, _DEFAULTS) as (vault, code):
            rescued = salvage.copy_readable(path, key, vault) if key else 0
            salvage.keep_aside(path)
        return Rebuilt(code, rescued)

    def demo(self, now: datetime) -> "Logbook":
        """A simulated person whose last reading is at `now`. Nothing of it reaches the disk."""
        from glucose_core.simulation import simulate
        from glucose_core.store.vault import new_vault

        book = _logbook(new_vault(None, "Demo", _DEFAULTS))  # not translated
        book.add(simulate(now, DEMO_DAYS))
        return book

    def _reset_password(self, name: str, code: str, new_password: str) -> str:
        with (
            closing(self._open(name, "recovery", normalise_recovery_code(code))) as vault,
            vault.writing() as transaction,
        ):
            vault.set_password(transaction, new_password)
            new_code = vault.renew_recovery_code(transaction)
        with suppress(SaveError), folder.locked(self.data_dir):  # ends any delay; the new code must not be lost to it
            folder.write_card(self._path(name), folder.AccountCard(vault.name))
        return new_code

    def _path(self, name: str) -> Path:
        path = folder.account_path(self.data_dir, name)
        if path.exists():
            return path
        for listed in self.names():
            if same_name(listed, name):
                return folder.account_path(self.data_dir, listed)
        raise LoginError(_("There is no account with this name."))

    def _open(self, name: str, purpose: "Purpose", secret: str) -> "Vault":
        from glucose_core.store.vault import open_vault

        return open_vault(self._path(name), purpose, secret)


def _logbook(vault: "Vault") -> "Logbook":
    from glucose_core.logbook import Logbook

    try:
        return Logbook(vault)
    except BaseException:
        vault.close()
        raise


@contextmanager
def _new_account_file(path: Path, name: str, password: str, settings: Settings) -> Iterator[tuple["Vault", str]]:
    """A new account and its recovery code. It takes its place at `path` only when it is complete."""
    from glucose_core.store.vault import new_vault

    draft = path.with_suffix(".draft")
    try:
        with closing(new_vault(draft, name, settings)) as vault:
            with vault.writing() as transaction:
                vault.set_password(transaction, password)
                code = vault.renew_recovery_code(transaction)
            yield vault, code
        folder.write_card(path, folder.AccountCard(name))
        folder.atomic_replace(draft, path)
    finally:
        with suppress(OSError):
            folder.discard(draft)
