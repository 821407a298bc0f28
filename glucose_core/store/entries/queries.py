"""Reading entries. Each query opens only the days that it needs."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime

from glucose_core.entries import Entry
from glucose_core.store.database.transaction import STANDING_BASAL, SealedTransaction, is_standing_basal
from glucose_core.store.entries.records import LAST_DAY, Record, Shown, day_of, micros, moment, record_of, start_of
from glucose_core.store.entries.same_event import (
    DOSE_WINDOW_US,
    WIDEST_WINDOW_US,
    is_dose,
    question_window_us,
    repeats_of,
)

_EARLIEST_US = start_of(0)
_LATEST_US = start_of(LAST_DAY)


def entries(
    transaction: SealedTransaction, start: datetime | None, end: datetime | None, kinds: Collection[str]
) -> list[Entry]:
    records = transaction.between(
        micros(start) if start else _EARLIEST_US, micros(end) - 1 if end else _LATEST_US, kinds
    )
    return [record.entry() for record in records if record.kind in kinds]


def page(transaction: SealedTransaction, before: datetime | None, limit: int, kinds: Collection[str]) -> list[Entry]:
    found: list[Record] = []
    for record in (one for one in _newest_first(transaction, kinds, before) if one.kind in kinds):
        if len(found) >= limit and (not found or record.time_us != found[-1].time_us):
            break
        found.append(record)
    return [record.entry() for record in found]


def _newest_first(transaction: SealedTransaction, labels: Collection[str], before: datetime | None) -> Iterator[Record]:
    """All records of the days that have any of `labels`."""
    last_us = micros(before) - 1 if before else _LATEST_US
    for day in transaction.index.days(labels, last=day_of(last_us), backwards=True):
        yield from (one for one in reversed(transaction.day(day)) if one.time_us <= last_us)


def standing_basal(transaction: SealedTransaction, before: datetime) -> Entry | None:
    return next(
        (one.entry() for one in _newest_first(transaction, [STANDING_BASAL], before) if is_standing_basal(one)), None
    )


def span(transaction: SealedTransaction) -> tuple[datetime, datetime] | None:
    first = next(transaction.index.days(), None)
    if first is None:
        return None
    last = next(transaction.index.days(backwards=True))
    return transaction.day(first)[0].entry().time, transaction.day(last)[-1].entry().time


def doses_around(transaction: SealedTransaction, records: Iterable[Record]) -> list[Record]:
    """The stored doses of every day that is within a matching window of any of the records."""
    near = {day_of(record.time_us + side * WIDEST_WINDOW_US) for record in records for side in (-1, 1)}
    days = transaction.index.days(DOSE_WINDOW_US, min(near), max(near)) if near else ()
    return [record for day in days if day in near for record in transaction.day(day) if is_dose(record)]


def same_doses(transaction: SealedTransaction, entry: Entry) -> list[Entry]:
    typed = record_of(entry)
    if not is_dose(typed) or not typed.value:
        return []
    around = doses_around(transaction, [typed])
    # Further away only the nearest is named, since a loop gives many equal boluses.
    repeated = repeats_of(typed, around) or repeats_of(typed, around, question_window_us(typed))[:1]
    parts = (part for dose in repeated for part in dose.parts)
    return [part.entry() for part in {part.id: part for part in parts}.values()]


def shown(transaction: SealedTransaction, ids: Iterable[int]) -> dict[int, Shown]:
    return {
        record.id: Shown(record.shown[0], moment(record.shown[1], record.offset_s), *record.shown[2:])
        for record in transaction.find(ids)
        if record.shown
    }
