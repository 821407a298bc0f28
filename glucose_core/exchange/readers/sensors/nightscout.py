"""Nightscout's entries and treatments, from its API or a database dump."""

from bisect import bisect_left
from datetime import UTC, datetime, timedelta

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Json
from glucose_core.exchange.parsing.json_records import Record, from_extended_json, instant, mentions, records
from glucose_core.exchange.parsing.numbers import SENSOR_HIGH_MGDL, SENSOR_LOW_MGDL, number
from glucose_core.exchange.parsing.table import keyword
from glucose_core.exchange.readers.sensors.nightscout_treatments import Treatments
from glucose_core.units import Unit

LOW_MARK, HIGH_MARK = 39, 401
HIGHEST_ERROR_CODE = 12
XDRIP_ERROR_MARK = 38
# A value under 39 may be an error code. It is a reading if it lies on a low that other readings show.
ON_A_LOW_MGDL, ON_A_LOW = 70, timedelta(minutes=31)
ERROR_CODE = "a sensor's error code, not a reading"


def fits(document: Json) -> bool:
    return mentions(document, r'"(sgv|mbg)"\s*:|"eventType"\s*:') or mentions(
        document, '"created_at"', '"(insulin|carbs)"'
    )


def read(document: Json, out: Collector) -> None:
    treatments = Treatments(out)
    lows: list[datetime] = []
    doubtful: list[tuple[int, tuple[datetime, float]]] = []

    def record(fields: Record) -> None:
        kind = keyword(fields.get("type"))
        if str(fields.get("isValid")).lower() == "false":
            out.skip("deleted in Nightscout")
        elif "sgv" in fields and kind in ("sgv", ""):
            sensor(
                _time(out, fields, "date", "dateString", "sysTime"), number(from_extended_json(fields["sgv"])), fields
            )
        elif "mbg" in fields and kind in ("mbg", ""):
            out.glucose(
                _time(out, fields, "date", "dateString"), "fingerstick", from_extended_json(fields["mbg"]), Unit.MGDL
            )
        else:
            treatments.read(fields, lambda: _time(out, fields, "created_at", "timestamp", "date", "mills"))

    def sensor(time: datetime, mgdl: float | None, fields: Record) -> None:
        if mgdl is None:
            raise RowError("no value")
        if mgdl <= HIGHEST_ERROR_CODE or (mgdl == XDRIP_ERROR_MARK and "xdrip" in str(fields.get("device")).lower()):
            out.skip(ERROR_CODE)
        elif mgdl < LOW_MARK:
            doubtful.append((out.line, (time, mgdl)))
        else:
            out.add(
                time, "cgm", SENSOR_LOW_MGDL if mgdl == LOW_MARK else SENSOR_HIGH_MGDL if mgdl == HIGH_MARK else mgdl
            )
            if mgdl <= ON_A_LOW_MGDL:
                lows.append(time)

    out.each(records(document), record)
    treatments.finish()
    _add_deep_lows(out, doubtful, sorted(lows))


def _add_deep_lows(out: Collector, doubtful: list[tuple[int, tuple[datetime, float]]], lows: list[datetime]) -> None:
    accepted: datetime | None = None
    for out.line, (time, mgdl) in sorted(doubtful, key=lambda found: found[1]):
        at = bisect_left(lows, time)
        near = [*lows[max(0, at - 1) : at + 1], *([accepted] if accepted else [])]
        if any(abs(time - low) <= ON_A_LOW for low in near):
            accepted = time
            out.add(time, "cgm", mgdl)
        else:
            out.skip(ERROR_CODE)


def _time(out: Collector, fields: Record, *names: str) -> datetime:
    """In UTC, as Nightscout keeps it: `utcOffset` is not to be applied."""
    return instant(out.dates, next((fields[name] for name in names if fields.get(name)), None), UTC)
