"""Tombstones: keyed hashes of deleted entries, which keep an import from bringing them back.

An entry leaves one tombstone by its instant and one by its wall-clock time. Each is a hash of its kind
and hour, which lets an import pass over most entries quickly, then one of its kind, minute and rounded value.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from sqlalchemy import delete, insert, select

from glucose_core.store.database.schema import tombstones
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import MINUTE_US, Record
from glucose_core.store.transfer.matching import TOLERANCE, Clock, instant, wall_clock

HOUR_BYTES = 8
DETAIL_BYTES = 16
_CLOCK_NAMES: dict[Clock, str] = {instant: "instant", wall_clock: "wall"}


def add_tombstones(transaction: SealedTransaction, records: Iterable[Record]) -> None:
    _insert(transaction, _tombstones_of(transaction, records))


def remove_tombstones(transaction: SealedTransaction, records: Iterable[Record]) -> None:
    for tombstone in _tombstones_of(transaction, records):
        one = select(tombstones.c.id).where(tombstones.c.fingerprint == tombstone).limit(1).scalar_subquery()
        transaction.connection.execute(delete(tombstones).where(tombstones.c.id == one))


def never_deleted(
    transaction: SealedTransaction,
    records: Sequence[Record],
    *,
    local_times: bool = False,
    own_tombstones: Iterable[bytes] = (),
) -> list[Record]:
    """The records that match no tombstone. Each tombstone holds back one record, the closest.

    `own_tombstones` came with the records, in a backup. They are about other entries, and are ignored.
    """
    left = list(records)
    unused = Counter(all_tombstones(transaction)) - Counter(own_tombstones) if left else Counter()
    if not unused:
        return left
    hours = {tombstone[:HOUR_BYTES] for tombstone in unused}
    keys = _keys(transaction)

    @cache
    def keys_for(clock: Clock, kind: str, hour: int) -> list[bytes]:
        return [key for key in keys if _hour_hash(key, clock, kind, hour) in hours]

    def use_tombstone(record: Record, clock: Clock, shifts_min: tuple[int, ...]) -> bool:
        for shift in shifts_min:
            minute = clock(record) // MINUTE_US + shift
            for key in keys_for(clock, record.kind, minute // 60):
                for step in (0, -1, 1):
                    tombstone = _tombstone(key, clock, record.kind, minute, _value_bucket(record) + step)
                    if unused[tombstone]:
                        unused[tombstone] -= 1
                        return True
        return False

    for shifts_min in ((0,), (-1, 1)):
        for clock in (wall_clock, instant) if local_times else (instant,):
            left = [record for record in left if not use_tombstone(record, clock, shifts_min)]
    return left


def all_tombstones(transaction: SealedTransaction) -> list[bytes]:
    return list(transaction.connection.scalars(select(tombstones.c.fingerprint)))


def adopt_tombstones(transaction: SealedTransaction, keys: Iterable[str], others: Iterable[bytes]) -> None:
    """Take over another account's tombstones, with the keys that they were made with."""
    if missing := Counter(others) - Counter(all_tombstones(transaction)):
        transaction.save_document(
            "fingerprint keys", list(dict.fromkeys([*transaction.document("fingerprint keys"), *keys]))
        )
        _insert(transaction, list(missing.elements()))


def _insert(transaction: SealedTransaction, new: list[bytes]) -> None:
    if new:
        transaction.connection.execute(insert(tombstones), [{"fingerprint": tombstone} for tombstone in new])


def _keys(transaction: SealedTransaction) -> list[bytes]:
    """The account's own comes first."""
    return [bytes.fromhex(key) for key in transaction.document("fingerprint keys")]


def _tombstones_of(transaction: SealedTransaction, records: Iterable[Record]) -> list[bytes]:
    key = _keys(transaction)[0]
    return [
        _tombstone(key, clock, record.kind, clock(record) // MINUTE_US, _value_bucket(record))
        for record in records
        for clock in _CLOCK_NAMES
    ]


def _value_bucket(record: Record) -> int:
    return int(record.value / TOLERANCE[record.kind])


def _hour_hash(key: bytes, clock: Clock, kind: str, hour: int) -> bytes:
    return hashlib.blake2b(f"{_CLOCK_NAMES[clock]} {kind} {hour}".encode(), key=key, digest_size=HOUR_BYTES).digest()


def _tombstone(key: bytes, clock: Clock, kind: str, minute: int, level: int) -> bytes:
    detail = hashlib.blake2b(
        f"{_CLOCK_NAMES[clock]} {kind} {minute} {level}".encode(), key=key, digest_size=DETAIL_BYTES
    )
    return _hour_hash(key, clock, kind, minute // 60) + detail.digest()
