"""Adding, editing and deleting entries by hand, with the tombstones that this leaves."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from glucose_core.entries import Entry
from glucose_core.forecast.result import Point
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import SCHEDULED, Record, micros, record_of
from glucose_core.store.entries.tombstones import add_tombstones, remove_tombstones
from glucose_core.store.errors import SaveError


@dataclass(frozen=True)
class Deleted:
    """What an undo needs. It is kept in memory only."""

    records: tuple[Record, ...] = field(repr=False)

    def __len__(self) -> int:
        return len(self.records)


def add(transaction: SealedTransaction, entries: Iterable[Entry]) -> list[int]:
    records = transaction.with_new_ids(map(record_of, entries))
    transaction.put(records)
    return [record.id for record in records]


def edit(transaction: SealedTransaction, old_ids: Collection[int], entries: Iterable[Entry]) -> list[int]:
    """An entry that still says the same keeps its origin and the forecast shown with it."""
    replaced = transaction.remove(old_ids)
    if len(replaced) < len(set(old_ids)):
        raise SaveError("This entry has been changed or deleted in another window, so nothing was saved.")
    records = []
    for record in map(record_of, entries):
        same = next((old for old in replaced if old.event == record.event and old.source != SCHEDULED), None)
        if same:
            replaced.remove(same)
        records.append(same._replace(note=record.note, offset_s=record.offset_s) if same else record)
    add_tombstones(transaction, replaced)
    records = transaction.with_new_ids(records)
    transaction.put(records)
    return [record.id for record in records]


def delete(transaction: SealedTransaction, ids: Iterable[int]) -> Deleted:
    removed = transaction.remove(ids)
    add_tombstones(transaction, removed)
    return Deleted(tuple(removed))


def undo(transaction: SealedTransaction, deleted: Deleted) -> None:
    present = {record.id for record in transaction.find(record.id for record in deleted.records)}
    missing = [record for record in deleted.records if record.id not in present]
    remove_tombstones(transaction, missing)
    transaction.put(missing)
    transaction.basal_changes_us += (record.time_us for record in missing if record.source == SCHEDULED)


def remember_shown(transaction: SealedTransaction, entry_id: int, horizon_min: int, point: Point) -> None:
    shown = [int(horizon_min), micros(point.time), float(point.mgdl), float(point.low), float(point.high)]
    transaction.put([record._replace(shown=shown) for record in transaction.find([entry_id])])
