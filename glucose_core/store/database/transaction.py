"""An account's sealed contents, as seen within one transaction."""

# not translated: its phrases are stored names

import secrets
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, bindparam, delete, insert, select

from glucose_core.progress import Progress
from glucose_core.store.database.day_cache import DayCache
from glucose_core.store.database.schema import days, documents
from glucose_core.store.entries.records import DAY_BITS, FEED, LAST_DAY, SCHEDULED, Record, day_of
from glucose_core.store.errors import DamagedError
from glucose_core.store.security.sealing import Seal

# Besides its kinds, a day is indexed under these.
STANDING_BASAL = "standing basal"  # a rate without a duration
UNSCHEDULED_BASAL = "own basal"  # a rate that the schedule did not write
FROM_FEED = "feed"

_READ_DAY = select(days.c.sealed).where(days.c.day == bindparam("day"))
_WRITE_DAY = insert(days).prefix_with("OR REPLACE")
_REVISIONS = select(days.c.day, days.c.revision).where(days.c.day.between(bindparam("first"), bindparam("last")))
_READ_DOCUMENT = select(documents.c.sealed).where(documents.c.name == bindparam("name"))
_WRITE_DOCUMENT = insert(documents).prefix_with("OR REPLACE")


class DayIndex:
    """A bitmap for each kind of entry, with a bit for every day that has one, and the last serial number used.

    With it, finding the latest bolus or the basal rate before some date costs the same however long the history.
    """

    def __init__(self, stored: dict[str, Any]) -> None:
        self.serial: int = stored["serial"]
        self._bits = {label: int(bits, 16) << first for label, (first, bits) in stored["days"].items()}

    def stored(self) -> dict[str, Any]:
        firsts = {label: (bits & -bits).bit_length() - 1 for label, bits in self._bits.items() if bits}
        packed = {label: (first, f"{self._bits[label] >> first:x}") for label, first in firsts.items()}
        return {"serial": self.serial, "days": packed}

    def mark(self, day: int, labels: Collection[str]) -> None:
        for label in {*self._bits, *labels}:
            self._bits[label] = self._bits.get(label, 0) & ~(1 << day) | (label in labels) << day

    def days(
        self, labels: Iterable[str] | None = None, first: int = 0, last: int = LAST_DAY, *, backwards: bool = False
    ) -> Iterator[int]:
        bits = 0
        for label in self._bits if labels is None else labels:
            bits |= self._bits.get(label, 0)
        first = max(first, 0)
        bits = (bits & (1 << max(last + 1, 0)) - 1) >> first
        while bits:
            bit = (bits if backwards else bits & -bits).bit_length() - 1
            yield first + bit
            bits ^= 1 << bit


class SealedTransaction:
    """Reads and writes an account's encrypted days and documents within one SQLite transaction."""

    def __init__(self, connection: Connection, seal: Seal, cache: DayCache | None = None) -> None:
        self.connection = connection
        self._seal = seal
        self._cache = cache or DayCache()
        self._index_changed = False
        self.basal_changes_us: list[int] = []  # times of unscheduled basal rates that were added or removed

    @cached_property
    def index(self) -> DayIndex:
        return DayIndex(self.document("index"))

    def document(self, name: str) -> Any:
        """Every account has every document, so a missing one means damage."""
        return self._seal.decrypt(self.connection.scalar(_READ_DOCUMENT, {"name": name}), f"document {name}")

    def save_document(self, name: str, value: object) -> None:
        self.connection.execute(
            _WRITE_DOCUMENT, {"name": name, "sealed": self._seal.encrypt(value, f"document {name}")}
        )

    def day(self, day: int) -> list[Record]:
        """In time order. The day must exist."""
        sealed = self.connection.scalar(_READ_DAY, {"day": day})
        return self._cache.records(
            day, sealed, lambda: [Record(*row) for row in self._seal.decrypt(sealed, f"day {day}")]
        )

    def revisions(self, first: int, last: int) -> dict[int, int]:
        rows = self.connection.execute(_REVISIONS, {"first": first, "last": last})
        found = {row.day: row.revision for row in rows}
        if found.keys() != set(self.index.days(None, first, last)):
            raise DamagedError
        return found

    def between(self, start_us: int, end_us: int, labels: Iterable[str] | None = None) -> Iterator[Record]:
        """Records from start to end inclusive, in time order, of the days that have any of `labels`."""
        for day in self.index.days(labels, day_of(start_us), day_of(end_us)):
            yield from (record for record in self.day(day) if start_us <= record.time_us <= end_us)

    def find(self, ids: Iterable[int]) -> list[Record]:
        wanted = set(ids)
        return [record for day in self._days_of(wanted) for record in self.day(day) if record.id in wanted]

    def next_serial(self) -> int:
        self._index_changed = True
        self.index.serial += 1
        return self.index.serial

    def with_new_ids(self, records: Iterable[Record], batch: int | None = None) -> list[Record]:
        """The same records with fresh ids, and in another batch if one is given."""
        return [
            Record(
                r[0],
                self.next_serial() << DAY_BITS | day_of(r[0]),
                *r[2:8],
                r.batch if batch is None else batch,
                r.shown,
                r.provenance,
            )
            for r in records
        ]

    def put(self, records: Iterable[Record], progress: Progress | None = None) -> None:
        """Add numbered records, each in place of any that has its id."""
        by_day: dict[int, list[Record]] = defaultdict(list)
        for record in records:
            by_day[record.id & LAST_DAY].append(record)
        existing = set(self._days_of(by_day))
        for done, (day, added) in enumerate(sorted(by_day.items()), 1):
            merged = {record.id: record for record in (*(self.day(day) if day in existing else ()), *added)}
            self._write_day(day, sorted(merged.values()), changed=added)
            if progress:
                progress(done / len(by_day))

    def remove(self, ids: Iterable[int]) -> list[Record]:
        wanted = set(ids)
        return self.remove_where(self._days_of(wanted), lambda record: record.id in wanted)

    def remove_where(self, among_days: Iterable[int], unwanted: Callable[[Record], bool]) -> list[Record]:
        removed = []
        for day in among_days:
            records = self.day(day)
            if gone := [record for record in records if unwanted(record)]:
                self._write_day(day, [record for record in records if not unwanted(record)], changed=gone)
                removed += gone
        return removed

    def flush(self) -> None:
        if self._index_changed:
            self.save_document("index", self.index.stored())

    def _days_of(self, ids: Iterable[int]) -> list[int]:
        wanted = sorted({number & LAST_DAY for number in ids})
        return [day for day in wanted if next(self.index.days(None, day, day), None) is not None]

    def _write_day(self, day: int, records: list[Record], changed: list[Record]) -> None:
        self._cache.forget(day)  # a deleted entry must not linger in memory
        if records:
            sealed = self._seal.encrypt(records, f"day {day}")
            self.connection.execute(_WRITE_DAY, {"day": day, "revision": secrets.randbits(63), "sealed": sealed})
        else:
            self.connection.execute(delete(days).where(days.c.day == day))
        labels = {record.kind for record in records}
        if any(map(is_standing_basal, records)):
            labels.add(STANDING_BASAL)
        if any(map(is_unscheduled_basal, records)):
            labels.add(UNSCHEDULED_BASAL)
        if any(record.source == FEED for record in records):
            labels.add(FROM_FEED)
        self.index.mark(day, labels)
        self._index_changed = True
        self.basal_changes_us += (record.time_us for record in changed if is_unscheduled_basal(record))


def is_standing_basal(record: Record) -> bool:
    return record.kind == "basal_rate" and not record.minutes


def is_unscheduled_basal(record: Record) -> bool:
    return record.kind == "basal_rate" and record.source != SCHEDULED
