"""Imports: many entries added as one batch, which can be undone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import scheduling
from glucose_core.store.entries.records import DAY_US, Record, day_of, micros, moment, offset_s
from glucose_core.store.entries.tombstones import never_deleted
from glucose_core.store.progress import Progress
from glucose_core.store.transfer.matching import unmatched

_ZONES_APART_US = 26 * DAY_US // 24  # from UTC−12 to UTC+14


@dataclass(frozen=True)
class Preview:
    """Of a file's entries: how many are new, already there, and deleted here before."""

    new: int
    known: int
    deleted: int


@dataclass(frozen=True)
class Import:
    id: int
    label: str
    time: datetime
    count: int


@dataclass(frozen=True)
class Incoming:
    """The records of a file or a backup."""

    records: Sequence[Record]
    local_times: bool = False  # the file gave no zone
    own_tombstones: Sequence[bytes] = ()  # a backup's own tombstones, which cannot be about the records that it holds


def preview(transaction: SealedTransaction, incoming: Incoming) -> Preview:
    absent = _absent(transaction, incoming)
    new = _never_deleted(transaction, incoming, absent)
    return Preview(len(new), len(incoming.records) - len(absent), len(absent) - len(new))


def commit(
    transaction: SealedTransaction,
    incoming: Incoming,
    label: str,
    now: datetime,
    *,
    revive: bool = False,
    progress: Progress | None = None,
) -> Import:
    def new_of(some: Incoming) -> list[Record]:
        absent = _absent(transaction, some)
        return absent if revive else _never_deleted(transaction, some, absent)

    if progress:
        progress(0.0)
    new = new_of(incoming)
    if not new:
        return Import(0, label, now, 0)
    batch = transaction.next_serial()
    transaction.put(transaction.with_new_ids(new, batch), progress)
    # A rate may have been there only because the schedule wrote it, and the new rates make the schedule withdraw.
    rates = replace(incoming, records=[record for record in incoming.records if record.kind == "basal_rate"])
    while scheduling.reconcile(transaction) and (withdrawn := new_of(rates)):
        transaction.put(transaction.with_new_ids(withdrawn, batch))
        new += withdrawn
    days = {day_of(record.time_us) for record in new}
    summary = {
        "id": batch,
        "label": label,
        "time": (micros(now), offset_s(now)),
        "count": len(new),
        "days": (min(days), max(days)),
    }
    transaction.save_document("imports", [summary, *transaction.document("imports")])
    return Import(batch, label, now, len(new))


def history(transaction: SealedTransaction) -> list[Import]:
    return [
        Import(one["id"], one["label"], moment(*one["time"]), one["count"]) for one in transaction.document("imports")
    ]


def undo(transaction: SealedTransaction, batch: int) -> int:
    """Leaves no tombstones, so the same file can be imported again."""
    summary = transaction.document("imports")
    removed = []
    for one in summary:
        if one["id"] == batch:
            removed = transaction.remove_where(
                transaction.index.days(None, *one["days"]), lambda record: record.batch == batch
            )
            transaction.save_document("imports", [other for other in summary if other is not one])
    return len(removed)


def _absent(transaction: SealedTransaction, incoming: Incoming) -> list[Record]:
    if not incoming.records:
        return []
    times = [record.time_us for record in incoming.records]
    kinds = {record.kind for record in incoming.records}
    stored = transaction.between(min(times) - _ZONES_APART_US, max(times) + _ZONES_APART_US, kinds)
    return unmatched(incoming.records, stored, local_times=incoming.local_times)


def _never_deleted(transaction: SealedTransaction, incoming: Incoming, absent: list[Record]) -> list[Record]:
    return never_deleted(transaction, absent, local_times=incoming.local_times, own_tombstones=incoming.own_tombstones)
