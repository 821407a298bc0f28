"""Replacing an import that was misread by a new reading of the same file.

An import does not record which file it came from. A misread one has other kinds and values than the file,
but the same times, and is recognised by those.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

from glucose_core.progress import Progress
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import IMPORTED, MINUTE_US, TYPED, Record
from glucose_core.store.entries.same_event import CLOCK_SKEW_US, Clock, Span, clocks, instant, wall_clock
from glucose_core.store.entries.tombstones import Tombstones
from glucose_core.store.transfer import imports
from glucose_core.store.transfer.imports import Import, ImportDiff, Incoming, Preview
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
_ANY_GROUP = ""
# The stored label of an import whose file had no reader of its own.
GUESSED_LABEL = "Spreadsheet"  # not translated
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
    span = Span.of(incoming.records)
    stored: dict[int, list[Record]] = defaultdict(list)
    for record in imports.stored_around(transaction, span):
        if record.batch and record.source == IMPORTED:
            stored[record.batch].append(record)

    @cache
    def file_times(clock: Clock) -> dict[str, list[int]]:
        times: dict[str, list[int]] = {_ANY_GROUP: []}
        for record in sorted(incoming.records, key=clock):
            times.setdefault(_group(record), []).append(clock(record))
            times[_ANY_GROUP].append(clock(record))
        return times

    found = {}
    for earlier in (one for one in history if one.id in stored):
        usual = clocks(incoming.local_times)[0]
        pairs = [(usual, usual)]
        if earlier.label == GUESSED_LABEL and not incoming.local_times:  # it took UTC, or another zone, for local time
            pairs += [(wall_clock, instant), (wall_clock, wall_clock)]
        is_backup = earlier.label.startswith(LABEL_PREFIX)
        tries = (_same_rows(stored[earlier.id], own, file_times(files), is_backup) for own, files in pairs)
        if records := _without_other_insulin(max(tries, key=len), incoming):
            found[earlier] = records
    return found


def _same_rows(records: Sequence[Record], clock: Clock, times: dict[str, list[int]], is_backup: bool) -> list[Record]:
    """Those of one import's records that lie within the file's `times`, in the groups that share most of them."""
    first, last = times[_ANY_GROUP][0] - CLOCK_SKEW_US, times[_ANY_GROUP][-1] + CLOCK_SKEW_US
    groups: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        if _group(record) in times and first <= clock(record) <= last:
            groups[_group(record)].append(record)

    def shares_times(members: Sequence[Record], group: str) -> bool:
        shared = _at_times(members, times[group], clock)
        return len(set(map(clock, shared))) >= SHARED_TIMES * len(set(map(clock, members)))

    same = {group for group, members in groups.items() if shares_times(members, group)}
    if is_backup:  # it mixes files
        return [record for group in same for record in _at_times(groups[group], times[group], clock)]
    if same:  # a cell may also have been misread as another group, such as a calculator's input as a reading
        same |= {group for group, members in groups.items() if shares_times(members, _ANY_GROUP)}
    return [record for group, members in groups.items() if group in same for record in members]


def _without_other_insulin(records: list[Record], incoming: Incoming) -> list[Record]:
    """A kind of insulin that the file lacks was misread only where the file has a dose that nothing else explains."""
    insulin = [one for one in incoming.records if _group(one) == "insulin"] if records else []
    kinds = {one.kind for one in insulin}
    lacking = [one for one in records if _group(one) == "insulin" and one.kind not in kinds]
    if not lacking:
        return records
    unexplained = match(insulin, records, local_times=incoming.local_times).absent
    misread = {
        id(record)
        for own, files in ((instant, instant), (wall_clock, wall_clock), (wall_clock, instant))
        for record in _at_times(lacking, sorted(map(files, unexplained)), own)
    }
    staying = set(map(id, lacking)) - misread
    return [record for record in records if id(record) not in staying]


def _group(record: Record) -> str:
    return _GROUPS.get(record.kind, record.kind)


def _at_times(records: Sequence[Record], times: Sequence[int], clock: Clock) -> list[Record]:
    def is_near(time: int) -> bool:
        index = bisect_left(times, time - CLOCK_SKEW_US)
        return index < len(times) and times[index] <= time + CLOCK_SKEW_US

    return [record for record in records if is_near(clock(record))]


def _keeping_corrections(transaction: SealedTransaction, comparison: ImportDiff) -> ImportDiff:
    """A misread entry that the person has put right is theirs, and its row does not come in beside it."""
    typed = [record for record in comparison.matching.unclaimed if record.source == TYPED]
    tombstones, clock = Tombstones.of(transaction), clocks(comparison.incoming.local_times)[0]
    corrected = {(one.kind, clock(one) // MINUTE_US) for one in typed if tombstones.any_in_hour_of(one)}
    return replace(
        comparison, new=[one for one in comparison.new if (one.kind, clock(one) // MINUTE_US) not in corrected]
    )
