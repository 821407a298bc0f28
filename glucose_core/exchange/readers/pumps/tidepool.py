"""Tidepool JSON, from its API (durations in milliseconds) or a person's download (in minutes)."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from functools import lru_cache
from typing import Literal, NamedTuple

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.collecting.rates import Segment, add_segments
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Json
from glucose_core.exchange.parsing.glucose import (
    SENSOR_HIGH_MGDL,
    SENSOR_LOW_MGDL,
    FileUnit,
    arrow_named,
    glucose_mgdl,
    unit_named,
)
from glucose_core.exchange.parsing.json_records import Record, instant, mentions, nested, parsed, records
from glucose_core.exchange.parsing.local_time import FURTHEST_ZONE, fixed_zone
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import keyword
from glucose_core.i18n import N_, _

TYPES = "cbg|smbg|basal|bolus|wizard|food|insulin|upload|deviceEvent|pumpSettings|cgmSettings|dosingDecision"
LONGEST_MIN = 7 * 24 * 60  # Tidepool's limit on a basal; as milliseconds it is ten seconds
WHOLE_MGDL = 0.002  # stored as mmol/L to five decimals, a whole mg/dL comes back this close
SHORTEST_MIN = 0.01  # stands for a duration of 0, which gives way to any other rate of its instant
SEGMENT_TYPES: dict[str, Literal["scheduled", "temporary", "suspend"]] = {
    "scheduled": "scheduled",
    "suspend": "suspend",
}
INTERRUPTED = N_("Tidepool's download was interrupted, so the file lacks some of the data. Download it again.")


class Delivery(NamedTuple):
    time: datetime
    type: Literal["scheduled", "temporary", "suspend", "bolus"]
    value: float
    duration: float
    origin: int


def fits(document: Json) -> bool:
    return mentions(document, rf'"type"\s*:\s*"(?i:{TYPES})"', r'"(time|deviceTime|uploadId)"\s*:')


def read(document: Json, out: Collector) -> None:
    tidepool = out.deferred(TidepoolRecords)
    out.each(records(document), tidepool.read)
    tidepool.end_file()


class TidepoolRecords:
    def __init__(self, out: Collector) -> None:
        self.out = out
        self._in_minutes: list[Delivery] = []
        self._in_doubt: list[Delivery] = []  # until the end of their file shows the unit of its durations
        self._files = [(self._in_minutes, 1)]  # each with its count of duration units in a minute
        self._deliveries = self._in_doubt
        self._longest = 0.0

    def read(self, fields: Record, *, in_minutes: bool = False) -> None:
        kind = keyword(fields.get("type"))
        self._deliveries = self._in_minutes if in_minutes else self._in_doubt
        if "exportError" in fields:
            self.out.notice(_(INTERRUPTED))
        elif kind not in ("cbg", "smbg", "basal", "bolus", "wizard", "food", "insulin"):
            self.out.skip(OTHER_EVENT)
        else:
            getattr(self, f"_{kind}")(self._time(fields), fields)

    def end_file(self) -> None:
        self._files.append((self._in_doubt, 60_000 if self._longest > LONGEST_MIN else 1))
        self._in_doubt, self._longest = [], 0.0

    def finish(self) -> None:
        segments = []
        for deliveries, per_minute in self._files:
            for time, kind, value, duration, origin in deliveries:
                minutes = round(duration / per_minute, 2)
                if kind == "bolus":
                    self.out.go_to(origin)
                    self.out.amount(time, kind, value, minutes)
                else:
                    segments.append(Segment(time, kind, value, max(minutes, SHORTEST_MIN), origin))
        if segments and (last := max(segments)).type != "temporary" and last.minutes == SHORTEST_MIN:
            segments[segments.index(last)] = last._replace(minutes=None)  # it had not ended
        add_segments(self.out, segments)

    def _time(self, fields: Record) -> datetime:
        if not fields.get("time"):
            return self.out.aware(self.out.dates.parse(str(fields.get("deviceTime") or "")))
        time, offset_min = instant(self.out.dates, fields["time"], UTC), fields.get("timezoneOffset")
        zone = _zone(offset_min) if isinstance(offset_min, (float, str)) else None
        return time.astimezone(zone) if zone else time

    def _duration(self, fields: Record) -> float:
        duration = number(fields.get("duration")) or 0
        self._longest = max(self._longest, duration)
        return duration

    def _cbg(self, time: datetime, fields: Record, kind: str = "cgm") -> None:
        unit = unit_named(fields.get("units")) or self.out.unit("")
        mgdl = glucose_mgdl(fields.get("value"), unit)
        if mgdl is None:
            raise RowError(N_("no value"))
        if abs(mgdl - round(mgdl, 0)) < WHOLE_MGDL:
            mgdl = round(mgdl, 0)
        if kind == "cgm" and "out-of-range" in str(fields.get("annotations")):  # written one past the limit
            mgdl = {39.0: SENSOR_LOW_MGDL, 401.0: SENSOR_HIGH_MGDL}.get(mgdl, mgdl)
        self.out.add(time, kind, mgdl, arrow=_arrow(fields, unit) if kind == "cgm" else None)

    def _smbg(self, time: datetime, fields: Record) -> None:
        self._cbg(time, fields, "cgm" if keyword(fields.get("subType")) == "scanned" else "fingerstick")

    def _basal(self, time: datetime, fields: Record) -> None:
        delivery, duration = keyword(fields.get("deliveryType")), self._duration(fields)
        rate = 0 if delivery == "suspend" else number(fields.get("rate"))
        if rate is None:
            share, replaced = number(fields.get("percent")), number(nested(fields, "suppressed", "rate"))
            rate = None if share is None or replaced is None else round(share * replaced, 4)
        if rate is None:
            self.out.skip(N_("a basal without a rate"))
        elif delivery not in ("scheduled", "suspend") and not duration:
            self.out.skip(N_("a temporary rate that lasted no time"))
        else:
            kind = SEGMENT_TYPES.get(delivery, "temporary")
            self._deliveries.append(Delivery(time, kind, rate, duration, self.out.origin))

    def _bolus(self, time: datetime, fields: Record) -> None:
        now, extended = number(fields.get("normal")) or 0, number(fields.get("extended")) or 0
        duration = self._duration(fields)
        if not (now or extended):
            self.out.skip(N_("a bolus of which nothing was delivered"))
        elif extended and duration:
            self.out.amount(time, "bolus", now)
            self._deliveries.append(Delivery(time, "bolus", extended, duration, self.out.origin))
        else:
            self.out.amount(time, "bolus", round(now + extended, 4))

    def _wizard(self, time: datetime, fields: Record) -> None:
        if isinstance(bolus := parsed(fields.get("bolus")), dict):  # usually only the id of a record of its own
            self._bolus(self._time(bolus) if bolus.get("time") else time, bolus)
        if fields.get("carbUnits") == "exchanges" and fields.get("carbInput"):
            self.out.skip(N_("food in exchanges, not grams"))
        elif not self.out.amount(time, "carbs", fields.get("carbInput")):
            self.out.skip(OTHER_EVENT)

    def _food(self, time: datetime, fields: Record) -> None:
        if not self.out.amount(time, "carbs", nested(fields, "nutrition", "carbohydrate", "net")):
            self.out.skip(N_("food without carbs"))

    def _insulin(self, time: datetime, fields: Record) -> None:
        label = [
            nested(fields, "formulation", *path) for path in (("simple", "actingType"), ("simple", "brand"), ("name",))
        ]
        add_dose(self.out, time, number(nested(fields, "dose", "total")), " ".join(map(str, label)))


@lru_cache(maxsize=64)
def _zone(offset_min: float | str) -> tzinfo | None:
    minutes = parsed(offset_min)  # a sheet has it as text
    if isinstance(minutes, float) and abs(minutes) <= FURTHEST_ZONE.seconds / 60:
        return fixed_zone(timedelta(minutes=round(minutes)))
    return None


def _arrow(fields: Record, unit: FileUnit) -> float | None:
    """Loop and Dexcom's service give a rate in the reading's unit per minute, or an arrow's name."""
    if "trendRate" in fields:
        with suppress(RowError):
            return glucose_mgdl(number(fields["trendRate"]), unit)
    return arrow_named(fields.get("trend") or ("payload" in fields and nested(fields, "payload", "trend")))
