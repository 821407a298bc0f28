"""Tidepool JSON, from its API (durations in milliseconds) or a person's download (in minutes)."""

from datetime import UTC, datetime, timedelta, timezone
from typing import NamedTuple

from glucose_core.exchange.collecting.collector import OTHER_EVENT, Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Json
from glucose_core.exchange.parsing.json_records import Record, instant, mentions, nested, parsed, records
from glucose_core.exchange.parsing.numbers import SENSOR_HIGH_MGDL, SENSOR_LOW_MGDL, glucose_mgdl, number, unit_named
from glucose_core.exchange.parsing.table import keyword

TYPES = "cbg|smbg|basal|bolus|wizard|food|insulin|upload|deviceEvent|pumpSettings|cgmSettings|dosingDecision"
LONGEST_MIN = 7 * 24 * 60  # Tidepool's limit on a basal; as milliseconds it is ten seconds
FURTHEST_ZONE_MIN = 14 * 60
WHOLE_MGDL = 0.002  # stored as mmol/L to five decimals, a whole mg/dL comes back this close


class Delivery(NamedTuple):
    time: datetime
    kind: str
    value: float
    duration: float
    line: int
    ends: bool = True  # a scheduled rate or a suspend holds until the next


def fits(document: Json) -> bool:
    return mentions(document, rf'"type"\s*:\s*"(?i:{TYPES})"', r'"(time|deviceTime|uploadId)"\s*:')


def read(document: Json, out: Collector) -> None:
    reader = _TidepoolRecords(out)
    out.each(records(document), reader.record)
    per_minute = 60_000 if reader.longest > LONGEST_MIN else 1
    for span in (*reader.extended, *reader.rates.values()):
        out.line = span.line
        out.add(span.time, span.kind, span.value, round(span.duration / per_minute, 2) if span.ends else None)


class _TidepoolRecords:
    def __init__(self, out: Collector) -> None:
        self.out = out
        # These wait until the unit of durations is known.
        self.extended: list[Delivery] = []
        self.rates: dict[datetime, Delivery] = {}
        self.longest = 0.0

    def record(self, fields: Record) -> None:
        kind = keyword(fields.get("type"))
        if "exportError" in fields:
            self.out.notice(
                "Tidepool's download was interrupted, so the file lacks some of the data. Download it again."
            )
        elif kind not in ("cbg", "smbg", "basal", "bolus", "wizard", "food", "insulin"):
            self.out.skip(OTHER_EVENT)
        else:
            getattr(self, f"_{kind}")(self._time(fields), fields)

    def _time(self, fields: Record) -> datetime:
        if fields.get("time"):
            time, offset_min = instant(self.out.dates, fields["time"], UTC), fields.get("timezoneOffset")
            if isinstance(offset_min, int | float) and abs(offset_min) <= FURTHEST_ZONE_MIN:
                return time.astimezone(timezone(timedelta(minutes=round(offset_min))))
            return time
        return self.out.dates.parse(str(fields.get("deviceTime") or ""))

    def _duration(self, fields: Record) -> float:
        duration = number(fields.get("duration")) or 0
        self.longest = max(self.longest, duration)
        return duration

    def _cbg(self, time: datetime, fields: Record, kind: str = "cgm") -> None:
        mgdl = glucose_mgdl(fields.get("value"), unit_named(fields.get("units")) or self.out.unit(""))
        if mgdl is None:
            raise RowError("no value")
        if abs(mgdl - round(mgdl, 0)) < WHOLE_MGDL:
            mgdl = round(mgdl, 0)
        if kind == "cgm" and "out-of-range" in str(fields.get("annotations")):  # written one past the limit
            mgdl = {39.0: SENSOR_LOW_MGDL, 401.0: SENSOR_HIGH_MGDL}.get(mgdl, mgdl)
        self.out.add(time, kind, mgdl)

    def _smbg(self, time: datetime, fields: Record) -> None:
        self._cbg(time, fields, "cgm" if keyword(fields.get("subType")) == "scanned" else "fingerstick")

    def _basal(self, time: datetime, fields: Record) -> None:
        delivery, duration = keyword(fields.get("deliveryType")), self._duration(fields)
        rate = 0 if delivery == "suspend" else number(fields.get("rate"))
        share, replaced = number(fields.get("percent")), number(nested(fields, "suppressed", "rate"))
        if rate is None and share is not None and replaced is not None:
            rate = round(share * replaced, 4)
        if rate is None:
            self.out.skip("a basal without a rate")
        elif (ends := delivery not in ("scheduled", "suspend")) and not duration:
            self.out.skip("a temporary rate that lasted no time")
        else:
            span = Delivery(time, "basal_rate", rate, duration, self.out.line, ends)
            if other := self.rates.get(time):
                self.out.skip("a basal rate that was replaced at once")
            if not other or duration > other.duration:
                self.rates[time] = span

    def _bolus(self, time: datetime, fields: Record) -> None:
        now, extended = number(fields.get("normal")) or 0, number(fields.get("extended")) or 0
        duration = self._duration(fields)
        if not (now or extended):
            self.out.skip("a bolus of which nothing was delivered")
        elif extended and duration:
            self.out.amount(time, "bolus", now)
            self.extended.append(Delivery(time, "bolus", extended, duration, self.out.line))
        else:
            self.out.amount(time, "bolus", round(now + extended, 4))

    def _wizard(self, time: datetime, fields: Record) -> None:
        if isinstance(bolus := parsed(fields.get("bolus")), dict):  # usually only the id of a record of its own
            self._bolus(self._time(bolus) if bolus.get("time") else time, bolus)
        if fields.get("carbUnits") == "exchanges" and fields.get("carbInput"):
            self.out.skip("food in exchanges, not grams")
        elif not self.out.amount(time, "carbs", fields.get("carbInput")):
            self.out.skip(OTHER_EVENT)

    def _food(self, time: datetime, fields: Record) -> None:
        if not self.out.amount(time, "carbs", nested(fields, "nutrition", "carbohydrate", "net")):
            self.out.skip("food without carbs")

    def _insulin(self, time: datetime, fields: Record) -> None:
        label = [
            nested(fields, "formulation", *path) for path in (("simple", "actingType"), ("simple", "brand"), ("name",))
        ]
        add_dose(self.out, time, number(nested(fields, "dose", "total")), " ".join(map(str, label)))
