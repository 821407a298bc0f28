"""Follows a sensor app: asks for just enough to find what is new, what came late and what was missed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from glucose_core.entries import Entry
from glucose_core.forecast.result import FRESH_FOR
from glucose_core.i18n import _
from glucose_core.live import connection, replies
from glucose_core.live.address import Address, FeedError
from glucose_core.live.replies import ForeignReplyError, ReadingsReply, Treatment

GLANCE = 12  # readings asked for when nothing is known to be missing
LONGEST_BACKFILL = timedelta(days=14)
LATE_BY = timedelta(hours=24)  # a sensor that was out of range sends up to this much afterwards
OVERLAP = timedelta(minutes=10)
GAP = timedelta(minutes=7.5)
_TREATMENT_PATHS = {replies.XDRIP: "/treatments.json?count=100", replies.JUGGLUCO: "/api/v1/treatments?count=100"}


@dataclass(frozen=True)
class Poll:
    app: str
    newest: Entry | None
    entries: list[Entry]  # empty if nothing is new; otherwise the new readings with their neighbours, oldest first
    problem: str  # why readings are not arriving as they should, in whole sentences


class Follower:
    """No reading from before `since` is passed on. `last_stored` is the newest that an earlier run has stored."""

    def __init__(
        self,
        address: Address,
        clock: Callable[[], datetime],
        since: datetime | None = None,
        last_stored: datetime | None = None,
    ) -> None:
        self.address = address
        self._clock = clock
        self._since = since
        self._backfill_from = last_stored - LATE_BY if last_stored else None
        # Readings are known by time and value, since a clock that is set back gives a time out twice.
        self._seen: set[tuple[datetime, float]] = set()
        self._complete_until: datetime | None = None
        self._misdated: set[tuple[datetime, float]] = set()
        self._caught_up = False
        self._fetched_all = False

    def poll(self) -> Poll:
        """Blocks for a few seconds at most, or raises FeedError. Call `confirm` once the entries are stored."""
        found, problem = self._readings(GLANCE), ""
        start = self._missing_since()
        is_new = any(self._is_new(entry, start) for entry in found.entries)
        self._fetched_all = True
        if found.rows >= GLANCE and (is_new or found.in_future or not self._caught_up):
            count = math.ceil((self._clock() - start) / timedelta(minutes=1)) + len(found.in_future) + GLANCE
            try:
                found = self._readings(count)
            except FeedError:  # the newest readings must not wait for the older ones
                self._fetched_all, problem = False, _("The sensor app did not give its older readings.")
        first_new = next((entry.time for entry in found.entries if self._is_new(entry, start)), None)
        wanted = max(first_new - OVERLAP, self._earliest()) if first_new else None
        entries = [entry for entry in found.entries if entry.time >= wanted] if wanted else []
        newest = found.entries[-1] if found.entries else None
        return Poll(found.app, newest, entries, _problem(found, self._clock()) or problem)

    def confirm(self, poll: Poll) -> None:
        """Until then, the same readings are passed on again."""
        if not self._fetched_all and self._caught_up:
            self._backfill_from = self._missing_since()
        self._caught_up = self._fetched_all and (self._caught_up or poll.newest is not None)
        self._seen.update((entry.time, entry.value) for entry in poll.entries)
        if poll.entries and self._caught_up:
            oldest = max(self._seen)[0] - LATE_BY
            self._seen = {(time, mgdl) for time, mgdl in self._seen if time >= oldest - 2 * OVERLAP}
            times = sorted(time for time, _mgdl in self._seen)
            gaps = (one for one, after in pairwise(times) if after - one > GAP and after >= oldest)
            self._complete_until = next(gaps, times[-1])
            self._misdated = {(time, mgdl) for time, mgdl in self._misdated if time >= oldest - 2 * OVERLAP}

    def treatments(self, app: str) -> list[Treatment]:
        if app not in _TREATMENT_PATHS:
            return []
        try:
            found = replies.parse_treatments(connection.get(self.address, _TREATMENT_PATHS[app]), self._clock())
        except ForeignReplyError:
            raise connection.foreign_reply(self.address) from None
        return [treatment for treatment in found if treatment.time >= self._earliest()]

    def _readings(self, count: int) -> ReadingsReply:
        # `all_data` includes earlier sensors, and `interval` stops Juggluco from thinning a one-minute sensor.
        body = connection.get(self.address, f"/sgv.json?count={count}&all_data=Y&interval=50")
        try:
            found = replies.parse_readings(body, now := self._clock())
        except ForeignReplyError:
            raise connection.foreign_reply(self.address) from None
        # A misdated reading does not become right when the clock reaches its time. One that is only a little ahead
        # is misdated if it was in the past before, since the clock has then been set back.
        self._misdated.update(one for one in found.in_future if one[0] - now > OVERLAP or one in self._seen)
        return replace(found, entries=[one for one in found.entries if (one.time, one.value) not in self._misdated])

    def _is_new(self, entry: Entry, start: datetime) -> bool:
        return entry.time >= start and (entry.time, entry.value) not in self._seen

    def _earliest(self) -> datetime:
        limit = self._clock() - LONGEST_BACKFILL
        return max(limit, self._since or limit)

    def _missing_since(self) -> datetime:
        """From when there may be readings that have not been seen: the first gap, or else the newest reading."""
        earliest, now = self._earliest(), self._clock()
        if not self._caught_up or self._complete_until is None:
            start = self._backfill_from or earliest
        else:
            start = self._complete_until - OVERLAP
        return max(min(start, now - FRESH_FOR), earliest)  # `min`, in case the clock was set back


def _problem(found: ReadingsReply, now: datetime) -> str:
    if found.newest_is_error:
        return _("The sensor reports an error in place of a reading. Open the sensor app to see why.")
    if found.in_future:
        return _("The sensor app has readings dated in the future, which are left out. Check this device's clock.")
    if not found.entries:
        return _("The sensor app answers, but has no readings. Check that its sensor is started.")
    if now - found.entries[-1].time > FRESH_FOR:
        return _(
            "The sensor app's newest reading is over {minutes} minutes old. Check the sensor.",
            minutes=FRESH_FOR.seconds // 60,
        )
    return ""
