"""Keyed fingerprints of deleted entries, so that an import does not bring them back.

An entry leaves one fingerprint by its instant and one by its wall-clock time. Each is a hash of its kind
and hour, which lets an import pass over most entries quickly, then one of its kind, minute and rounded value.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from sqlalchemy import delete, insert, select

from glucose_core.store.database.schema import fingerprints
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import MINUTE_US, Record
from glucose_core.store.transfer.matching import TOLERANCE, Clock, instant, wall_clock

HOUR_BYTES = 8
DETAIL_BYTES = 16
_CLOCK_NAMES: dict[Clock, str] = {instant: "instant", wall_clock: "wall"}


def remember_deleted(transaction: SealedTransaction, records: Iterable[Record]) -> None:
    _insert(transaction, _fingerprints_of(transaction, records))


def forget_deleted(transaction: SealedTransaction, records: Iterable[Record]) -> None:
    for fingerprint in _fingerprints_of(transaction, records):
        one = select(fingerprints.c.id).where(fingerprints.c.fingerprint == fingerprint).limit(1).scalar_subquery()
        transaction.connection.execute(delete(fingerprints).where(fingerprints.c.id == one))


def never_deleted(
    transaction: SealedTransaction,
    records: Sequence[Record],
    *,
    local_times: bool = False,
    outlived: Iterable[bytes] = (),
) -> list[Record]:
    """The records that match no fingerprint. Each fingerprint holds back one record, the closest.

    `outlived` are fingerprints of deletions that these records are known to have survived.
    """
    left = list(records)
    unused = Counter(all_fingerprints(transaction)) - Counter(outlived) if left else Counter()
    if not unused:
        return left
    hours = {fingerprint[:HOUR_BYTES] for fingerprint in unused}
    keys = _keys(transaction)

    @cache
    def keys_for(clock: Clock, kind: str, hour: int) -> list[bytes]:
        return [key for key in keys if _hour_hash(key, clock, kind, hour) in hours]

    def held_back(record: Record, clock: Clock, shifts_min: tuple[int, ...]) -> bool:
        for shift in shifts_min:
            minute = clock(record) // MINUTE_US + shift
            for key in keys_for(clock, record.kind, minute // 60):
                for step in (0, -1, 1):
                    fingerprint = _fingerprint(key, clock, record.kind, minute, _level(record) + step)
                    if unused[fingerprint]:
                        unused[fingerprint] -= 1
                        return True
        return False

    for shifts_min in ((0,), (-1, 1)):
        for clock in (wall_clock, instant) if local_times else (instant,):
            left = [record for record in left if not held_back(record, clock, shifts_min)]
    return left


def all_fingerprints(transaction: SealedTransaction) -> list[bytes]:
    return list(transaction.connection.scalars(select(fingerprints.c.fingerprint)))


def adopt_fingerprints(transaction: SealedTransaction, keys: Iterable[str], others: Iterable[bytes]) -> None:
    """Take over another account's fingerprints, with the keys that they were made with."""
    if missing := Counter(others) - Counter(all_fingerprints(transaction)):
        transaction.save_document(
            "fingerprint keys", list(dict.fromkeys([*transaction.document("fingerprint keys"), *keys]))
        )
        _insert(transaction, list(missing.elements()))


def _insert(transaction: SealedTransaction, new: list[bytes]) -> None:
    if new:
        transaction.connection.execute(insert(fingerprints), [{"fingerprint": fingerprint} for fingerprint in new])


def _keys(transaction: SealedTransaction) -> list[bytes]:
    """The account's own comes first."""
    return [bytes.fromhex(key) for key in transaction.document("fingerprint keys")]


def _fingerprints_of(transaction: SealedTransaction, records: Iterable[Record]) -> list[bytes]:
    key = _keys(transaction)[0]
    return [
        _fingerprint(key, clock, record.kind, clock(record) // MINUTE_US, _level(record))
        for record in records
        for clock in _CLOCK_NAMES
    ]


def _level(record: Record) -> int:
    return int(record.value / TOLERANCE[record.kind])


def _hour_hash(key: bytes, clock: Clock, kind: str, hour: int) -> bytes:
    return hashlib.blake2b(f"{_CLOCK_NAMES[clock]} {kind} {hour}".encode(), key=key, digest_size=HOUR_BYTES).digest()


def _fingerprint(key: bytes, clock: Clock, kind: str, minute: int, level: int) -> bytes:
    detail = hashlib.blake2b(
        f"{_CLOCK_NAMES[clock]} {kind} {minute} {level}".encode(), key=key, digest_size=DETAIL_BYTES
    )
    return _hour_hash(key, clock, kind, minute // 60) + detail.digest()
