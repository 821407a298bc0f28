"""Tombstones: keyed hashes of deleted entries, which keep an import from bringing them back.

An entry leaves one tombstone by its instant and one by its wall-clock time. Each is a hash of its kind
and hour, which lets an import pass over most entries quickly, then one of its kind, minute and rounded value.
"""

# not translated: its phrases are stored names

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import StrEnum

from sqlalchemy import delete, insert, select

from glucose_core.store.database.schema import tombstones
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import MINUTE_US, TYPED, Record
from glucose_core.store.entries.same_event import (
    TOLERANCE,
    Clock,
    Span,
    clocks,
    dual_waves,
    instant,
    is_dose,
    wall_clock,
    window_us,
)

KEYS_DOCUMENT = "fingerprint keys"
HOUR_BYTES = 8
DETAIL_BYTES = 16
# A long-acting dose that was entered by mistake is often followed by the real one within its matching window.
FURTHEST_REACH_US = 30 * MINUTE_US
_CLOCK_NAMES: dict[Clock, str] = {instant: "instant", wall_clock: "wall"}


class Origin(StrEnum):
    """What a tombstone stands for. The values are hashed into it, so they must not change."""

    ENTRY = ""
    TYPED_DOSE = "typed "  # its time is approximate
    DUPLICATE = "duplicate "  # a dose that was typed although it was in the log; devices' records are not affected
    DUAL_WAVE = "wave "  # the sum of a dual-wave bolus that lost a part
    MISTIMED = "mistimed "  # a typed dose that was moved far from here; only its copy in a backup is affected


class Tombstones:
    """A multiset of tombstones. Each holds back one record, the closest, and is then used up."""

    def __init__(self, keys: Iterable[str], hashes: Counter[bytes]) -> None:
        self._keys = [bytes.fromhex(key) for key in keys]
        self._unused = hashes
        self._hours = {tombstone[:HOUR_BYTES] for tombstone in hashes}
        self._keys_by_hour: dict[tuple[Origin, Clock, str, int], list[bytes]] = {}

    @classmethod
    def of(cls, transaction: SealedTransaction, ignoring: Iterable[bytes] = ()) -> "Tombstones":
        return cls(tombstone_keys(transaction), Counter(all_tombstones(transaction)) - Counter(ignoring))

    def survivors(
        self, records: Sequence[Record], *, among: Sequence[Record] = (), local_times: bool = False
    ) -> list[Record]:
        """Those of the records that were never deleted. `among` is the whole file, if they are a part of one."""
        left, among = list(records), among or records
        if not left or not self._unused:
            return left
        span = Span.of(among)
        for shifts_min in ((0,), (-1, 1)):
            for clock in clocks(local_times):
                left = [record for record in left if not self._use_nearby(record, clock, shifts_min)]
        for clock in clocks(local_times):
            absent = set(map(id, left))
            for wave in dual_waves(among):
                parts = set(map(id, wave.parts))
                if parts & absent and self._use_in_window(wave.whole, clock, span, (Origin.ENTRY, Origin.TYPED_DOSE)):
                    absent -= parts
            left = [
                one
                for one in left
                if id(one) in absent and not (is_dose(one) and self._use_in_window(one, clock, span, _origins(one)))
            ]
        return left

    def has(self, record: Record) -> bool:
        """Whether an entry of this kind, minute and rounded value was deleted or corrected. It uses nothing up."""
        return any(self._unused[_tombstone(key, Origin.ENTRY, instant, record)] > 0 for key in self._keys)

    def any_in_hour_of(self, record: Record) -> bool:
        """Whether an entry of this kind, of any value, was deleted or corrected in the same hour."""
        return bool(self._hours) and any(
            self._keys_for(origin, clock, record.kind, clock(record) // MINUTE_US // 60)
            for origin in _origins(record)
            for clock in _CLOCK_NAMES
        )

    def _use_nearby(self, record: Record, clock: Clock, shifts_min: tuple[int, ...]) -> bool:
        return any(self._use(record, origin, clock, shift) for shift in shifts_min for origin in _origins(record))

    def _use_in_window(self, dose: Record, clock: Clock, span: Span, origins: Sequence[Origin]) -> bool:
        """The counterpart of matching a stored dose whose time differs by more than rounding."""
        minute, reach = clock(dose) // MINUTE_US, min(window_us(dose), FURTHEST_REACH_US) // MINUTE_US
        hours = range((minute - reach) // 60, (minute + reach) // 60 + 1)
        origins = [one for one in origins if one != Origin.MISTIMED]
        origins = [one for one in origins if any(self._keys_for(one, clock, dose.kind, hour) for hour in hours)]
        for shift in range(-reach, reach + 1) if origins else ():
            in_reach = dose.source == TYPED or abs(shift) <= 1 or span.covers(clock, (minute + shift) * MINUTE_US)
            if any(self._use(dose, one, clock, shift) for one in origins if in_reach or one != Origin.ENTRY):
                return True
        return False

    def _use(self, record: Record, origin: Origin, clock: Clock, shift_min: int) -> bool:
        for key in self._keys_for(origin, clock, record.kind, (clock(record) // MINUTE_US + shift_min) // 60):
            for step in (0, -1, 1):
                if self._unused[_tombstone(key, origin, clock, record, shift_min, step)] > 0:
                    for either in _CLOCK_NAMES:  # or its twin by the other clock would hold back a neighbour
                        self._unused[_tombstone(key, origin, either, record, shift_min, step)] -= 1
                    return True
        return False

    def _keys_for(self, origin: Origin, clock: Clock, kind: str, hour: int) -> list[bytes]:
        """The keys under which there is a tombstone in that hour."""
        place = origin, clock, kind, hour
        if place not in self._keys_by_hour:
            self._keys_by_hour[place] = [key for key in self._keys if _hour_hash(key, *place) in self._hours]
        return self._keys_by_hour[place]


def tombstones_for(key: str, record: Record, origin: Origin) -> list[bytes]:
    return [_tombstone(bytes.fromhex(key), origin, clock, record) for clock in _CLOCK_NAMES]


def add_tombstones(transaction: SealedTransaction, new: Iterable[bytes]) -> None:
    if rows := [{"fingerprint": tombstone} for tombstone in new]:
        transaction.connection.execute(insert(tombstones), rows)


def remove_tombstones(transaction: SealedTransaction, unwanted: Iterable[bytes]) -> None:
    for tombstone in unwanted:
        one = select(tombstones.c.id).where(tombstones.c.fingerprint == tombstone).limit(1).scalar_subquery()
        transaction.connection.execute(delete(tombstones).where(tombstones.c.id == one))


def all_tombstones(transaction: SealedTransaction) -> list[bytes]:
    return list(transaction.connection.scalars(select(tombstones.c.fingerprint)))


def tombstone_keys(transaction: SealedTransaction) -> list[str]:
    """The account's own comes first. The others came with backups."""
    return list(transaction.document(KEYS_DOCUMENT))


def adopt_tombstones(transaction: SealedTransaction, keys: Iterable[str], new: Iterable[bytes]) -> None:
    """Add another account's tombstones, with the keys that they were made with."""
    transaction.save_document(KEYS_DOCUMENT, list(dict.fromkeys([*tombstone_keys(transaction), *keys])))
    add_tombstones(transaction, new)


def _origins(record: Record) -> tuple[Origin, ...]:
    """The tombstones that can hold back this record."""
    if not is_dose(record):
        return (Origin.ENTRY,)
    if record.source != TYPED:
        return Origin.ENTRY, Origin.TYPED_DOSE, Origin.DUAL_WAVE
    return tuple(origin for origin in Origin if record.typed_here or origin != Origin.MISTIMED)


def _hour_hash(key: bytes, origin: Origin, clock: Clock, kind: str, hour: int) -> bytes:
    text = f"{origin}{_CLOCK_NAMES[clock]} {kind} {hour}"
    return hashlib.blake2b(text.encode(), key=key, digest_size=HOUR_BYTES).digest()


def _tombstone(key: bytes, origin: Origin, clock: Clock, record: Record, shift_min: int = 0, step: int = 0) -> bytes:
    minute, bucket = clock(record) // MINUTE_US + shift_min, int(record.value / TOLERANCE[record.kind]) + step
    text = f"{origin}{_CLOCK_NAMES[clock]} {record.kind} {minute} {bucket}"
    detail = hashlib.blake2b(text.encode(), key=key, digest_size=DETAIL_BYTES)
    return _hour_hash(key, origin, clock, record.kind, minute // 60) + detail.digest()
