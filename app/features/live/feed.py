"""A session's live feed: when it is polled, what it has brought, and why it has stopped."""

import asyncio
import contextlib
import weakref
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from app.device.build import can_open_sockets
from app.features.live.offers import Offers
from app.shared.observable import Observable
from app.shell.prompts import explain
from glucose_core.errors import GlucastError
from glucose_core.forecast.result import FRESH_FOR
from glucose_core.i18n import N_, _
from glucose_core.live.address import Address

if TYPE_CHECKING:
    from app.features.live.demo import DemoSensor
    from app.shell.session import Clock, Session
    from glucose_core.live.follower import Follower, Poll
    from glucose_core.logbook import Logbook

POLL_EVERY = timedelta(seconds=10)
PREFERENCE = "feed"
TAKEN_OVER = N_("Another account on this device has turned live readings on, so they no longer come to this one.")


@dataclass(frozen=True)
class FeedChoice:
    on: bool = False
    address: Address = Address()  # noqa: RUF009 - it is frozen
    since: datetime | None = None  # earlier readings may be another person's

    def stored(self) -> dict[str, object]:
        since = self.since and self.since.isoformat()
        return {"on": self.on, "port": self.address.port, "secret": self.address.secret, "since": since}

    @classmethod
    def from_stored(cls, stored: dict[str, Any] | None) -> "FeedChoice":
        if not stored:
            return cls()
        since = datetime.fromisoformat(stored["since"]) if stored["since"] else None
        return cls(stored["on"], Address(stored["port"], stored["secret"]), since)


class Feed(Observable):
    """It polls whether or not a screen shows it, and while the app is locked."""

    def __init__(self, session: "Session") -> None:
        """Blocks while the account's choice is read."""
        super().__init__()
        session = weakref.proxy(session)  # with a cycle, a person's data would stay in memory after they sign out
        self.choice = FeedChoice()
        self.following = False  # the feed is on for this account and is being polled, working or not
        self.app = ""  # the name of the sensor app, once it has answered
        self.problem = ""  # why readings are not arriving, in whole sentences
        self.is_stopped = False  # False for a problem that lets current readings through
        self.last_reading: datetime | None = None
        self.silent_since: datetime | None = None  # set once the feed has brought nothing for too long to forecast
        self.offers = Offers(session)
        self.demo: DemoSensor | None = None
        self._session = session
        self._follower: Follower | None = None
        self._task: asyncio.Task[None] | None = None
        self._turn = asyncio.Lock()
        self._polled: datetime | None = None
        self._started = session.clock()
        self._revision: object = None
        self._closed = False
        if session.book.is_demo:
            from app.features.live import demo

            self.demo = demo.DemoSensor(session)
        else:
            with contextlib.suppress(GlucastError):  # the first poll meets the same fault, and says so
                self._adopt(*_read_choice(session.book))
                self._revision = None if self.choice.on else session.book.revision()

    def tick(self) -> None:
        """Start a poll in the background if one is due."""
        now = self._session.clock()
        if self._closed or (self._task and not self._task.done()):
            return
        is_due = self._polled is None or abs(now - self._polled) >= POLL_EVERY
        if is_due and (self.following or self.demo or self._session.revision != self._revision):
            self._task = asyncio.ensure_future(self.poll())

    async def poll(self) -> None:
        async with self._turn:
            self._polled = self._session.clock()
            try:
                problem, is_stopped = await self._poll()
            except Exception as error:
                problem, is_stopped = explain(error), True
            if not self._closed:
                self._report(problem, is_stopped)

    async def turn_on(self, address: Address) -> None:
        """The person has seen the sensor app's reading, and has said that it is theirs (safety rule 8)."""
        book, now = self._session.book, self._session.clock()

        def work() -> None:
            since = now if book.owns_feed() is False else self.choice.since
            # The limit is saved first, so that no failure can leave this account with the feed but without it.
            book.save_preference(PREFERENCE, FeedChoice(True, address, since).stored())
            book.claim_feed()

        await self._session.change(work, _("Turning live readings on"))
        await self.poll()

    async def turn_off(self) -> None:
        off = replace(self.choice, on=False).stored()
        await self._session.change(lambda: self._session.book.save_preference(PREFERENCE, off), _("Saving"))
        await self.poll()

    def close(self) -> None:
        self._closed, self._follower = True, None
        if self._task:
            self._task.cancel()
        self.choice, self.following, self.problem, self.silent_since = FeedChoice(), False, "", None
        self.offers.clear()

    async def _poll(self) -> tuple[str, bool]:
        """Returns the problem, and whether it stops the readings."""
        session = self._session
        if self.demo:
            await self.demo.advance()
            return "", False
        self._revision = session.revision
        self._adopt(*await asyncio.to_thread(_read_choice, session.book))  # another window may have changed it
        if not self.following:
            return _(TAKEN_OVER) if self.choice.on and can_open_sockets() else "", True
        follower = self._follower or await asyncio.to_thread(_new_follower, session.book, self.choice, session.clock)
        self._follower = follower
        poll, added = await asyncio.to_thread(_fetch_and_store, session.book, follower)
        self._show(app=poll.app or self.app)
        if poll.newest and (self.choice.since is None or poll.newest.time >= self.choice.since):
            self._show(last_reading=poll.newest.time)
        if added:
            await session.refresh()
        await self.offers.look(follower, self.app)
        return poll.problem, poll.newest is None or session.clock() - poll.newest.time > FRESH_FOR

    def _adopt(self, choice: FeedChoice, following: bool) -> None:
        if (choice, following) != (self.choice, self.following) and not self._closed:
            self._follower, self._started = None, self._session.clock()
            self.choice, self.following, self.app, self.last_reading = choice, following, "", None
            self.offers.clear()

    def _report(self, problem: str, is_stopped: bool) -> None:
        last = self.last_reading or self._started
        is_silent = self.following and abs(self._session.clock() - last) > FRESH_FOR
        self._show(problem=problem, is_stopped=bool(problem) and is_stopped, silent_since=last if is_silent else None)

    def _show(self, **values: object) -> None:
        """A poll that brings nothing new must not redraw the screen."""
        for name, value in values.items():
            if getattr(self, name) != value:
                setattr(self, name, value)


# These run in a thread, which can outlast a sign-out. They are therefore given nothing that holds the session.


def _read_choice(book: "Logbook") -> tuple[FeedChoice, bool]:
    choice = FeedChoice.from_stored(book.preference(PREFERENCE))
    return choice, choice.on and can_open_sockets() and bool(book.owns_feed())


def _new_follower(book: "Logbook", choice: FeedChoice, clock: "Clock") -> "Follower":
    from glucose_core.live.follower import Follower

    return Follower(choice.address, clock, choice.since, book.last_from_feed())


def _fetch_and_store(book: "Logbook", follower: "Follower") -> tuple["Poll", int]:
    poll = follower.poll()
    added = book.add_from_feed(poll.entries, poll.app) if poll.entries else 0
    follower.confirm(poll)
    return poll, added
