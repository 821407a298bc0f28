"""Restoring a backup into an account. It takes only what its plan names, and all of it can be undone."""

# not translated: its phrases are stored names

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from statistics import median
from typing import Any

from glucose_core.entries import Entry
from glucose_core.insulins import InsulinChoice
from glucose_core.progress import Progress
from glucose_core.schedule import BasalSchedule
from glucose_core.settings import Settings, SettingsError
from glucose_core.store import preferences
from glucose_core.store.backup import Backup
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import scheduling, tombstones
from glucose_core.store.entries.records import IMPORTED, LAST_DAY, SCHEDULED, Record, micros, start_of
from glucose_core.store.entries.same_event import DOSE_WINDOW_US, is_dose
from glucose_core.store.entries.tombstones import Tombstones
from glucose_core.store.security.credentials import same_name
from glucose_core.store.transfer import imports
from glucose_core.store.transfer.corrections import matching_forms
from glucose_core.store.transfer.imports import Import, ImportDiff, Incoming, Preview
from glucose_core.store.transfer.matching import ROUTES_DIFFER_US, Matching

LABEL_PREFIX = "Backup of "
# The settings that an account in use can take. The rest, such as the therapy, the usual dose and the lock,
# describe the person or the device as they are today.
PORTABLE_SETTINGS = (
    *("unit", "clock_24h", "theme", "horizon_min", "target_low_mgdl", "target_high_mgdl"),
    *("warn_low_mgdl", "warn_high_mgdl", "warn_sensitivity", "sound", "night_mode", "night_from", "night_until"),
)
# Two sensors on one person differ by about 10 %. This many simultaneous readings this far apart are two people's.
FOREIGN_READINGS = 12
FOREIGN_MGDL = 30


@dataclass(frozen=True)
class RestorePlan:
    entries: Preview
    into_empty_account: bool
    other_name: bool
    other_readings: bool  # its readings contradict the account's at the same times
    settings: Mapping[str, tuple[Any, Any]]  # by field: the value now, and the backup's
    insulins: list[InsulinChoice]  # the choices that the account lacks
    deletions: int  # entries that were deleted or corrected where the backup was made, and not here
    superseded: list[Entry]  # the doses among those that are still in this account
    schedule: BasalSchedule | None  # the backup's, if this account has none and could follow it

    @property
    def foreign(self) -> bool:
        """Whether the backup seems to be another person's."""
        return self.other_name or self.other_readings


@dataclass(frozen=True)
class Options:
    take_settings: bool | None
    take_deletions: bool | None
    start_schedule: bool | None
    revive: bool
    count_once: bool


def plan(transaction: SealedTransaction, backup: Backup, name: str) -> RestorePlan:
    return _examine(transaction, backup, name, revive=False, count_once=False)[0]


def restore(
    transaction: SealedTransaction,
    backup: Backup,
    name: str,
    now: datetime,
    options: Options,
    progress: Progress | None,
) -> Import:
    if progress:
        progress(0.0)
    planned, comparison = _examine(transaction, backup, name, options.revive, options.count_once)
    trusted = planned.into_empty_account or not planned.foreign
    take_settings = trusted if options.take_settings is None else options.take_settings
    take_deletions = trusted if options.take_deletions is None else options.take_deletions
    start_schedule = options.start_schedule
    if start_schedule is None:
        start_schedule = planned.into_empty_account and take_settings

    undo_data: dict[str, Any] = {}
    superseded = {entry.id for entry in planned.superseded if entry.id is not None} if take_deletions else set()
    comparison = _without_conflicts(comparison, superseded)
    if take_deletions and (adopted := list(_new_tombstones(transaction, backup).elements())):
        tombstones.adopt_tombstones(transaction, backup.tombstone_keys, adopted)
        undo_data |= {"tombstones": [one.hex() for one in adopted], "removed": transaction.remove(superseded)}
    if take_settings and planned.settings:
        taken = {field: new for field, (_, new) in planned.settings.items()}
        preferences.save_settings(transaction, replace(preferences.settings(transaction), **taken))
        undo_data["settings"] = dict(planned.settings)
    if take_settings and planned.insulins:
        preferences.add_insulins(transaction, planned.insulins)
        undo_data["insulins"] = [micros(choice.since) for choice in planned.insulins]
    starts = start_schedule and planned.schedule and preferences.settings(transaction).therapy == "pump"
    if starts:
        undo_data["schedule since"] = micros(now)
    done = imports.commit(transaction, comparison, LABEL_PREFIX + backup.name, now, progress, undo_data)
    if starts:  # from now: nobody knows what the pump delivered since the backup was made
        scheduling.set_schedule(transaction, planned.schedule, now)
    return done


def undo(transaction: SealedTransaction, undo_data: Mapping[str, Any]) -> None:
    """Take back what a restore did besides adding entries. What the person has changed since then stays."""
    tombstones.remove_tombstones(transaction, map(bytes.fromhex, undo_data.get("tombstones", ())))
    if removed := [Record(*row) for row in undo_data.get("removed", ())]:
        listed = {0, *(one.id for one in imports.history(transaction))}
        wanted = [record for record in removed if not listed.isdisjoint([record.batch, *record.also_in])]
        transaction.put(imports.compare(transaction, Incoming(wanted)).new)
    if changed := undo_data.get("settings"):
        current = preferences.settings(transaction)
        before = {field: old for field, (old, new) in changed.items() if getattr(current, field, None) == new}
        try:
            preferences.save_settings(transaction, replace(current, **before))
        except SettingsError:  # a level that was changed since then contradicts an old one
            others = {field: old for field, old in before.items() if not field.endswith("_mgdl")}
            preferences.save_settings(transaction, replace(current, **others))
    if added := undo_data.get("insulins"):
        preferences.remove_insulins(transaction, added)
    if "schedule since" in undo_data:
        scheduling.cancel_schedule(transaction, undo_data["schedule since"])


def _examine(
    transaction: SealedTransaction, backup: Backup, name: str, revive: bool, count_once: bool
) -> tuple[RestorePlan, ImportDiff]:
    # Rates that the backup's schedule wrote count as imported, so that no schedule here moves them.
    # Where a schedule ran here too, what that one wrote or withdrew stands.
    covered = scheduling.covered_by_own_schedule(transaction)
    records = [one for one in backup.records if one.source != SCHEDULED or not covered(one.time_us)]
    records = [one._replace(source=IMPORTED) if one.source == SCHEDULED else one for one in records]
    records = [one.noting(also_in=None) if one.provenance else one for one in records]
    is_own = same_name(backup.name, name) or backup.tombstone_keys[:1] == tombstones.tombstone_keys(transaction)[:1]
    incoming = Incoming(
        records, own_tombstones=backup.tombstones, revive=revive, same_typist=is_own, count_once=count_once
    )
    comparison = imports.compare(transaction, incoming)
    is_empty = next(transaction.index.days(), None) is None
    current, deletions = preferences.settings(transaction), _new_tombstones(transaction, backup)
    superseded = (
        _superseded(transaction, Tombstones(backup.tombstone_keys, deletions.copy()), comparison) if deletions else []
    )
    chosen = {choice.since for choice in preferences.insulins(transaction)}
    could_follow = current.therapy == "pump" or (is_empty and backup.settings.therapy == "pump")
    entries = _without_conflicts(comparison, {record.id for record in superseded}).preview
    planned = RestorePlan(
        entries=replace(entries, known=entries.known + len(backup.records) - len(records)),
        into_empty_account=is_empty,
        other_name=not is_own,
        other_readings=_readings_disagree(comparison.matching),
        settings=_setting_changes(current, backup.settings, is_empty),
        insulins=[choice for choice in backup.insulins if choice.since not in chosen],
        deletions=deletions.total() // 2,  # an entry leaves one by each clock
        superseded=[record.entry() for record in superseded],
        schedule=backup.schedule if could_follow and not scheduling.current_schedule(transaction) else None,
    )
    return planned, comparison


def _new_tombstones(transaction: SealedTransaction, backup: Backup) -> Counter[bytes]:
    return Counter(backup.tombstones) - Counter(tombstones.all_tombstones(transaction))


def _superseded(transaction: SealedTransaction, deletions: Tombstones, comparison: ImportDiff) -> list[Record]:
    """The stored doses that were deleted or corrected where the backup was made."""
    doses = [one for one in transaction.between(start_of(0), start_of(LAST_DAY), DOSE_WINDOW_US) if is_dose(one)]
    in_backup = {stored.id for _, stored in comparison.matching.pairs}
    others = [dose for dose in doses if dose.id not in in_backup]
    surviving = {dose.id for dose in deletions.survivors(others, among=doses)}
    return [dose for dose in others if dose.id not in surviving]


def _without_conflicts(comparison: ImportDiff, superseded: set[int]) -> ImportDiff:
    """If the backup has a correction of a dose that stays here in another form, the one here stands."""
    owners = [(form, record) for record in comparison.new for form in record.former]
    if not owners:
        return comparison
    staying = [one for one in comparison.matching.unclaimed if is_dose(one) and one.id not in superseded]
    matched = matching_forms([form for form, _ in owners], [form for one in staying for form in (one, *one.former)])
    conflicting = {id(record) for form, record in owners if id(form) in matched}
    return replace(comparison, new=[record for record in comparison.new if id(record) not in conflicting])


def _setting_changes(current: Settings, theirs: Settings, is_empty: bool) -> dict[str, tuple[Any, Any]]:
    now, offered = asdict(current), asdict(theirs)
    fields = [field for field in (now if is_empty else PORTABLE_SETTINGS) if now[field] != offered[field]]
    return {one: (now[one], offered[one]) for one in fields if one != "lock_after_min" or not current.lock_after_min}


def _readings_disagree(matching: Matching) -> bool:
    ours = sorted((one.time_us, one.value) for one in matching.unclaimed if one.kind == "cgm")
    differences = []
    for theirs in (one for one in matching.absent if one.kind == "cgm") if ours else ():
        index = bisect_left(ours, (theirs.time_us - ROUTES_DIFFER_US,))
        if index < len(ours) and ours[index][0] <= theirs.time_us + ROUTES_DIFFER_US:
            differences.append(abs(ours[index][1] - theirs.value))
    differences += [0.0 for one, _ in matching.pairs if one.kind == "cgm"]
    return len(differences) >= FOREIGN_READINGS and median(differences) > FOREIGN_MGDL
