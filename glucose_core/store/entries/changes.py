"""Changes that a person makes by hand, and what each must leave behind."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from glucose_core.entries import Entry
from glucose_core.forecast.result import Point
from glucose_core.store.database.transaction import Ledger
from glucose_core.store.entries.records import SCHEDULED, Record, micros, record_of
from glucose_core.store.entries.tombstones import forget_deleted, remember_deleted
from glucose_core.store.errors import SaveError


@dataclass(frozen=True)
class Deleted:
    """What an undo needs. It is kept in memory only."""

    records: tuple[Record, ...] = field(repr=False)

    def __len__(self) -> int:
        return len(self.records)


def add(ledger: Ledger, entries: Iterable[Entry]) -> list[int]:
    records = ledger.numbered(map(record_of, entries))
    ledger.put(records)
    return [record.id for record in records]


def edit(ledger: Ledger, old_ids: Collection[int], entries: Iterable[Entry]) -> list[int]:
    """An entry that still says the same keeps its origin and the forecast shown with it."""
    replaced = ledger.remove(old_ids)
    if len(replaced) < len(set(old_ids)):
        raise SaveError("This entry has been changed or deleted in another window, so nothing was saved.")
    records = []
    for record in map(record_of, entries):
        same = next((old for old in replaced if old.fact == record.fact and old.source != SCHEDULED), None)
        if same:
            replaced.remove(same)
        records.append(same._replace(note=record.note, offset_s=record.offset_s) if same else record)
    remember_deleted(ledger, replaced)
    records = ledger.numbered(records)
    ledger.put(records)
    return [record.id for record in records]


def delete(ledger: Ledger, ids: Iterable[int]) -> Deleted:
    removed = ledger.remove(ids)
    remember_deleted(ledger, removed)
    return Deleted(tuple(removed))


def undo(ledger: Ledger, deleted: Deleted) -> None:
    present = {record.id for record in ledger.find(record.id for record in deleted.records)}
    missing = [record for record in deleted.records if record.id not in present]
    forget_deleted(ledger, missing)
    ledger.put(missing)
    ledger.basal_changes_us += (record.time_us for record in missing if record.source == SCHEDULED)


def remember_shown(ledger: Ledger, entry_id: int, horizon_min: int, point: Point) -> None:
    shown = [int(horizon_min), micros(point.time), float(point.mgdl), float(point.low), float(point.high)]
    ledger.put([record._replace(shown=shown) for record in ledger.find([entry_id])])
