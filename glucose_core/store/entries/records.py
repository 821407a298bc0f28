"""An entry as it is stored: plain numbers and text, in an order that is part of the file format."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from functools import cache
from typing import Any, NamedTuple, cast

from glucose_core.entries import Entry, EntryError

SECOND_US = 1_000_000
MINUTE_US = 60 * SECOND_US
DAY_US = 24 * 60 * MINUTE_US

# An id is a serial number that is never reused, followed by the entry's day, so an id says where to look.
DAY_BITS = 17
LAST_DAY = (1 << DAY_BITS) - 1

TYPED, IMPORTED, SCHEDULED, FEED = range(4)

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
# East of Greenwich, the earliest year that an entry may have begins in this UTC day. It is part of the file format.
_DAY_ZERO_US = (datetime(1899, 12, 31, tzinfo=UTC) - _EPOCH) // _MICROSECOND


@dataclass(frozen=True)
class Shown:
    """The forecast that was on screen when an entry was saved. `time` is the moment that it was for."""

    horizon_min: int
    time: datetime
    mgdl: float
    low: float
    high: float


class Record(NamedTuple):
    time_us: int  # first, then the id, so that records sort into the order of the log
    id: int
    offset_s: int
    kind: str
    value: float
    minutes: float | None = None
    note: str = ""
    source: int = TYPED
    batch: int = 0  # the import that brought it, if any
    shown: list[Any] | None = None  # the fields of Shown, with the time in µs
    provenance: dict[str, Any] | None = None  # read through the properties below; its keys are stored names

    def entry(self) -> Entry:
        time = moment(self.time_us, self.offset_s)
        return Entry(time, self.kind, self.value, self.minutes, self.note, self.id, self.source == TYPED)

    @property
    def event(self) -> tuple[int, str, float, float | None]:
        """What happened, without the id, origin or note: records of exactly the same event have equal values."""
        return self.time_us, self.kind, self.value, self.minutes

    @property
    def also_in(self) -> list[int]:
        """Later imports that had this entry too. It stays for as long as one of them does."""
        return list(self._noted("also_in") or ())

    @property
    def reported_us(self) -> int | None:
        """For a typed dose: the time that a device gave for it."""
        return cast("int | None", self._noted("reported_us"))

    @property
    def former(self) -> list["Record"]:
        """For a corrected dose: what it said before each correction."""
        return [Record(time_us, self.id, *rest) for time_us, *rest in self._noted("former") or ()]

    @property
    def sensor_app(self) -> str:
        """For an entry from the live feed: the app that sent it."""
        return str(self._noted("sensor_app") or "")

    @property
    def kind_unknown(self) -> bool:
        """For insulin on its way from the live feed: the app did not say which insulin it was."""
        return bool(self._noted("kind_unknown"))

    @property
    def typed_here(self) -> bool:
        """Typed into Glucast, on this device or another, and not into a sensor app."""
        return self.source == TYPED and not self.sensor_app

    @property
    def unconfirmed(self) -> bool:
        """For a former form: it was typed here, and no device had reported it."""
        return bool(self._noted("unconfirmed"))

    @property
    def mistimed(self) -> bool:
        """For an unconfirmed former form: the dose was moved far from this time, so nothing happened then."""
        return bool(self._noted("mistimed"))

    def noting(self, **provenance: object) -> "Record":
        """A copy with these keys of `provenance` set. An empty value removes its key."""
        merged = {key: value for key, value in {**(self.provenance or {}), **provenance}.items() if value}
        return self._replace(provenance=merged or None)

    def as_former(self, *, moved_far: bool) -> "Record":
        """What a correction keeps of this dose."""
        unconfirmed = self.typed_here and self.reported_us is None
        form = Record(self.time_us, self.id, self.offset_s, self.kind, self.value, self.minutes)
        return form.noting(unconfirmed=unconfirmed, mistimed=unconfirmed and moved_far)

    def with_former(self, forms: Iterable["Record"]) -> "Record":
        return self.noting(former=[[one.time_us, *one[2:]] for one in (*self.former, *forms)])

    def _noted(self, key: str) -> Any:
        return self.provenance.get(key) if self.provenance else None


def record_of(entry: Entry, source: int = TYPED) -> Record:
    minutes = None if entry.minutes is None else float(entry.minutes)
    time = entry.time
    return Record(micros(time), 0, offset_s(time), entry.kind, float(entry.value), minutes, entry.note, source)


def micros(time: datetime) -> int:
    try:
        return (time - _EPOCH) // _MICROSECOND
    except TypeError:
        raise EntryError(f"The time {time} has no time zone.") from None  # not translated


def offset_s(time: datetime) -> int:
    return int((time.utcoffset() or timedelta()).total_seconds())


def moment(time_us: int, offset: int) -> datetime:
    return _local_epoch(offset) + timedelta(0, 0, time_us)


def day_of(time_us: int) -> int:
    return (time_us - _DAY_ZERO_US) // DAY_US


def start_of(day: int) -> int:
    return _DAY_ZERO_US + day * DAY_US


@cache
def _local_epoch(offset: int) -> datetime:
    return _EPOCH.astimezone(timezone(timedelta(seconds=offset)))
