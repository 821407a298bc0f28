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
from glucose_core.store.entries.same_event import dual_waves, is_dose, repeats_of, single_doses, window_us
from glucose_core.store.entries.tombstones import (
    FURTHEST_REACH_US,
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
    neighbours: Sequence[Record] = field(default=(), repr=False)  # the doses around them that stayed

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
    records, corrections, mistimed = [], [], set()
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
        form = old.as_former(moved_far=abs(records[index].time_us - old.time_us) > window_us(old))
        if form.mistimed:
            mistimed.add(old.id)
        records[index] = records[index].with_former([*old.former, form])
    records = transaction.with_new_ids(records)
    transaction.put(records)
    _bury(transaction, replaced, ignoring={records[index].id for index in corrections}, mistimed=mistimed)
    return [record.id for record in records]


def delete(transaction: SealedTransaction, ids: Iterable[int]) -> Deleted:
    removed = transaction.remove(ids)
    neighbours = queries.doses_around(transaction, filter(is_dose, removed))
    return Deleted(tuple(removed), _bury(transaction, removed), neighbours)


def undo(transaction: SealedTransaction, deleted: Deleted) -> None:
    present = {record.id for record in transaction.find(record.id for record in deleted.records)}
    missing = [record for record in deleted.records if record.id not in present]
    remove_tombstones(transaction, chain.from_iterable(deleted.tombstones[record.id] for record in missing))
    transaction.put(_not_entered_again(transaction, missing, deleted.neighbours))
    transaction.basal_changes_us += (record.time_us for record in missing if record.source == SCHEDULED)


def remember_shown(transaction: SealedTransaction, entry_id: int, horizon_min: int, point: Point) -> None:
    shown = [int(horizon_min), micros(point.time), float(point.mgdl), float(point.low), float(point.high)]
    transaction.put([record._replace(shown=shown) for record in transaction.find([entry_id])])


def _not_entered_again(
    transaction: SealedTransaction, missing: Sequence[Record], neighbours: Sequence[Record]
) -> list[Record]:
    """Those of the deleted records for which no dose has been entered since. Each new dose stands for one."""
    known = {record.event for record in neighbours}
    since = [
        record
        for record in queries.doses_around(transaction, filter(is_dose, missing))
        if not any(form.event in known and form.value == record.value for form in (record, *record.former))
    ]
    left = {record.id: record for record in missing}
    for dose in (*dual_waves(missing), *single_doses(missing)) if since else ():
        is_typed = dose.whole.source == TYPED
        again = next((one for one in repeats_of(dose.whole, since) if is_typed or one.whole.source == TYPED), None)
        if again and all(part.id in left for part in dose.parts):
            for part in dose.parts:
                del left[part.id]
            since = [record for record in since if record not in again.parts]
            reported_us = dose.whole.reported_us if is_typed else dose.whole.time_us
            unreported = (part for part in again.parts if part.source == TYPED and part.reported_us is None)
            transaction.put([part.noting(reported_us=reported_us) for part in unreported])
    return list(left.values())


def _bury(
    transaction: SealedTransaction,
    removed: Sequence[Record],
    ignoring: Collection[int] = (),
    mistimed: Collection[int] = (),
) -> dict[int, list[bytes]]:
    """Leave tombstones for records that were just removed, and return them by id."""
    key = tombstone_keys(transaction)[0]
    doses = [record for record in removed if is_dose(record)]
    remaining = [record for record in queries.doses_around(transaction, doses) if record.id not in ignoring]
    left = {
        record.id: tombstones_for(key, record, Origin.MISTIMED if record.id in mistimed else _origin(record, remaining))
        for record in removed
    }
    for dose in doses:
        reported = dose._replace(time_us=dose.reported_us or dose.time_us)
        if (apart_us := abs(reported.time_us - dose.time_us)) > window_us(dose) or apart_us >= FURTHEST_REACH_US:
            left[dose.id] += tombstones_for(key, reported, Origin.ENTRY)
    for wave in dual_waves([*remaining, *doses]):
        if lost := next((part for part in wave.parts if part.id in left and part.id not in mistimed), None):
            left[lost.id] += tombstones_for(key, wave.whole, Origin.DUAL_WAVE)
    add_tombstones(transaction, chain.from_iterable(left.values()))
    return left


def _origin(removed: Record, remaining: Sequence[Record]) -> Origin:
    if removed.source != TYPED or not is_dose(removed):
        return Origin.ENTRY
    is_duplicate = removed.reported_us is None and repeats_of(removed, remaining)
    return Origin.DUPLICATE if is_duplicate else Origin.TYPED_DOSE
