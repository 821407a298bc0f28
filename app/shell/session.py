"""One signed-in person in one window. Every change to their logbook goes through here, one at a time."""

import asyncio
import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from app.device.limits import WarningLimits
from app.features.live.feed import Feed
from app.features.now.snapshot import NowSnapshot, read_snapshot
from app.features.warnings.alarm import Alarm
from app.features.warnings.episode import Answer
from app.shared.observable import Observable
from app.shell.navigation import Navigation
from app.shell.prompts import Prompts, TaskProgress
from glucose_core.entries import Entry
from glucose_core.errors import GlucastError
from glucose_core.forecast.result import FRESH_FOR, Forecast
from glucose_core.i18n import _
from glucose_core.settings import Settings
from glucose_core.words import duration

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

T = TypeVar("T")
Clock = Callable[[], datetime]


class SignedOutError(GlucastError):
    """A change was still waiting when its session ended."""


class Session(Observable):
    def __init__(self, book: "Logbook", prompts: Prompts, clock: Clock) -> None:
        """Blocks while the first forecast is made."""
        super().__init__()
        self.book = book
        self.prompts = prompts
        self.clock = clock
        self.nav = Navigation()
        self.alarm = Alarm()
        self.limits = WarningLimits()
        self.settings: Settings = book.settings
        self.now = clock()  # moves once a minute, and when a forecast expires
        self.snapshot = NowSnapshot(self.now)
        self.revision: object = None  # changes with the logbook, whichever window wrote to it
        self._turn = asyncio.Lock()
        self._closed = False
        self.feed = Feed(self)
        self._show(*self._read(), imported=book.is_demo)  # the demo opens in silence

    @property
    def forecast(self) -> Forecast | None:
        return self.snapshot.current_forecast(self.now)

    async def change(self, work: Callable[[], T], progress: TaskProgress | str = "", *, imported: bool = False) -> T:
        """Run a write in a thread and retrain. Later changes and sign-out wait for it.

        Pass `imported` when the entries come from a file, so that a warning from them is shown without sounding.
        """

        def write_and_read() -> tuple[T, tuple[object, Settings, NowSnapshot]]:
            return work(), self._read()

        async with self._turn:
            if self._closed:
                raise SignedOutError(_("You were signed out, so that change was not made."))
            if self.prompts.message and self.prompts.message.is_error:
                self.prompts.dismiss()  # it was about the last try
            result, read = await self.prompts.run(write_and_read, progress or _("Updating your forecast"))
            self._show(*read, imported=imported)
            return result

    async def refresh(self) -> None:
        """Follow the clock and other windows. It does little unless one of them has moved."""
        now = self.clock()
        expired = self.forecast is not None and self.snapshot.current_forecast(now) is None
        due = expired or f"{now:%F %R %z}" != f"{self.snapshot.time:%F %R %z}"
        if due:
            self.now = now  # at once: an old forecast must not wait on screen for a long import
        if not self._turn.locked():
            async with self._turn:
                if not self._closed and (due or await asyncio.to_thread(self._revision) != self.revision):
                    self._show(*await asyncio.to_thread(self._read))
        if not self._closed:  # nor must a warning that is due
            self._judge(self.clock())

    def answer_warning(self, answer: Answer) -> None:
        was_pending, now = self.alarm.pending, self.clock()
        self.alarm.answer(answer, now)
        if was_pending and answer is Answer.SNOOZED and self.alarm.due:
            self.prompts.say(
                _("Snoozed for {duration}", duration=duration((self.alarm.due - now) / timedelta(minutes=1)))
            )

    async def add(
        self, entries: Sequence[Entry], token: str | None = None, horizon_min: int | None = None
    ) -> list[int]:
        """Save entries, and with them the forecast that is about to be shown."""
        horizon = horizon_min or self.settings.horizon_min

        def work() -> list[int]:
            ids = list(self.book.add(entries, token=token))
            with contextlib.suppress(Exception):  # the entries are in: never report them as not saved
                self._remember_forecast(entries, ids, horizon)
            return ids

        return await self.change(work)

    async def delete(self, ids: Sequence[int], said: str) -> None:
        deleted = await self.change(partial(self.book.delete, ids))

        async def undo() -> None:
            await self.change(partial(self.book.undo, deleted))
            self.prompts.say(_("Restored"))

        self.prompts.say(said, undo)

    async def update_settings(self, **changes: Any) -> None:
        await self.change(lambda: self.book.save_settings(replace(self.book.settings, **changes)))

    async def close(self) -> None:
        self.feed.close()
        async with self._turn:
            if not self._closed:
                self._closed = True
                await asyncio.to_thread(self.book.close)
        self.nav.show_tab()
        # Flet may hold on to this object until its next redraw.
        self.snapshot, self.settings = NowSnapshot(self.now), Settings()
        self.alarm.reset()

    def _remember_forecast(self, entries: Sequence[Entry], ids: Sequence[int], horizon_min: int) -> None:
        if horizon_min != self.book.settings.horizon_min:
            self.book.save_settings(replace(self.book.settings, horizon_min=horizon_min))
        now = self.clock()
        self._follow_schedule(now)
        entry, entry_id = max(zip(entries, ids, strict=True), key=lambda pair: pair[0].time)
        if timedelta(0) <= now - entry.time <= FRESH_FOR and (forecast := self.book.forecast(now)):
            self.book.remember_shown(entry_id, horizon_min, forecast.at(horizon_min))

    def _follow_schedule(self, now: datetime) -> None:
        with contextlib.suppress(GlucastError):  # on a full disk there is still a forecast from what is saved
            self.book.follow_schedule(now)

    def _revision(self) -> object:
        try:
            return self.book.revision()
        except GlucastError:  # the snapshot will fail the same way, and say why
            return None

    def _read(self) -> tuple[object, Settings, NowSnapshot]:
        now = self.clock()
        self._follow_schedule(now)
        revision, settings = self._revision(), self.settings
        with contextlib.suppress(GlucastError):
            settings = self.book.settings
        return revision, settings, read_snapshot(self.book, now)

    def _show(self, revision: object, settings: Settings, snapshot: NowSnapshot, *, imported: bool = False) -> None:
        self.revision, self.settings, self.snapshot, self.now = revision, settings, snapshot, snapshot.time
        self._judge(self.now, imported=imported)

    def _judge(self, now: datetime, *, imported: bool = False) -> None:
        feed_stopped = self.feed.silent_since is not None
        self.alarm.observe(self.snapshot, now, self.settings, imported=imported, feed_stopped=feed_stopped)
