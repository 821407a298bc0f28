"""Storing what the live feed brings, and which of a device's accounts it belongs to."""

# not translated: its phrases are stored names

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from pathlib import Path

from glucose_core.entries import Entry
from glucose_core.store import preferences
from glucose_core.store.database import folder
from glucose_core.store.database.transaction import FROM_FEED, SealedTransaction
from glucose_core.store.entries import changes
from glucose_core.store.entries.records import FEED, TYPED, Record, record_of
from glucose_core.store.entries.same_event import CLOCK_SKEW_US, TOLERANCE, Span, instant, is_dose
from glucose_core.store.entries.tombstones import Tombstones
from glucose_core.store.transfer import imports
from glucose_core.store.transfer.imports import Incoming
from glucose_core.store.transfer.matching import ROUTES_DIFFER_MGDL

CLAIM_FILE = "live-feed.claim"  # a random token, which the account that has the feed also holds
_CLAIM = "feed claim"
LOW_LINES_MGDL = (54, 70)  # the consensus's two levels of hypoglycaemia
UNNAMED_APP = "sensor app"


def records_of(entries: Iterable[Entry], app: str, kind_unknown: Collection[Entry] = ()) -> list[Record]:
    """A dose was typed into the sensor app, so its time is as approximate as that of one typed here."""
    records = (record_of(entry, FEED).noting(sensor_app=app, kind_unknown=entry in kind_unknown) for entry in entries)
    return [record._replace(source=TYPED) if is_dose(record) else record for record in records]


def new_records(transaction: SealedTransaction, records: Sequence[Record]) -> list[Record]:
    """Those that the log neither has nor has deleted."""
    diff = imports.compare(transaction, Incoming(records))
    low_lines = _low_lines(transaction)
    lows = [sent for sent, stored in diff.matching.pairs if sent.kind == "cgm" and _is_news(sent, stored, low_lines)]
    if not diff.new and not lows:
        return []
    tombstones = Tombstones.of(transaction)
    new = sorted([*diff.new, *tombstones.survivors(lows)], key=instant) if lows else diff.new
    sent_before = _FeedReadings(imports.stored_around(transaction, Span.of(records), [FROM_FEED]))
    kept = []
    for record in new:
        twins = [*sent_before.twins_of(record), *_deleted_twins(tombstones, record)] if record.kind == "cgm" else []
        if all(_is_news(record, twin, low_lines) for twin in twins):
            kept.append(record)
            sent_before.add(record)
    return kept


def store(transaction: SealedTransaction, new: Sequence[Record], sent: Sequence[Record]) -> None:
    """Store records from `new_records`. A reading replaces a twin that is no longer sent, unless that is a low."""
    stored = _FeedReadings(imports.stored_around(transaction, Span.of(new), [FROM_FEED]))
    still_sent, low_line = _FeedReadings(sent), max(_low_lines(transaction))
    records, replaced = [], set()
    for record in new:
        staying = []
        for twin in stored.twins_of(record):
            is_still_sent = any(one.value == twin.value for one in still_sent.twins_of(twin))
            if is_still_sent or twin.value < min(low_line, record.value):
                staying.append(twin)
            else:
                replaced.add(twin.id)
        # Twins share one instant, where the lower counts. Seconds apart, the later one would end a low.
        time_us = max(map(instant, staying), default=record.time_us)
        records.append(record._replace(time_us=time_us).noting(kind_unknown=None))
    if replaced:
        transaction.remove(replaced)
    transaction.put(transaction.with_new_ids(records))


def store_corrections(transaction: SealedTransaction, new: Sequence[Record], old_ids: Collection[int]) -> None:
    ids = changes.edit(transaction, old_ids, [record.entry() for record in new])
    transaction.put([record.noting(sensor_app=new[0].sensor_app) for record in transaction.find(ids)])


class _FeedReadings:
    """Readings from the feed, by their time.

    A calibration, a second collector or a clock that was set back sends another reading for the same time.
    """

    def __init__(self, records: Iterable[Record]) -> None:
        self._by_slot: dict[int, list[Record]] = defaultdict(list)
        for record in records:
            self.add(record)

    def add(self, record: Record) -> None:
        if record.source == FEED and record.kind == "cgm":
            self._by_slot[record.time_us // CLOCK_SKEW_US].append(record)

    def twins_of(self, record: Record) -> list[Record]:
        slot = record.time_us // CLOCK_SKEW_US
        near = (one for step in (-1, 0, 1) for one in self._by_slot.get(slot + step, ()))
        return [one for one in near if one.kind == record.kind and abs(one.time_us - record.time_us) <= CLOCK_SKEW_US]


def _deleted_twins(tombstones: Tombstones, reading: Record) -> list[Record]:
    """Readings of the same minute and about the same value that the person deleted or corrected."""
    if not tombstones.any_in_hour_of(reading):
        return []
    steps = range(-ROUTES_DIFFER_MGDL, ROUTES_DIFFER_MGDL + 1)
    return [twin for step in steps if tombstones.has(twin := reading._replace(value=reading.value + step))]


def _low_lines(transaction: SealedTransaction) -> tuple[float, ...]:
    return *LOW_LINES_MGDL, preferences.settings(transaction).warn_low_mgdl


def _is_news(sent: Record, stored: Record, low_lines: Iterable[float]) -> bool:
    """Whether a reading differs clearly from a stored one of its time, or shows a low that the other does not."""
    apart_mgdl = abs(sent.value - stored.value)
    shows_a_low = any(sent.value < line <= stored.value for line in low_lines)
    return apart_mgdl > (TOLERANCE["cgm"] if shows_a_low else ROUTES_DIFFER_MGDL)


def last_reading_time(transaction: SealedTransaction) -> datetime | None:
    days = transaction.index.days([FROM_FEED], backwards=True)
    records = (record for day in days for record in reversed(transaction.day(day)))
    return next((one.entry().time for one in records if one.source == FEED and one.kind == "cgm"), None)


def claimed_by(transaction: SealedTransaction, data_dir: Path) -> bool | None:
    """Whether this account was the last on the device to turn the feed on. None if none ever did."""
    with folder.explained_os_errors():
        try:
            token = (data_dir / CLAIM_FILE).read_text(encoding="ascii", errors="replace")
        except FileNotFoundError:
            return None
    return bool(token == preferences.preference(transaction, _CLAIM))


def claim(transaction: SealedTransaction, data_dir: Path) -> None:
    """Call it within `folder.locked`."""
    token = preferences.preference(transaction, _CLAIM) or secrets.token_hex()
    preferences.save_preference(transaction, _CLAIM, token)
    draft = folder.create_empty(data_dir / f"{CLAIM_FILE}-draft")
    draft.write_text(token, encoding="ascii")
    folder.atomic_replace(draft, data_dir / CLAIM_FILE)
