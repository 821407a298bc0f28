"""The system's notifications, as the app needs them."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import Protocol

from glucose_core.errors import GlucastError
from glucose_core.i18n import _


class NotifierError(GlucastError):
    """The system refused a call, or did not answer it."""

    def __init__(self) -> None:
        super().__init__(_("Notifications are not working on this device. The rest of Glucast is not affected."))


class Permission(Enum):
    UNKNOWN = auto()
    GRANTED = auto()
    INEXACT = auto()  # Android shows them, but may delay the scheduled ones
    MISSING = auto()
    UNAVAILABLE = auto()  # there is nothing to grant


class Channel(Enum):
    """Android lets the person set the sound of each."""

    WARNING = auto()
    VIBRATION = auto()  # a warning without sound, or one whose sound the app plays itself
    REMINDER = auto()


@dataclass(frozen=True)
class Notification:
    title: str
    text: str
    channel: Channel
    at: datetime | None = None  # None is at once


class Notifier(Protocol):
    """Any call may raise `NotifierError`."""

    async def permission(self) -> Permission: ...

    async def ask_permission(self) -> None: ...

    async def post(self, number: int, notification: Notification) -> None:
        """It replaces one of the same number that is still to come."""

    async def cancel(self, number: int) -> None:
        """Whether it is still to come or already shown."""

    async def keep_running(self, notice: Notification | None) -> None:
        """Keep the app alive in the background under this standing notice, or stop doing so."""
