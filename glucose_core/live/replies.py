"""What xDrip+, Juggluco and GlucoDataHandler send: Nightscout's JSON, each in its own dialect."""

# not translated: its phrases are the sensor apps' own

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, TypeGuard

from glucose_core.entries import LIMITS, Entry

XDRIP, JUGGLUCO, GLUCODATAHANDLER = "xDrip+", "Juggluco", "GlucoDataHandler"
_APPS_BY_DEVICE = {"Juggluco": JUGGLUCO, "GDH": GLUCODATAHANDLER}  # xDrip+ gives the name of its collector there
_NOTHING = (b"", b"{}", b"Error")  # how the three say that they have nothing, besides []
_INSULIN_BY_NOTE = {"Rapid-Acting": ("bolus",), "Long-Acting": ("basal_dose",)}  # only Juggluco says which
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

XDRIP_ERROR_MGDL = 38  # Dexcom's own error codes are below any glucose that an entry can have
CLOCK_SLACK = timedelta(minutes=1)
REPEAT_WITHIN = timedelta(seconds=30)  # two collectors in one app record a reading twice


class ForeignReplyError(ValueError):
    """Not what a sensor app sends."""


@dataclass(frozen=True)
class ReadingsReply:
    app: str
    rows: int
    entries: list[Entry]  # oldest first
    newest_is_error: bool
    in_future: list[tuple[datetime, float]]  # times and mg/dL


@dataclass(frozen=True)
class Treatment:
    """A dose or a meal from the sensor app. With two `kinds`, the app did not say which insulin it was."""

    time: datetime
    kinds: tuple[str, ...]
    value: float

    def entry(self, kind: str) -> Entry:
        return Entry(self.time, kind, self.value)


def parse_readings(body: bytes, now: datetime) -> ReadingsReply:
    rows = _rows(body)
    timed = [(time, row) for row in rows if _is_number(row.get("sgv")) and (time := _time(row.get("date"), now))]
    if rows and not timed:
        raise ForeignReplyError
    past = sorted(((time, row["sgv"]) for time, row in timed if time <= now + CLOCK_SLACK))
    entries: list[Entry] = []
    for time, mgdl in past:
        is_repeat = entries and time - entries[-1].time <= REPEAT_WITHIN and mgdl == entries[-1].value
        if _is_glucose(mgdl) and not is_repeat:
            entries.append(Entry(time, "cgm", float(mgdl)))
    app = _APPS_BY_DEVICE.get(str(timed[0][1].get("device")), XDRIP) if timed else ""
    future = [(time, row["sgv"]) for time, row in timed if time > now + CLOCK_SLACK]
    return ReadingsReply(app, len(rows), entries, bool(past) and not _is_glucose(past[-1][1]), future)


def parse_treatments(body: bytes, now: datetime) -> list[Treatment]:
    """Oldest first. Amounts that cannot be true and times in the future are left out."""
    found = []
    for row in _rows(body):
        time = _time(row.get("date"), now) or _time(row.get("created_at"), now)
        insulin = _INSULIN_BY_NOTE.get(str(row.get("notes")), ("bolus", "basal_dose"))
        for amount, kinds in ((row.get("insulin"), insulin), (row.get("carbs"), ("carbs",))):
            if time and time <= now + CLOCK_SLACK and _is_number(amount) and 0 < amount <= LIMITS[kinds[0]].highest:
                found.append(Treatment(time, kinds, float(amount)))
    return sorted(found, key=lambda treatment: treatment.time)


def _rows(body: bytes) -> list[dict[str, Any]]:
    if body.strip() in _NOTHING:
        return []
    try:
        rows = json.loads(body)
    except (ValueError, RecursionError):
        raise ForeignReplyError from None
    if not isinstance(rows, list) or (rows and not any(isinstance(row, dict) for row in rows)):
        raise ForeignReplyError
    return [row for row in rows if isinstance(row, dict)]


def _is_number(value: object) -> TypeGuard[float]:
    return type(value) in (int, float)


def _is_glucose(mgdl: float) -> bool:
    return LIMITS["cgm"].lowest <= mgdl <= LIMITS["cgm"].highest and mgdl != XDRIP_ERROR_MGDL


def _time(unix_ms: object, now: datetime) -> datetime | None:
    """With the offset that this device had at that time, which tells the forecast the person's time of day."""
    if _is_number(unix_ms) and unix_ms > 0:
        with suppress(OverflowError, ValueError, OSError):
            is_device_zone = now.utcoffset() == now.astimezone().utcoffset()
            return (_EPOCH + timedelta(milliseconds=unix_ms)).astimezone(None if is_device_zone else now.tzinfo)
    return None
