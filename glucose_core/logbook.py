"""A signed-in account's entries, settings and forecasts. The app reaches the store only through this."""

import json
import secrets
from collections.abc import Collection, Hashable, Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any

from glucose_core.entries import KINDS, Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.replay import unlikely_readings
from glucose_core.forecast.result import Forecast, Point
from glucose_core.forecast_cache import ForecastCache
from glucose_core.i18n import _
from glucose_core.insulins import InsulinChoice
from glucose_core.progress import Progress
from glucose_core.schedule import BasalSchedule
from glucose_core.settings import Settings
from glucose_core.store import backup, preferences
from glucose_core.store.backup import Backup
from glucose_core.store.database import folder
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import changes, queries, scheduling
from glucose_core.store.entries.changes import Deleted
from glucose_core.store.entries.records import IMPORTED, SCHEDULED, Shown, record_of
from glucose_core.store.errors import SaveError
from glucose_core.store.security import keyring
from glucose_core.store.transfer import feed, imports, merge, replacement
from glucose_core.store.transfer.imports import Import, Incoming, Preview
from glucose_core.store.transfer.merge import RestorePlan
from glucose_core.store.transfer.replacement import EarlierImport
from glucose_core.store.vault import Vault

HISTORY_KINDS = tuple(kind for kind in KINDS if kind not in ("steps", "heart_rate"))
FILTER_SETTLES_IN = timedelta(days=1)


class Logbook:
    """One signed-in account. Every method blocks and may be called from any thread.

    Each change is one durable transaction. Each read sees all that any window or process has saved.
    """

    def __init__(self, vault: Vault) -> None:
        self._vault = vault
        self._cache = ForecastCache()
        self._saved: dict[Hashable, list[int]] = {}
        self.name = vault.name
        self.is_demo = vault.database.path is None
        with vault.reading() as transaction:
            self._settings = preferences.settings(transaction)
            queries.span(transaction)  # so that damage to the index shows at sign-in

    def close(self) -> None:
        with self._vault.database.lock:
            self._vault.close()
            self._cache, self._saved = ForecastCache(), {}

    def revision(self) -> int:
        """Differs after any write, by any window or process."""
        with self._vault.reading() as transaction:
            self._settings = preferences.settings(transaction)
            return self._vault.database.revision()

    # Changing entries

    def add(self, entries: Iterable[Entry], *, token: Hashable = None) -> list[int]:
        """Returns their ids. A second call with the same token saves nothing and returns the same ids."""
        with self._vault.database.lock:
            if token in self._saved:
                return list(self._saved[token])
            with self._vault.writing() as transaction:
                ids = changes.add(transaction, entries)
            if token is not None:
                self._saved[token] = list(ids)
            return ids

    def edit(self, old_ids: Iterable[int], new_entries: Iterable[Entry]) -> list[int]:
        with self._vault.writing() as transaction:
            return changes.edit(transaction, list(old_ids), new_entries)

    def delete(self, ids: Iterable[int]) -> Deleted:
        """Ids that are already gone are passed over."""
        with self._vault.writing() as transaction:
            return changes.delete(transaction, ids)

    def retract(self, ids: Iterable[int]) -> None:
        """Take back entries that were never true. Unlike `delete`, it keeps nothing out of imports or the feed."""
        with self._vault.writing() as transaction:
            transaction.remove(ids)

    def undo(self, deleted: Deleted) -> None:
        """The entries return under their old ids, except for a dose that has been entered again since."""
        with self._vault.writing() as transaction:
            changes.undo(transaction, deleted)

    def remember_shown(self, entry_id: int, horizon_min: int, point: Point) -> None:
        with self._vault.writing() as transaction:
            changes.remember_shown(transaction, entry_id, horizon_min, point)

    # Reading entries

    def entries(
        self, start: datetime | None = None, end: datetime | None = None, kinds: Collection[str] | None = None
    ) -> list[Entry]:
        """Oldest first, from `start` up to but not including `end`."""
        with self._vault.reading() as transaction:
            return queries.entries(transaction, start, end, KINDS if kinds is None else kinds)

    def page(self, before: datetime | None, limit: int, kinds: Collection[str] | None = None) -> list[Entry]:
        """Newest first. It runs over `limit` rather than split one instant, so its last time starts the next page."""
        with self._vault.reading() as transaction:
            return queries.page(transaction, before, limit, HISTORY_KINDS if kinds is None else kinds)

    def latest(self, kind: str) -> Entry | None:
        return next(iter(self.page(None, 1, [kind])), None)

    def standing_basal(self, before: datetime) -> Entry | None:
        """The last basal rate without a duration before that time."""
        with self._vault.reading() as transaction:
            return queries.standing_basal(transaction, before)

    def span(self) -> tuple[datetime, datetime] | None:
        """The times of the first and the last entry."""
        with self._vault.reading() as transaction:
            return queries.span(transaction)

    def same_doses(self, entry: Entry) -> list[Entry]:
        """The stored doses or carbs that a typed entry may repeat, nearest first. A dual wave gives both parts."""
        with self._vault.reading() as transaction:
            return queries.same_doses(transaction, entry)

    def shown(self, ids: Iterable[int]) -> dict[int, Shown]:
        with self._vault.reading() as transaction:
            return queries.shown(transaction, ids)

    # Forecasts

    def forecast(self, now: datetime) -> Forecast | None:
        """From the entries up to `now`. None without a fresh reading."""
        with self._vault.database.lock:
            with self._vault.reading() as transaction:
                forecaster = self._forecaster(transaction, now)
                self._settings = preferences.settings(transaction)
            return forecaster.forecast(now, self._settings.thresholds)

    def insulin_on_board(self, now: datetime) -> float:
        with self._vault.reading() as transaction:
            return self._forecaster(transaction, now).insulin_on_board(now)

    def unlikely(self, start: datetime, end: datetime) -> list[Entry]:
        """Readings from `start` up to `end` that do not fit those around them."""
        around = self.entries(start - FILTER_SETTLES_IN, end + timedelta(hours=1))
        return [entry for entry in unlikely_readings(around, self.insulins()) if start <= entry.time < end]

    def _forecaster(self, transaction: SealedTransaction, now: datetime) -> Forecaster:
        return self._cache.forecaster(transaction, self._vault.database.revision(), now)

    # Settings

    @property
    def settings(self) -> Settings:
        """Never blocks. Another window's change shows after the next `forecast` or `revision`."""
        return self._settings

    def save_settings(self, settings: Settings) -> None:
        with self._vault.database.lock:
            with self._vault.writing() as transaction:
                preferences.save_settings(transaction, settings)
            self._settings = settings

    def insulins(self) -> list[InsulinChoice]:
        with self._vault.reading() as transaction:
            return preferences.insulins(transaction)

    def choose_insulins(self, choice: InsulinChoice) -> None:
        with self._vault.writing() as transaction:
            preferences.add_insulins(transaction, [choice])

    def preference(self, name: str) -> Any:
        """A small JSON value that belongs to this account on this device, or None. Backups leave these out."""
        with self._vault.reading() as transaction:
            return preferences.preference(transaction, name)

    def save_preference(self, name: str, value: object) -> None:
        """None removes it. Saving the value that it already has writes nothing."""
        if json.loads(json.dumps(value)) != self.preference(name):
            with self._vault.writing() as transaction:
                preferences.save_preference(transaction, name, value)

    def stay_signed_in(self) -> str:
        """A key for `Accounts.resume`, to be kept in the platform's secure storage. It replaces any earlier one."""
        secret = secrets.token_urlsafe()
        with self._vault.writing() as transaction:
            self._vault.grant(transaction, "device", secret)
        return f"{secret} {self.name}"

    def revoke_stay_signed_in(self) -> None:
        with self._vault.writing() as transaction:
            keyring.revoke(transaction.connection, "device")

    # A pump's schedule

    def basal_schedule(self) -> BasalSchedule | None:
        with self._vault.reading() as transaction:
            return scheduling.current_schedule(transaction)

    def set_basal_schedule(self, schedule: BasalSchedule | None, now: datetime) -> None:
        """It applies from `now`. What earlier schedules wrote stays."""
        with self._vault.writing() as transaction:
            scheduling.set_schedule(transaction, schedule, now)

    def follow_schedule(self, now: datetime) -> int:
        """Write the rates that have fallen due by `now`, once. Returns how many."""
        with self._vault.reading() as transaction:
            if not scheduling.is_due(transaction, now):
                return 0
        with self._vault.writing() as transaction:
            return scheduling.follow(transaction, now)

    def scheduled(self, ids: Iterable[int]) -> set[int]:
        """Those of the entries that the schedule wrote."""
        with self._vault.reading() as transaction:
            return {record.id for record in transaction.find(ids) if record.source == SCHEDULED}

    # The live feed

    def owns_feed(self) -> bool | None:
        """Whether this account was the last on the device to claim the feed. None if no account ever did."""
        with self._vault.reading() as transaction:
            return self._owns_feed(transaction)

    def claim_feed(self) -> None:
        """Make this the one account on the device that `add_from_feed` accepts."""
        if path := self._vault.database.path:
            with folder.locked(path.parent), self._vault.writing() as transaction:
                feed.claim(transaction, path.parent)

    def new_from_feed(self, entries: Iterable[Entry], *, kind_unknown: Collection[Entry] = ()) -> list[Entry]:
        """Those that the log neither has nor has deleted. `kind_unknown` has those that may be either insulin."""
        records = feed.records_of(entries, feed.UNNAMED_APP, kind_unknown)
        with self._vault.reading() as transaction:
            return [record.entry() for record in feed.new_records(transaction, records)]

    def add_from_feed(
        self,
        entries: Sequence[Entry],
        app: str,
        *,
        among: Sequence[Entry] = (),
        kind_unknown: Collection[Entry] = (),
        replacing: Collection[int] = (),
    ) -> int:
        """Store those that are new, with the sensor app's name. Returns how many.

        `among` is all that the app has sent, if only some of it is wanted. It tells two equal doses apart.
        `replacing` has the ids of the entries that these correct.
        """
        wanted = {record_of(entry).event for entry in entries}
        with self._vault.writing() as transaction:
            if not self._owns_feed(transaction):
                raise SaveError(_("Live readings on this device do not belong to this account, so none was saved."))
            records = feed.records_of(dict.fromkeys([*among, *entries]), app, kind_unknown)
            added = [record for record in feed.new_records(transaction, records) if record.event in wanted]
            if added and replacing:
                feed.store_corrections(transaction, added, replacing)
            elif added:
                feed.store(transaction, added, records)
            return len(added)

    def last_from_feed(self) -> datetime | None:
        """The time of the newest reading that the feed has stored."""
        with self._vault.reading() as transaction:
            return feed.last_reading_time(transaction)

    def sources(self, ids: Iterable[int]) -> dict[int, str]:
        """The sensor app's name, for those of the entries that came from one."""
        with self._vault.reading() as transaction:
            return {record.id: record.sensor_app for record in transaction.find(ids) if record.sensor_app}

    def _owns_feed(self, transaction: SealedTransaction) -> bool | None:
        path = self._vault.database.path
        return feed.claimed_by(transaction, path.parent) if path else True  # the demo has a sensor of its own

    # Imports and backups

    def earlier_imports(self, entries: Iterable[Entry], *, local_times: bool = False) -> list[EarlierImport]:
        """The imports that a file repeats or overlaps, also if they were misread. Newest first."""
        incoming = _incoming(entries, local_times)
        with self._vault.reading() as transaction:
            return replacement.earlier_imports(transaction, incoming)

    def preview_import(
        self, entries: Iterable[Entry], *, local_times: bool = False, replacing: Collection[int] = ()
    ) -> Preview:
        """`local_times` says that the file gave no zone. `replacing` has ids from `earlier_imports`."""
        incoming = _incoming(entries, local_times)
        with self._vault.reading() as transaction:
            return replacement.preview(transaction, incoming, replacing)

    def import_entries(
        self,
        entries: Iterable[Entry],
        label: str,
        now: datetime,
        *,
        local_times: bool = False,
        replacing: Collection[int] = (),
        count_once: bool = False,
        progress: Progress | None = None,
    ) -> Import:
        """Adds those that are new, all or none. `progress` gets the share done, and may raise CancelledError.

        The imports in `replacing` first lose the entries that came from the same rows as these.
        With `count_once`, each of the preview's `near_matches` is taken for one dose.
        """
        incoming = _incoming(entries, local_times, count_once)
        with self._vault.writing() as transaction:
            return replacement.commit(transaction, incoming, replacing, label, now, progress)

    def imports(self) -> list[Import]:
        """Newest first. Restored backups are among them."""
        with self._vault.reading() as transaction:
            return imports.history(transaction)

    def undo_import(self, import_id: int) -> int:
        """Returns how many entries went. Those that the person has corrected, or a later import had too, stay."""
        with self._vault.writing() as transaction:
            removed, undo_data = imports.undo(transaction, import_id)
            merge.undo(transaction, undo_data)
        self.revision()
        return removed

    def backup(self, password: str) -> bytes:
        with self._vault.reading() as transaction:
            return backup.make_backup(transaction, self.name, password)

    def preview_restore(self, opened: Backup) -> Preview:
        return self.plan_restore(opened).entries

    def plan_restore(self, opened: Backup) -> RestorePlan:
        """Everything that `restore` can change."""
        with self._vault.reading() as transaction:
            return merge.plan(transaction, opened, self.name)

    def restore(
        self,
        opened: Backup,
        now: datetime,
        *,
        take_settings: bool | None = None,
        take_deletions: bool | None = None,
        start_schedule: bool | None = None,
        revive: bool = False,
        count_once: bool = False,
        progress: Progress | None = None,
    ) -> Import:
        """Merge a backup in. `undo_import` takes all of it back.

        The options choose among the parts of `plan_restore`. By default, settings and deletions are taken unless
        the backup seems to be another person's, and the schedule starts only in an account without entries.
        With `revive`, entries that were deleted here return too. `count_once` is as in `import_entries`.
        """
        options = merge.Options(take_settings, take_deletions, start_schedule, revive, count_once)
        with self._vault.writing() as transaction:
            done = merge.restore(transaction, opened, self.name, now, options, progress)
        self.revision()
        return done


def _incoming(entries: Iterable[Entry], local_times: bool, count_once: bool = False) -> Incoming:
    return Incoming([record_of(entry, IMPORTED) for entry in entries], local_times, count_once=count_once)
