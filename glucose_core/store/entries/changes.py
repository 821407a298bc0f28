"""Adding, editing and deleting entries by hand, with the tombstones that this leaves."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from glucose_core.entries import Entry
from glucose_core.forecast.result import Point
from glucose_core.i18n import _
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import queries
from glucose_core.store.entries.records import SCHEDULED, TYPED, Record, micros, record_of
from glucose_core.store.entries.same_event import dual_waves, is_dose, repeats_of
from glucose_core.store.entries.tombstones import (
    Origin,
    add_tombstones,
    remove_tombstones,
    tombstone_keys,
    tombstones_for,
)
from glucose_core.store.errors import SaveError


@dataclass(frozen=True)
class Deleted:
    """What an undo needs. It is kept in memory only."""

    records: tuple[Record, ...] = field(repr=False)
    tombstones: Mapping[int, Sequence[bytes]] = field(repr=False)  # by the record's id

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
        raise SaveError(_("This entry has been changed or deleted in another window, so nothing was saved."))
    records, corrections = [], []
    for index, record in enumerate(map(record_of, entries)):
        same = next((old for old in replaced if old.event == record.event and old.source != SCHEDULED), None)
        if same:
            replaced.remove(same)
        elif is_dose(record):
            corrections.append(index)
        records.append(same._replace(note=record.note, offset_s=record.offset_s) if same else record)
    for old in [record for record in replaced if is_dose(record)] if corrections else ():
        index = min(corrections, key=lambda one: (records[one].kind != old.kind, bool(records[one].former)))
        if old.source == TYPED and not old.provenance and repeats_of(old, [records[index]]):
            replaced.remove(old)  # only its time was adjusted, and a tombstone could hold back a second dose
        records[index] = records[index].correcting(old)
    records = transaction.with_new_ids(records)
    transaction.put(records)
    _bury(transaction, replaced, ignoring={records[index].id for index in corrections})
    return [record.id for record in records]


def delete(transaction: SealedTransaction, ids: Iterable[int]) -> Deleted:
    removed = transaction.remove(ids)
    return Deleted(tuple(removed), _bury(transaction, removed))


def undo(transaction: SealedTransaction, deleted: Deleted) -> None:
    present = {record.id for record in transaction.find(record.id for record in deleted.records)}
    missing = [record for record in deleted.records if record.id not in present]
    remove_tombstones(transaction, chain.from_iterable(deleted.tombstones[record.id] for record in missing))
    transaction.put(missing)
    transaction.basal_changes_us += (record.time_us for record in missing if record.source == SCHEDULED)


def remember_shown(transaction: SealedTransaction, entry_id: int, horizon_min: int, point: Point) -> None:
    shown = [int(horizon_min), micros(point.time), float(point.mgdl), float(point.low), float(point.high)]
    transaction.put([record._replace(shown=shown) for record in transaction.find([entry_id])])


def _bury(
    transaction: SealedTransaction, removed: Sequence[Record], ignoring: Collection[int] = ()
) -> dict[int, list[bytes]]:
    """Leave tombstones for records that were just removed, and return them by id."""
    key = tombstone_keys(transaction)[0]
    doses = [record for record in removed if is_dose(record)]
    remaining = [record for record in queries.doses_around(transaction, doses) if record.id not in ignoring]
    left = {record.id: tombstones_for(key, record, _origin(record, remaining)) for record in removed}
    for wave in dual_waves([*remaining, *doses]):
        if lost := next((part for part in wave.parts if part.id in left), None):
            left[lost.id] += tombstones_for(key, wave.whole, Origin.DUAL_WAVE)
    add_tombstones(transaction, chain.from_iterable(left.values()))
    return left


def _origin(removed: Record, remaining: Sequence[Record]) -> Origin:
    if removed.source != TYPED or not is_dose(removed):
        return Origin.ENTRY
    is_duplicate = removed.reported_us is None and repeats_of(removed, remaining)
    return Origin.DUPLICATE if is_duplicate else Origin.TYPED_DOSE
