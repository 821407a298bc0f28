"""Writes the basal schedule into the log as ordinary rates.

The document keeps every schedule with the moment from which it applied, the zone offsets in force, and how
far the log has been written. What the schedule writes is a function of those and of the person's own basal
rates, so a temporary rate or a suspend that is entered late, or deleted, is handled by recomputing it.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timezone
from itertools import islice, pairwise
from typing import Any

from glucose_core.entries import LONGEST_SPAN_MIN
from glucose_core.schedule import BasalSchedule
from glucose_core.store.database.transaction import UNSCHEDULED_BASAL, SealedTransaction, is_unscheduled_basal
from glucose_core.store.entries.records import (
    DAY_US,
    LAST_DAY,
    MINUTE_US,
    SCHEDULED,
    SECOND_US,
    TYPED,
    Record,
    day_of,
    micros,
    moment,
    offset_s,
    start_of,
)
from glucose_core.store.entries.tombstones import Tombstones

_LONGEST_SPAN_US = LONGEST_SPAN_MIN * MINUTE_US
_ZONE_STEP_US = 15 * MINUTE_US  # clocks change on a quarter hour


@dataclass
class ScheduleHistory:
    schedules: list[tuple[int, Any]]  # (since in µs, the rates or None)
    offsets: list[tuple[int, int]]  # (since in µs, seconds east of UTC)
    until_us: int

    def at(self, time_us: int) -> tuple[BasalSchedule | None, int]:
        rates = next((rates for since, rates in reversed(self.schedules) if since <= time_us), None)
        offset = next((offset for since, offset in reversed(self.offsets) if since <= time_us), 0)
        return BasalSchedule(rates) if rates else None, offset

    def next_start(self, after_us: int) -> float:
        """When a schedule next begins where there was none. Changing a running schedule is not a start."""
        steps = pairwise([(0, None), *self.schedules])
        return next((since for (_, old), (since, new) in steps if new and not old and since > after_us), math.inf)


def current_schedule(transaction: SealedTransaction) -> BasalSchedule | None:
    history = _history(transaction)
    return history.at(history.until_us)[0]


def written_until(transaction: SealedTransaction) -> datetime:
    history = _history(transaction)
    return moment(history.until_us, history.at(history.until_us)[1])


def covered_by_own_schedule(transaction: SealedTransaction) -> Callable[[int], bool]:
    """Tells whether the schedule has written the rates of a moment. A day that a rebuild lost does not count."""
    history, days = _history(transaction), set(transaction.index.days(["basal_rate"]))
    return lambda time_us: time_us <= history.until_us and day_of(time_us) in days and bool(history.at(time_us)[0])


def set_schedule(transaction: SealedTransaction, schedule: BasalSchedule | None, now: datetime) -> None:
    follow(transaction, now)
    history, now_us = _history(transaction), micros(now)
    ahead_us = max(history.until_us, now_us)  # ahead of now only if the clock has been set back
    history = ScheduleHistory(
        [*(one for one in history.schedules if one[0] < now_us), (now_us, schedule and schedule.rates)],
        [*(one for one in history.offsets if one[0] < now_us), (now_us, offset_s(now))],
        now_us,
    )
    transaction.save_document("schedule", asdict(history))
    _rewrite(transaction, history, now_us, ahead_us)


def cancel_schedule(transaction: SealedTransaction, since_us: int) -> None:
    """Make the log as it would be if the schedule that was set at that moment had never been set."""
    history = _history(transaction)
    history.schedules = [one for one in history.schedules if one[0] != since_us]
    transaction.save_document("schedule", asdict(history))
    _rewrite(transaction, history, since_us, max(history.until_us, since_us))


def is_due(transaction: SealedTransaction, now: datetime) -> bool:
    history = _history(transaction)
    start_us = _advance(history, now)
    return any(_scheduled_rates(transaction, history, start_us, history.until_us))


def follow(transaction: SealedTransaction, now: datetime) -> int:
    history = _history(transaction)
    start_us = _advance(history, now)
    transaction.save_document("schedule", asdict(history))
    return _rewrite(transaction, history, start_us, history.until_us)


def reconcile(transaction: SealedTransaction) -> bool:
    """Recompute the scheduled rates around unscheduled ones that this transaction added or removed.

    Returns False if there were none.
    """
    changes_us, transaction.basal_changes_us = transaction.basal_changes_us, []
    if not changes_us or not (history := _history(transaction)).schedules:
        return False
    next_own_day = next(transaction.index.days([UNSCHEDULED_BASAL], day_of(max(changes_us)) + 1), LAST_DAY)
    start_us = max(min(changes_us) - _LONGEST_SPAN_US, history.schedules[0][0])
    _rewrite(transaction, history, start_us, min(history.until_us, start_of(next_own_day + 1)))
    return True


def _history(transaction: SealedTransaction) -> ScheduleHistory:
    return ScheduleHistory(**transaction.document("schedule"))


def _advance(history: ScheduleHistory, now: datetime) -> int:
    """Move the history on to now, noting changes of the clock. Returns the first moment that is new."""
    start_us, now_us = history.until_us + 1, micros(now)
    schedule, offset = history.at(history.until_us)
    if schedule is None or now_us < start_us:
        return start_us
    # A fixed offset that agrees with this device's zone stands for that zone, with its daylight saving.
    is_local = isinstance(now.tzinfo, timezone) and now.utcoffset() == now.astimezone().utcoffset()
    for time_us in range(start_us + -start_us % _ZONE_STEP_US, now_us + 1, _ZONE_STEP_US):
        if (found := offset_s(moment(time_us, 0).astimezone(None if is_local else now.tzinfo))) != offset:
            offset = found
            history.offsets.append((time_us, offset))
    history.until_us = now_us
    return start_us


def _rewrite(transaction: SealedTransaction, history: ScheduleHistory, start_us: int, end_us: int) -> int:
    wanted = {
        record.event: record
        for record in _scheduled_rates(transaction, history, start_us, min(end_us, history.until_us))
    }
    written = [record for record in transaction.between(start_us, end_us, ["basal_rate"]) if record.source == SCHEDULED]
    transaction.remove([record.id for record in written if wanted.pop(record.event, None) is None])
    missing = Tombstones.of(transaction).survivors(list(wanted.values())) if wanted else []
    transaction.put(transaction.with_new_ids(missing))
    return len(missing)


def _scheduled_rates(
    transaction: SealedTransaction, history: ScheduleHistory, start_us: int, end_us: int
) -> Iterator[Record]:
    if start_us > end_us:
        return
    earlier_day = list(
        islice(transaction.index.days([UNSCHEDULED_BASAL], last=day_of(start_us) - 1, backwards=True), 1)
    )
    days = [
        *earlier_day,
        *transaction.index.days([UNSCHEDULED_BASAL], day_of(start_us), day_of(end_us + _LONGEST_SPAN_US)),
    ]
    own = [record for day in days for record in transaction.day(day) if is_unscheduled_basal(record)]
    starts_us = [record.time_us for record in own]
    ends_us = [
        _holds_until(record, after, history) for record, after in zip(own, [*starts_us[1:], math.inf], strict=False)
    ]
    resumptions = {int(end) for record, end in zip(own, ends_us, strict=True) if record.minutes}
    changes = set(_changes(history, start_us, end_us))
    for time_us in sorted(changes | {time for time in resumptions if start_us <= time <= end_us}):
        last = bisect_right(starts_us, time_us) - 1
        if last >= 0 and (time_us < ends_us[last] or (time_us not in changes and time_us != ends_us[last])):
            continue
        schedule, offset = history.at(time_us)
        if schedule:
            rate = schedule.rate_at((time_us + offset * SECOND_US) % DAY_US / MINUTE_US)
            yield Record(time_us, 0, offset, "basal_rate", rate, source=SCHEDULED)


def _holds_until(own: Record, next_own_us: float, history: ScheduleHistory) -> float:
    """Until when a typed or imported rate overrides the schedule."""
    if own.minutes:
        return own.time_us + round(own.minutes * MINUTE_US)
    # A typed suspend lasts until it is ended, or a schedule is started. A file may simply stop in the middle of one.
    if own.value == 0 and (own.source == TYPED or next_own_us - own.time_us <= _LONGEST_SPAN_US):
        return history.next_start(own.time_us)
    return own.time_us + 1


def _changes(history: ScheduleHistory, start_us: int, end_us: int) -> Iterator[int]:
    """The moments at which a schedule begins, the clock changes, or the time of day brings the next rate."""
    edges: Sequence[int] = sorted({since for since, _ in (*history.schedules, *history.offsets)} | {end_us + 1})
    for since_us, next_us in pairwise(edges):
        first_us, last_us = max(since_us, start_us), min(next_us - 1, end_us)
        schedule, offset = history.at(since_us) if first_us <= last_us else (None, 0)
        if schedule is None:
            continue
        if since_us == first_us:
            yield since_us
        for midnight_us in range(first_us - (first_us + offset * SECOND_US) % DAY_US, last_us + 1, DAY_US):
            times = (midnight_us + minute * MINUTE_US for minute, _ in schedule.rates)
            yield from (time for time in times if first_us <= time <= last_us)
