"""Doses and carbs that the sensor app has and the log lacks. None is stored without a tap (safety rule 7)."""

import asyncio
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from glucose_core.i18n import _
from glucose_core.live.address import FeedError
from glucose_core.live.replies import Treatment

if TYPE_CHECKING:
    from app.shell.session import Session
    from glucose_core.live.follower import Follower
    from glucose_core.logbook import Logbook

ASK_EVERY = timedelta(seconds=30)
OFFERED_FOR = timedelta(hours=24)
IGNORED = "feed offers ignored"  # not translated


def key_of(treatment: Treatment) -> str:
    return f"{treatment.time.timestamp():.0f} {treatment.kinds[0]} {treatment.value:g}"


class Offers(Observable):
    def __init__(self, session: "Session") -> None:
        super().__init__()
        self.open: tuple[Treatment, ...] = ()  # newest first
        self._session = session
        self._app = ""
        self._treatments: list[Treatment] = []
        self._asked: datetime | None = None
        self._compared: object = None

    async def look(self, follower: "Follower", app: str) -> None:
        now = self._session.clock()
        if self._asked is None or abs(now - self._asked) >= ASK_EVERY:
            self._asked = now
            try:
                found = await asyncio.to_thread(follower.treatments, app)
            except FeedError:  # the readings matter more, and an app may serve them without its treatments
                found = self._treatments
            self._app, self._treatments = app, [one for one in found if now - one.time <= OFFERED_FOR]
        await self._compare()

    @single_flight
    async def accept(self, treatment: Treatment, kind: str) -> None:
        from app.features.entry.plausibility import confirm_if_implausible

        session, entry = self._session, treatment.entry(kind)
        await self._compare()
        if treatment not in self.open or not await confirm_if_implausible(session, [entry]):
            return
        among = [one.entry(kind) for one in self._treatments if kind in one.kinds]
        await session.change(lambda: session.book.add_from_feed([entry], self._app, among=among))
        await self._compare()
        session.prompts.say(_("Added to your log"))

    @single_flight
    async def ignore(self, treatment: Treatment) -> None:
        book, current = self._session.book, set(map(key_of, self._treatments))

        def work() -> None:
            still_sent = current.intersection(book.preference(IGNORED) or ())
            book.save_preference(IGNORED, sorted({*still_sent, key_of(treatment)}))

        await self._session.change(work, _("Saving"))
        await self._compare()

    def clear(self) -> None:
        self.open, self._treatments, self._asked, self._compared = (), [], None, None

    async def _compare(self) -> None:
        state = self._session.revision, self._treatments
        if state != self._compared:
            missing = (
                await asyncio.to_thread(_missing, self._session.book, self._treatments) if self._treatments else ()
            )
            self._compared = state
            if missing != self.open:
                self.open = missing


def _missing(book: "Logbook", treatments: list[Treatment]) -> tuple[Treatment, ...]:
    """Insulin of an unknown kind is missing only if the log has it as neither kind."""
    new = set(book.new_from_feed([one.entry(kind) for one in dict.fromkeys(treatments) for kind in one.kinds]))
    ignored = book.preference(IGNORED) or ()
    return tuple(
        one
        for one in dict.fromkeys(reversed(treatments))
        if key_of(one) not in ignored and all(one.entry(kind) in new for kind in one.kinds)
    )
