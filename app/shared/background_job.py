"""Slow work in a thread. It shows its progress, and can be abandoned at any time."""

import asyncio
from collections.abc import Callable
from typing import Generic, TypeVar

from app.shared.observable import Observable
from app.shell.prompts import explain
from glucose_core.progress import Progress

T = TypeVar("T")

PROGRESS_EVERY_S = 0.25  # each step redraws the screen, which holds up the work


class _Abandoned(Exception):
    """Unwinds a worker thread whose result is no longer wanted."""


class BackgroundJob(Observable, Generic[T]):
    """Runs one piece of work at a time in a thread. Starting another abandons the first."""

    def __init__(self, *, due: bool = False) -> None:
        super().__init__()
        self.result: T | None = None
        self.error = ""
        self.share: float | None = 0.0 if due else None  # None while nothing runs or is about to
        self._current: object = None

    async def run(self, work: Callable[[Progress], T]) -> T | None:
        """The last result stays until the next is ready. Returns None if the work failed or was abandoned."""
        loop = asyncio.get_running_loop()
        mine = self._current = object()
        shown_at = loop.time()

        def show(share: float) -> None:
            nonlocal shown_at
            if self._current is mine and loop.time() - shown_at >= PROGRESS_EVERY_S:
                self.share, shown_at = share, loop.time()

        def progress(share: float) -> None:
            if self._current is not mine:
                raise _Abandoned
            loop.call_soon_threadsafe(show, share)

        self.error, self.share = "", 0.0
        try:
            result = await asyncio.to_thread(work, progress)
            if self._current is mine:
                self.result = result
                return result
        except Exception as error:
            if self._current is mine:
                self.result, self.error = None, explain(error)
        finally:
            if self._current is mine:
                self.abandon()
        return None

    def abandon(self) -> None:
        self._current, self.share = None, None
