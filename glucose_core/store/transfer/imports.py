"""Imports: many entries added as one batch, which can be undone."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from glucose_core.progress import Progress
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import scheduling
from glucose_core.store.entries.records import DAY_US, TYPED, Record, day_of, micros, moment, offset_s
from glucose_core.store.entries.same_event import Span, is_dose
from glucose_core.store.entries.tombstones import Origin, Tombstones, tombstone_keys, tombstones_for
from glucose_core.store.transfer.corrections import disproved_forms, matching_forms
from glucose_core.store.transfer.matching import Matching, match
from glucose_core.store.transfer.near_matches import NearMatch, near_matches

_ZONES_APART_US = 26 * DAY_US // 24  # from UTC−12 to UTC+14


@dataclass(frozen=True)
class Preview:
    """Of a file's entries: how many are new, already there, and deleted or corrected here before."""

    new: int
    known: int
    deleted: int
    replaced: int = 0  # stored entries that would go, when the file replaces earlier imports
    near_matches: tuple[NearMatch, ...] = field(default=(), compare=False)  # they are among the new ones

    def counting_once(self) -> "Preview":
        """As it is if each near match is one dose."""
        count = len({id(incoming) for near in self.near_matches for incoming, _ in near.pairs})
        return replace(self, new=self.new - count, known=self.known + count)


@dataclass(frozen=True)
class Import:
    id: int
    label: str
    time: datetime
    count: int


@dataclass(frozen=True)
class Incoming:
    """The records of a file, a backup or the live feed."""

    records: Sequence[Record]
    local_times: bool = False  # the file gave no zone
    own_tombstones: Sequence[bytes] = ()  # a backup's own tombstones, which cannot be about the records that it holds
    revive: bool = False  # entries that were deleted here come back
    same_typist: bool = True  # False for a backup under another name
    count_once: bool = False  # near matches are taken for one dose


@dataclass(frozen=True)
class ImportDiff:
    incoming: Incoming
    matching: Matching
    new: list[Record]

    @property
    def preview(self) -> Preview:
        absent = len(self.matching.absent)
        near = tuple(near_matches(self.new, self.matching.unclaimed))
        return Preview(len(self.new), len(self.incoming.records) - absent, absent - len(self.new), near_matches=near)


def compare(transaction: SealedTransaction, incoming: Incoming, ignoring: Collection[int] = ()) -> ImportDiff:
    """Find what is new. Stored records whose ids are in `ignoring` count as gone."""
    records, local_times = incoming.records, incoming.local_times
    if not records:
        return ImportDiff(incoming, Matching([], []), [])
    span = Span.of(records)
    stored = stored_around(transaction, span, {record.kind for record in records})
    stored = (record for record in stored if record.id not in ignoring)
    matching = match(records, stored, local_times=local_times, span=span, same_typist=incoming.same_typist)
    new = matching.absent
    disproved = disproved_forms(records, matching) if new else []
    if new and not incoming.revive:
        void = [*incoming.own_tombstones]
        for key in tombstone_keys(transaction) if disproved else ():
            void += (one for form in disproved for one in tombstones_for(key, form, Origin.TYPED_DOSE))
        new = Tombstones.of(transaction, void).survivors(new, among=records, local_times=local_times)
    if former := [form for record in matching.unclaimed for form in record.former if form not in disproved]:
        corrected = matching_forms(matching.absent, former, local_times=local_times, span=span)
        new = [record for record in new if id(record) not in corrected]
    near = (one for one in near_matches(new, matching.unclaimed) if one.is_settled or incoming.count_once)
    if pairs := [pair for one in near for pair in one.pairs]:
        matching.claim(pairs)
        known = {id(record) for record, _ in pairs}
        new = [record for record in new if id(record) not in known]
    return ImportDiff(incoming, matching, new)


def stored_around(transaction: SealedTransaction, span: Span, kinds: Collection[str] | None = None) -> Iterable[Record]:
    """The stored records that could be in a file of that span, whichever zone it was read in."""
    return transaction.between(span.first.time_us - _ZONES_APART_US, span.last.time_us + _ZONES_APART_US, kinds)


def commit(
    transaction: SealedTransaction,
    comparison: ImportDiff,
    label: str,
    now: datetime,
    progress: Progress | None = None,
    undo_data: Mapping[str, Any] | None = None,
) -> Import:
    """An import that changes nothing is not listed. `undo_data` describes a restore's other changes."""
    new, incoming = list(comparison.new), comparison.incoming
    batch = transaction.next_serial() if new or undo_data else 0
    shared = _note_matches(transaction, comparison.matching, batch)
    if not batch:
        return Import(0, label, now, 0)
    transaction.put(transaction.with_new_ids(new, batch), progress)
    # A rate may have been there only because the schedule wrote it, and the new rates make the schedule withdraw.
    rates = replace(incoming, records=[record for record in incoming.records if record.kind == "basal_rate"])
    while scheduling.reconcile(transaction) and (withdrawn := compare(transaction, rates).new):
        transaction.put(transaction.with_new_ids(withdrawn, batch))
        new += withdrawn
    days = {day_of(record.time_us) for record in (*new, *shared)} or {0}
    summary = {
        "id": batch,
        "label": label,
        "time": (micros(now), offset_s(now)),
        "count": len(new),
        "days": (min(days), max(days)),
        **({"undo": undo_data} if undo_data else {}),
    }
    transaction.save_document("imports", [summary, *transaction.document("imports")])
    return Import(batch, label, now, len(new))


def history(transaction: SealedTransaction) -> list[Import]:
    return [
        Import(one["id"], one["label"], moment(*one["time"]), one["count"]) for one in transaction.document("imports")
    ]


def undo(transaction: SealedTransaction, batch: int) -> tuple[int, Mapping[str, Any]]:
    """Returns how many entries went, and the `undo_data`. It leaves no tombstones, so the file can come again."""
    summaries = transaction.document("imports")
    summary = next((one for one in summaries if one["id"] == batch), None)
    if summary is None:
        return 0, {}
    transaction.save_document("imports", [one for one in summaries if one is not summary])
    days = list(transaction.index.days(None, *summary["days"]))
    records = [record for day in days for record in transaction.day(day) if record.batch == batch]
    return withdraw(transaction, records), summary.get("undo", {})


def withdraw(transaction: SealedTransaction, records: Sequence[Record], also_going: Collection[int] = ()) -> int:
    """Take records out of their imports. One that a later import had too passes to that. Returns how many went."""
    summaries = {one["id"]: one for one in transaction.document("imports")}
    gone, passed_on = [], []
    for record in records:
        if record.batch in summaries:
            summaries[record.batch]["count"] -= 1
        if heirs := [batch for batch in record.also_in if batch in summaries and batch not in also_going]:
            summaries[heirs[0]]["count"] += 1
            passed_on.append(record._replace(batch=heirs[0]).noting(also_in=heirs[1:]))
        else:
            gone.append(record.id)
    transaction.put(passed_on)
    transaction.save_document("imports", [one for one in summaries.values() if one["count"] > 0 or "undo" in one])
    return len(transaction.remove(gone))


def _note_matches(transaction: SealedTransaction, matching: Matching, batch: int) -> list[Record]:
    """Mark the stored records that this import has too. Returns those that changed."""
    changed: dict[int, Record] = {}
    only_this_import = {"also_in": [batch]}  # the usual case, in which it saves building one for each record
    for incoming, stored in matching.pairs:
        noted = stored
        if batch and stored.batch:
            noted = (
                stored.noting(also_in=[*stored.also_in, batch])
                if stored.provenance
                else Record(*stored[:-1], only_this_import)
            )
        if stored.source == TYPED != incoming.source and is_dose(stored) and stored.reported_us is None:
            noted = noted.noting(reported_us=incoming.time_us)
        if noted is not stored:
            changed.setdefault(stored.id, noted)
    transaction.put(changed.values())
    return list(changed.values())
