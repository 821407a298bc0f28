"""What can go wrong with an account. Importing this loads no database library."""

import math
from typing import Literal

from glucose_core.errors import GlucastError
from glucose_core.i18n import N_, _

DISK_FULL = N_("The storage is full, so nothing was saved. Free some space and try again.")
READ_ONLY = N_(
    "Glucast may not write to its data folder, so nothing was saved. Make the folder writable and try again."
)
WRITE_FAILED = N_("The storage could not be written or read, so nothing was saved. It may be full.")


class AccountError(GlucastError, ValueError):
    """A name or a new password that cannot be used."""

    def __init__(self, field: Literal["name", "password"], message: str) -> None:
        super().__init__(message)
        self.field = field


class LoginError(GlucastError):
    """The account stays closed."""


class WaitError(LoginError):
    def __init__(self, seconds: float) -> None:
        self.seconds = math.ceil(seconds)
        if seconds > 90:
            super().__init__(
                _("Too many wrong tries. Try again in {minutes} minutes.", minutes=math.ceil(seconds / 60))
            )
        else:
            super().__init__(_("Too many wrong tries. Try again in {seconds} s.", seconds=self.seconds))


class UnreadableError(LoginError):
    """The file is left as it is. `Accounts.rebuild` is the way on."""


class DamagedError(UnreadableError):
    def __init__(self) -> None:
        super().__init__(
            _(
                "This account's file is damaged. It has been left as it is. "
                "When you sign in, you can rebuild the account from what is still readable, and restore a backup."
            )
        )


class NewerVersionError(UnreadableError):
    def __init__(self) -> None:
        super().__init__(
            _(
                "This account was saved by a newer version of Glucast. It has been left as it is. "
                "Update Glucast to open it, or rebuild the account and restore a backup."
            )
        )


class SaveError(GlucastError):
    """A change was refused, and none of it was saved."""


class BackupError(GlucastError):
    """A backup that cannot be opened."""


class CancelledError(GlucastError):
    """Raised from a `progress` callback to stop an import. Nothing of it is saved."""

    def __init__(self, message: str = "") -> None:
        super().__init__(message or _("Cancelled. Nothing was changed."))
