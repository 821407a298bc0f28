"""What the app says or asks on top of any screen: a message, a question, progress."""

import asyncio
import errno
import logging
import threading
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import TypeVar

from app.shared.observable import Observable
from glucose_core.errors import GlucastError
from glucose_core.i18n import N_, _

T = TypeVar("T")

NOTICEABLE_S = 0.4  # quicker work shows no progress dialog, which would only flash
PROGRESS_REDRAW_S = 0.2
MESSAGE_S = 4
UNDO_S = 20  # long enough for someone who is low and slow
UNEXPECTED = N_("Something went wrong in Glucast. Your saved entries are safe. Please try again.")
DISK_FAULTS = {
    errno.ENOSPC: N_("The storage is full. Free some space and try again."),
    errno.EROFS: N_("Glucast's folder is read-only, so nothing can be saved there."),
    errno.EACCES: N_("Glucast is not allowed to use that file or folder."),
}


def explain(error: BaseException) -> str:
    """The words to show for an error. Only our own messages are written for people to read."""
    if isinstance(error, GlucastError):
        return str(error)
    if isinstance(error, OSError) and error.errno in DISK_FAULTS:
        return _(DISK_FAULTS[error.errno])
    logging.getLogger(__name__).error("unexpected", exc_info=error)
    return _(UNEXPECTED)


@dataclass(frozen=True, eq=False)
class Message:
    text: str
    is_error: bool = False
    undo: Callable[[], Awaitable[None]] | None = None


@dataclass(frozen=True, eq=False)
class Confirmation:
    title: str
    text: str
    yes: str
    no: str
    answer: asyncio.Future[bool]


@dataclass(eq=False)
class TaskProgress:
    """Shared with a worker thread, which may set `fraction` (0 to 1) and watch `cancelled`."""

    label: str
    cancellable: bool = False
    fraction: float | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)


class Prompts(Observable):
    def __init__(self) -> None:
        super().__init__()
        self.message: Message | None = None
        self.question: Confirmation | None = None
        self.progress: TaskProgress | None = None
        self.fraction: float | None = None
        self._expiry: asyncio.TimerHandle | None = None

    def say(self, text: str, undo: Callable[[], Awaitable[None]] | None = None) -> None:
        self.dismiss()
        self.message = Message(text, undo=undo)
        self._expiry = asyncio.get_running_loop().call_later(UNDO_S if undo else MESSAGE_S, self.dismiss)

    def report(self, error: BaseException) -> None:
        """An error stays until it is dismissed or something else is said."""
        self.dismiss()
        self.message = Message(explain(error), is_error=True)

    def dismiss(self) -> None:
        if self._expiry:
            self._expiry.cancel()
        self.message = None

    async def undo(self) -> None:
        message = self.message
        self.dismiss()  # first, so that a double tap undoes once
        if message and message.undo:
            await message.undo()

    async def ask(self, title: str, text: str, yes: str, no: str = "") -> bool:
        self.answer(False)
        self.question = Confirmation(title, text, yes, no or _("Cancel"), asyncio.get_running_loop().create_future())
        return await self.question.answer

    def answer(self, agreed: bool) -> None:
        question, self.question = self.question, None
        if question and not question.answer.done():
            question.answer.set_result(agreed)

    async def run(self, work: Callable[[], T], progress: TaskProgress | str) -> T:
        """Do blocking work in a thread, behind a progress dialog if it is slow enough to notice."""
        shown = TaskProgress(progress) if isinstance(progress, str) else progress
        running = asyncio.ensure_future(asyncio.to_thread(work))
        try:
            await asyncio.wait([running], timeout=NOTICEABLE_S)
            while not running.done():
                self.progress, self.fraction = shown, shown.fraction
                await asyncio.wait([running], timeout=PROGRESS_REDRAW_S)
            return running.result()
        finally:
            self.progress = None

    def clear(self) -> None:
        self.dismiss()
        self.answer(False)
