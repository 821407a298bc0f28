"""Replacing an import that was misread by a new reading of the same file.

An import does not record which file it came from. A misread one has other kinds and values than the file,
but the same times, and is recognised by those.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from glucose_core.progress import Progress
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import IMPORTED, MINUTE_US, TYPED, Record
from glucose_core.store.entries.same_event import CLOCK_SKEW_US, Clock, Span, clocks
from glucose_core.store.entries.tombstones import Tombstones
from glucose_core.store.transfer import imports
from glucose_core.store.transfer.imports import Comparison, Import, Incoming, Preview
from glucose_core.store.transfer.matching import match, match_exact
from glucose_core.store.transfer.merge import LABEL_PREFIX

# Kinds that a reader can mistake for one another. Each group is judged alone, so that a sensor's file
# never replaces the insulin of an import that had both.
_GROUPS = {
    "cgm": "glucose",
    "fingerstick": "glucose",
    "bolus": "insulin",
    "basal_rate": "insulin",
    "basal_dose": "insulin",
}
SHARED_TIMES = 0.5  # the least share of an import's times that the file must have too


@dataclass(frozen=True)
class EarlierImport(Import):
    overlapping: int  # its entries that replacing it would remove
    differing: int  # those of them that the file does not have; 0 means that it was read right


def earlier_imports(transaction: SealedTransaction, incoming: Incoming) -> list[EarlierImport]:
    """The imports that the file repeats or overlaps, newest first."""
    found = []
    for earlier, records in _overlaps(transaction, incoming).items():
        differing = match(incoming.records, records, local_times=incoming.local_times).unclaimed
        found.append(EarlierImport(**vars(earlier), overlapping=len(records), differing=len(differing)))
    return found


def preview(transaction: SealedTransaction, incoming: Incoming, replacing: Collection[int]) -> Preview:
    listed = {one.id for one in imports.history(transaction)} - set(replacing) if replacing else set()
    going = {one.id for one in _replaced(transaction, incoming, replacing) if listed.isdisjoint(one.also_in)}
    comparison = imports.compare(transaction, incoming, ignoring=going)
    return replace(
        (_keeping_corrections(transaction, comparison) if going else comparison).preview, replaced=len(going)
    )


def commit(
    transaction: SealedTransaction,
    incoming: Incoming,
    replacing: Collection[int],
    label: str,
    now: datetime,
    progress: Progress | None,
) -> Import:
    if progress:
        progress(0.0)
    old = _replaced(transaction, incoming, replacing)
    if not old:
        return imports.commit(transaction, imports.compare(transaction, incoming), label, now, progress)
    imports.withdraw(transaction, old, also_going=replacing)
    comparison = _keeping_corrections(transaction, imports.compare(transaction, incoming))
    # The person may have added a note to an entry that was read right.
    notes = {id(new): before.note for new, before in match_exact(comparison.new, old).pairs if before.note}
    new = [record._replace(note=notes[id(record)]) if id(record) in notes else record for record in comparison.new]
    return imports.commit(transaction, replace(comparison, new=new), label, now, progress)


def _replaced(transaction: SealedTransaction, incoming: Incoming, replacing: Collection[int]) -> list[Record]:
    overlaps = _overlaps(transaction, incoming) if replacing else {}
    return [record for earlier, records in overlaps.items() if earlier.id in replacing for record in records]


def _overlaps(transaction: SealedTransaction, incoming: Incoming) -> dict[Import, list[Record]]:
    """For each earlier import, its records that came from the same rows as the file's."""
    history = imports.history(transaction)
    if not incoming.records or not history:
        return {}
    span, clock = Span.of(incoming.records), clocks(incoming.local_times)[0]
    times: dict[str, list[int]] = defaultdict(list)
    for record in sorted(incoming.records, key=clock):
        times[_group(record)].append(clock(record))
    candidates: dict[int, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in imports.stored_around(transaction, span):
        if record.batch and record.source == IMPORTED and span.covers(clock, clock(record), CLOCK_SKEW_US):
            candidates[record.batch][_group(record)].append(record)

    found = {}
    for earlier in history:
        records: list[Record] = []
        for group, members in candidates[earlier.id].items():
            shared = _at_times(members, times[group], clock)
            distinct, distinct_shared = (len(set(map(clock, some))) for some in (members, shared))
            if distinct_shared >= SHARED_TIMES * distinct:
                records += shared if earlier.label.startswith(LABEL_PREFIX) else members  # a backup mixes files
        if records:
            found[earlier] = records
    return found


def _group(record: Record) -> str:
    return _GROUPS.get(record.kind, record.kind)


def _at_times(records: Sequence[Record], times: Sequence[int], clock: Clock) -> list[Record]:
    def is_near(time: int) -> bool:
        index = bisect_left(times, time - CLOCK_SKEW_US)
        return index < len(times) and times[index] <= time + CLOCK_SKEW_US

    return [record for record in records if is_near(clock(record))]


def _keeping_corrections(transaction: SealedTransaction, comparison: Comparison) -> Comparison:
    """A misread entry that the person has put right is theirs, and its row does not come in beside it."""
    typed = [record for record in comparison.matching.unclaimed if record.source == TYPED]
    tombstones, clock = Tombstones.of(transaction), clocks(comparison.incoming.local_times)[0]
    corrected = {(one.kind, clock(one) // MINUTE_US) for one in typed if tombstones.any_in_hour_of(one)}
    return replace(
        comparison, new=[one for one in comparison.new if (one.kind, clock(one) // MINUTE_US) not in corrected]
    )
