"""Doses and carbs that the sensor app has and the log lacks. None is stored without a tap (safety rule 7)."""

import asyncio
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

from app.shared import formatting
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from glucose_core.entries import Entry
from glucose_core.i18n import _
from glucose_core.live.address import FeedError
from glucose_core.live.replies import Treatment

if TYPE_CHECKING:
    from app.shell.session import Session
    from glucose_core.live.follower import Follower
    from glucose_core.logbook import Logbook

ASK_EVERY = timedelta(seconds=30)
OFFERED_FOR = timedelta(hours=24)
SAME_MOMENT = timedelta(minutes=10)
CORRECTED_WITHIN = timedelta(minutes=45)
INSULIN = ("bolus", "basal_dose")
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

    @property
    def by_urgency(self) -> list[Treatment]:
        """Insulin comes first, since a forecast without it can hide a low."""
        return sorted(self.open, key=lambda one: one.kinds[0] not in INSULIN)

    @property
    def has_insulin(self) -> bool:
        return any(one.kinds[0] in INSULIN for one in self.open)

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
        if treatment not in self.open:
            return
        sent, replacing = self._treatments, []
        if old := await asyncio.to_thread(_earlier_form, session.book, entry, sent, session.clock()):
            logged = _(
                "{entry} is already logged at {time}.",
                entry=formatting.describe(old, session.settings),
                time=formatting.moment(old.time, session.clock(), session.settings),
            )
            if await session.prompts.ask(_("Replace the earlier entry?"), logged, _("Replace it"), _("Keep it")):
                replacing = [old]
            elif not await session.prompts.ask(_("Log both?"), logged, _("Yes, save"), _("Go back")):
                return
        if not await confirm_if_implausible(session, [entry], replacing):
            return
        add = partial(
            session.book.add_from_feed,
            among=[one.entry(kind) for one in sent if kind in one.kinds],
            kind_unknown=_of_unknown_kind(sent),
            replacing=[one.id for one in replacing if one.id is not None],
        )
        await session.change(partial(add, [entry], self._app))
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
    entries = [one.entry(kind) for one in dict.fromkeys(treatments) for kind in one.kinds]
    new = set(book.new_from_feed(entries, kind_unknown=_of_unknown_kind(treatments)))
    ignored = book.preference(IGNORED) or ()
    return tuple(
        one
        for one in dict.fromkeys(reversed(treatments))
        if key_of(one) not in ignored and all(one.entry(kind) in new for kind in one.kinds)
    )


def _of_unknown_kind(treatments: list[Treatment]) -> set[Entry]:
    return {one.entry(kind) for one in treatments if len(one.kinds) > 1 for kind in one.kinds}


def _earlier_form(book: "Logbook", offered: Entry, sent: list[Treatment], now: datetime) -> Entry | None:
    """The logged dose that the offer may be a correction of: one near it or like it that the sensor app lacks."""
    kinds = INSULIN if offered.kind in INSULIN else (offered.kind,)
    stored = [one for one in book.entries(now - OFFERED_FOR, None, kinds) if one.value]
    accepted = book.sources(one.id for one in stored if one.id is not None)

    def may_be(old: Entry) -> bool:
        apart = abs(old.time - offered.time)
        slack = timedelta() if old.id in accepted else SAME_MOMENT
        if any(old.kind in one.kinds and old.value == one.value and abs(old.time - one.time) <= slack for one in sent):
            return False
        if old.id in accepted:
            return apart <= CORRECTED_WITHIN or old.value == offered.value
        return old.kind == offered.kind != "carbs" and apart <= SAME_MOMENT  # it may have been entered in both apps

    return min(filter(may_be, stored), key=lambda old: abs(old.time - offered.time), default=None)
