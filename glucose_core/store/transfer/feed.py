"""Storing what the live feed brings, and which of a device's accounts it belongs to."""

# not translated: its phrases are stored names

import secrets
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from glucose_core.entries import Entry
from glucose_core.store import preferences
from glucose_core.store.database import folder
from glucose_core.store.database.transaction import FROM_FEED, SealedTransaction
from glucose_core.store.entries.records import FEED, TYPED, Record, record_of
from glucose_core.store.entries.same_event import CLOCK_SKEW_US, Span, is_dose
from glucose_core.store.transfer import imports
from glucose_core.store.transfer.imports import Incoming

CLAIM_FILE = "live-feed.claim"  # a random token, which the account that has the feed also holds
_CLAIM = "feed claim"


def records_of(entries: Iterable[Entry], app: str) -> list[Record]:
    """A dose was typed into the sensor app, so its time is as approximate as that of one typed here."""
    records = (record_of(entry, FEED).noting(sensor_app=app) for entry in entries)
    return [record._replace(source=TYPED) if is_dose(record) else record for record in records]


def new_records(transaction: SealedTransaction, records: Sequence[Record]) -> list[Record]:
    new = imports.compare(transaction, Incoming(records)).new
    if not new:
        return new
    # A calibration changes the values of readings that the sensor app has already sent.
    stored = imports.stored_around(transaction, Span.of(new), [FROM_FEED])
    taken = {one.time_us // CLOCK_SKEW_US: one.time_us for one in stored if one.source == FEED and one.kind == "cgm"}

    def was_sent(reading: Record) -> bool:
        near = (taken.get(reading.time_us // CLOCK_SKEW_US + step) for step in (-1, 0, 1))
        return any(time is not None and abs(time - reading.time_us) <= CLOCK_SKEW_US for time in near)

    return [record for record in new if record.kind != "cgm" or not was_sent(record)]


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
