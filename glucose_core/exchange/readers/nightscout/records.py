"""Nightscout's records, from its API or a database dump. Its tables are turned into the same records."""

import re
from bisect import bisect_left
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import DELETED
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Json
from glucose_core.exchange.parsing.glucose import SENSOR_HIGH_MGDL, SENSOR_LOW_MGDL, FileUnit, arrow_named
from glucose_core.exchange.parsing.json_records import Record, from_extended_json, instant, mentions, records
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import keyword
from glucose_core.exchange.readers.nightscout.basal import NightscoutBasal
from glucose_core.exchange.readers.nightscout.treatments import read_treatment
from glucose_core.i18n import N_

LOW_MARK, HIGH_MARK = 39, 401
HIGHEST_ERROR_CODE = 12
XDRIP_ERROR_MARK = 38
# A value under 39 may be an error code. It is a reading if it lies on a low that other readings show.
ON_A_LOW_MGDL, ON_A_LOW = 70, timedelta(minutes=31)
ERROR_CODE = N_("a sensor's error code, not a reading")
ENTRY_TIMES = ("date", "dateString", "sysTime")
TREATMENT_TIMES = ("created_at", "timestamp", "date", "mills")
_JAVA_DATE = re.compile(
    r"[a-z]{3} ([a-z]{3} +\d\d?) (\d\d:\d\d:\d\d) ([a-z]{2,5}(?:[-+][\d:]+)?) (\d{4})", re.IGNORECASE
)


def fits(document: Json) -> bool:
    return (
        mentions(document, r'"(sgv|mbg)"\s*:|"eventType"\s*:')
        or mentions(document, '"created_at"', '"(insulin|carbs)"')
        or mentions(document, r'"basal"\s*:\s*\[', '"(defaultProfile|carbratio|timeAsSeconds)"')
    )


def read(document: Json, out: Collector) -> None:
    out.each(records(document), out.deferred(NightscoutRecords).read)


def parse_time(out: Collector, value: object) -> datetime:
    """In UTC, as Nightscout keeps it: `utcOffset` is not to be applied.

    Old uploaders wrote `Tue Feb 13 00:50:20 AEDT 2018`. Such letters do not settle a zone, so that is local time.
    """
    if isinstance(value, str) and (match := _JAVA_DATE.fullmatch(value)):
        zone = match[3] if match[3].upper().startswith(("GMT", "UTC")) else ""
        return out.dates.parse(f"{match[1]} {match[4]}", f"{match[2]} {zone}")
    return instant(out.dates, value, UTC)


class NightscoutRecords:
    def __init__(self, out: Collector) -> None:
        self._out = out
        self._basal = NightscoutBasal(out)
        self._first_entry = len(out.entries)
        self._lows: list[datetime] = []
        self._doubtful: list[tuple[datetime, float, int]] = []

    def read(self, fields: Record, time: datetime | None = None) -> None:
        """`time` is for a table's row, whose time is not in one field."""
        kind = keyword(fields.get("type"))
        if "isValid" in fields and str(fields["isValid"]).lower() == "false":
            self._out.skip(DELETED)
        elif "sgv" in fields and kind in ("sgv", "svg", ""):  # one uploader misspells it
            self._sensor(time or self._time(fields, ENTRY_TIMES), fields)
        elif "mbg" in fields and kind in ("mbg", ""):
            time = time or self._time(fields, ENTRY_TIMES)
            self._out.glucose(time, "fingerstick", from_extended_json(fields["mbg"]), FileUnit.MGDL)
        elif "store" in fields or ("basal" in fields and "eventType" not in fields):
            self._basal.read_profile(fields, self._time(fields, ("startDate", *TREATMENT_TIMES), datetime.min))
        else:
            when: Callable[[], datetime] = partial(self._treatment_time, fields, time)
            read_treatment(self._out, self._basal, fields, when)

    def _time(self, fields: Record, names: tuple[str, ...], otherwise: datetime | None = None) -> datetime:
        for name in names:
            if value := fields.get(name):
                return parse_time(self._out, value)
        if otherwise is None:
            raise RowError(N_("no date"))
        return otherwise.replace(tzinfo=UTC)

    def _treatment_time(self, fields: Record, time: datetime | None) -> datetime:
        return self._out.aware(time or self._time(fields, TREATMENT_TIMES))

    def _sensor(self, time: datetime, fields: Record) -> None:
        out, mgdl = self._out, number(from_extended_json(fields["sgv"]))
        out.expects_readings = True
        if mgdl is None:
            raise RowError(N_("no value"))
        if mgdl >= LOW_MARK:
            mgdl = SENSOR_LOW_MGDL if mgdl == LOW_MARK else SENSOR_HIGH_MGDL if mgdl == HIGH_MARK else mgdl
            entry = out.add(time, "cgm", mgdl, arrow=arrow_named(fields.get("direction")))
            if entry and mgdl <= ON_A_LOW_MGDL:
                self._lows.append(entry.time)
        elif mgdl <= HIGHEST_ERROR_CODE or (mgdl == XDRIP_ERROR_MARK and "xdrip" in str(fields.get("device")).lower()):
            out.skip(ERROR_CODE)
        else:
            self._doubtful.append((out.aware(time), mgdl, out.origin))

    def finish(self) -> None:
        self._add_deep_lows()
        self._basal.finish(self._out.entries[self._first_entry :])

    def _add_deep_lows(self) -> None:
        lows, accepted = sorted(self._lows), None
        for time, mgdl, origin in sorted(self._doubtful):
            self._out.go_to(origin)
            at = bisect_left(lows, time)
            near = [*lows[max(0, at - 1) : at + 1], *([accepted] if accepted else [])]
            if any(abs(time - low) <= ON_A_LOW for low in near):
                accepted = time
                self._out.add(time, "cgm", mgdl)
            else:
                self._out.skip(ERROR_CODE)
