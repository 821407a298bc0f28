"""A whole account in one password-sealed file.

After a signature line comes a box (see `sealing`) holding compressed lines of JSON: one that describes the
account, then one for each day of records.
"""

import io
import json
import zlib
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from glucose_core.entries import Entry
from glucose_core.i18n import N_, _
from glucose_core.insulins import InsulinChoice
from glucose_core.schedule import BasalSchedule
from glucose_core.settings import Settings
from glucose_core.store import preferences
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import scheduling, tombstones
from glucose_core.store.entries.records import Record
from glucose_core.store.errors import BackupError, DamagedError
from glucose_core.store.security.credentials import check_new_password
from glucose_core.store.security.sealing import KEY_BYTES, decrypt_with_secret, encrypt_with_secret

SIGNATURE = b"Glucast backup\n"
FORMAT = 1
LARGEST_UNPACKED_BYTES = 1 << 30  # five years of a five-minute sensor and a closed loop unpack to under a tenth
_KEYS, _UNTIL = "fingerprint keys", "schedule until"  # not translated
_DAMAGED = N_("This backup is cut short or damaged. Nothing was changed.")


@dataclass(frozen=True)
class Backup:
    name: str
    settings: Settings
    insulins: list[InsulinChoice]
    schedule: BasalSchedule | None
    schedule_until: datetime
    records: list[Record] = field(repr=False)
    tombstone_keys: list[str] = field(repr=False)
    tombstones: list[bytes] = field(repr=False)

    @cached_property
    def entries(self) -> list[Entry]:
        return [record.entry() for record in self.records]


def make_backup(transaction: SealedTransaction, name: str, password: str) -> bytes:
    check_new_password(password)
    packer = zlib.compressobj(3)
    packed = [packer.compress(line) for line in _lines(transaction, name)]
    return SIGNATURE + encrypt_with_secret(b"".join([*packed, packer.flush()]), password)


def open_backup(data: bytes, password: str) -> Backup:
    if not data.startswith(SIGNATURE):
        raise BackupError(_("This file is not a Glucast backup."))
    try:
        packed = decrypt_with_secret(data[len(SIGNATURE) :], password)
        if packed is None:
            raise BackupError(_("That is not the password of this backup. Nothing was changed."))
        return _read(packed)
    except (
        DamagedError,
        zlib.error,
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        OverflowError,
        RecursionError,
    ):
        raise BackupError(_(_DAMAGED)) from None


def _lines(transaction: SealedTransaction, name: str) -> list[bytes]:
    schedule = scheduling.current_schedule(transaction)
    days, provenance = [], []
    for records in map(transaction.day, transaction.index.days()):
        days.append(_line([record[:-1] for record in records]))
        # Which of this account's imports had an entry means nothing elsewhere.
        provenance += [
            (one.id, one.provenance) for one in records if one.provenance and one.provenance.keys() != {"also_in"}
        ]
    head = {
        "format": FORMAT,
        "name": name,
        "settings": transaction.document("settings"),
        "insulins": transaction.document("insulins"),
        "schedule": schedule and schedule.rates,
        _UNTIL: scheduling.written_until(transaction).isoformat(),
        _KEYS: tombstones.tombstone_keys(transaction),
        "fingerprints": [tombstone.hex() for tombstone in tombstones.all_tombstones(transaction)],
        # Kept apart from the records, so that a version which knows nothing of it can still read them.
        "provenance": provenance,
    }
    return [_line(head), *days]


def _line(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), check_circular=False).encode() + b"\n"


def _read(packed: bytes) -> Backup:
    unpacker = zlib.decompressobj()
    lines = io.BytesIO(unpacker.decompress(packed, LARGEST_UNPACKED_BYTES))
    if not unpacker.eof:
        raise BackupError(_("This backup unpacks to more than 1 GB, which is more than Glucast can restore."))
    head = json.loads(lines.readline())
    if head["format"] > FORMAT:
        raise BackupError(_("This backup was made by a newer version of Glucast. Update Glucast to restore it."))
    provenance = dict(head.get("provenance", ()))
    records = (Record(*row) for line in lines for row in json.loads(line))
    backup = Backup(
        name=head["name"],
        settings=Settings.from_stored(head["settings"]),
        insulins=preferences.choices_of(head["insulins"]),
        schedule=BasalSchedule(head["schedule"]) if head["schedule"] else None,
        schedule_until=datetime.fromisoformat(head[_UNTIL]),
        records=[one.noting(**provenance[one.id]) if one.id in provenance else one for one in records],
        tombstone_keys=head[_KEYS],
        tombstones=[bytes.fromhex(tombstone) for tombstone in head["fingerprints"]],
    )
    # What is impossible is refused now, before anything is stored.
    odd_keys = any(len(bytes.fromhex(key)) != KEY_BYTES for key in backup.tombstone_keys)
    former = [form.entry() for record in backup.records for form in record.former]
    if odd_keys or not all(isinstance(entry.note, str) for entry in (*backup.entries, *former)):
        raise BackupError(_(_DAMAGED))
    return backup
