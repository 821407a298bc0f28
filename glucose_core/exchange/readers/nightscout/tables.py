"""Nightscout as tables.

There are three: the API's CSV or TSV, which has no header; a collection with its fields as columns; and an
exporter's file with one table of entries and one of treatments.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit, arrow_named, glucose_mgdl, unit_named
from glucose_core.exchange.parsing.json_records import Record
from glucose_core.exchange.parsing.numbers import BLANKS
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.exchange.readers.nightscout.records import NightscoutRecords, parse_time
from glucose_core.i18n import N_

API_COLUMNS = {"dateString": 0, "date": 1, "sgv": 2, "direction": 3, "device": 4}
FIELDS = {
    **{
        name: f"{name.lower().replace('_', '')}$"
        for name in (
            *("date", "dateString", "sysTime", "created_at", "time", "type", "sgv", "mbg", "device", "isValid"),
            *("eventType", "notes", "duration", "durationInMilliseconds", "absolute", "rate", "percent", "relative"),
            *("glucoseType", "units", "insulinType", "insulinInjections", "profile", "profileJson", "percentage"),
        )
    },
    "direction": "direction$|trend$",
    "glucose": r"glucose($|\()",
    "insulin": r"insulin($|\()",
    "carbs": r"carbs($|\()",
}
TEMP_BASAL = "temp basal"  # not translated
_EPOCH_MS = re.compile(r"1(?:[,. ]?\d{3}){4}([.,]0+)?")
_ROUNDED_MS = re.compile(r"\d[.,]\d+e\+?12", re.IGNORECASE)  # as a spreadsheet saves it
_CLOCK = re.compile(r"\d\d?:\d\d")
_ZONED = re.compile(r".*\d\d:\d\d.*(z|[-+]\d\d:?\d\d)", re.IGNORECASE)


def _is_header(header: Header) -> bool:
    if header.has("sgv$|mbg$"):
        return header.has("datestring$|systime$") or header.has("date$", "type$|direction$|device$")
    return (
        header.has("createdat$", "eventtype$")
        or header.has("date$", "time$", r"glucose\(", "type$", "device$", "trend$")
        or header.has("date$", "time$", "eventtype$", r"insulin\(u", r"carbs\(g", "notes$", "id$")
    )


def _is_api_row(cells: Sequence[str]) -> bool:
    stamp, count, sgv = (cell(cells, at) for at in range(3))
    is_counted = _EPOCH_MS.fullmatch(count) or _ROUNDED_MS.fullmatch(count)
    has_arrow = arrow_named(cell(cells, 3)) is not None
    return bool(is_counted and (_CLOCK.search(stamp) or has_arrow) and (not sgv or sgv[0].isdigit()))


def _is_headerless(table: Table) -> bool:
    """At most a title stands above the rows."""
    rows = [cells for _, cells in table.first_rows if sum(map(bool, cells)) > 1]
    return bool(rows) and _is_api_row(rows[0]) and not any(rows[0][len(API_COLUMNS) :])


def fits(table: Table) -> bool:
    return table.has_header(_is_header) or _is_headerless(table)


def read(table: Table, out: Collector) -> None:
    rows = _TableRows(out)
    line = 0 if _is_headerless(table) else table.header(_is_header)[0] - 1
    out.each(table.rows(after=line), rows.read)


class _TableRows:
    def __init__(self, out: Collector) -> None:
        self._out = out
        self._records = out.deferred(NightscoutRecords)
        self._columns: dict[str, int] | None = API_COLUMNS
        self._unit: FileUnit | None = None  # of the exporter's glucose column

    def read(self, cells: list[str]) -> None:
        if not any(text[:1].isdigit() for text in map(str.strip, cells)):
            self._heading(cells)
        elif self._columns is None:
            raise RowError(N_("a row of a table that is not Nightscout's"))
        else:
            fields = {name: cell(cells, at) for name, at in self._columns.items()}
            self._row(
                {name: text for name, text in fields.items() if text.lower() not in BLANKS or name == "eventType"}
            )

    def _heading(self, cells: list[str]) -> None:
        if sum(map(bool, cells)) < 3 or cell(cells, 0).startswith("#"):  # a title, such as "# CGM ENTRIES"
            return
        header = Header(cells)
        if _is_header(header):
            self._columns = {name: at for name, pattern in FIELDS.items() if (at := header.find(pattern)) is not None}
            if (direction := header.find("direction$")) is not None:  # then `trend` is its number
                self._columns["direction"] = direction
            self._unit = unit_named(header.name(self._columns.get("glucose")))
        elif header.has("date|time|createdat"):
            self._columns = None
        else:
            raise RowError(N_("no date"))

    def _row(self, fields: Record) -> None:
        time, kind = self._time(fields), keyword(fields.get("type"))
        if self._unit and "glucose" in fields and "eventType" not in fields and kind in ("sgv", "mbg", ""):
            fields[kind or "sgv"] = glucose_mgdl(fields["glucose"], self._unit)
        if self._columns is API_COLUMNS and "sgv" not in fields:
            self._out.skip(N_("a meter's row or a calibration, whose value this table leaves out"))
        elif keyword(fields.get("eventType")) == TEMP_BASAL and "duration" not in (self._columns or ()):
            self._out.skip(N_("a basal without a rate"))
        elif kind == "cal":
            self._out.skip(OTHER_EVENT)
        else:
            self._records.read(fields, time)

    def _time(self, fields: Record) -> datetime:
        """The surest of a row's times. The exporter's date and time are local; a collection's are in UTC."""
        out, date, written = self._out, fields.get("date", ""), fields.get("dateString", "")
        if "time" in fields and _CLOCK.match(fields["time"]) and not _EPOCH_MS.fullmatch(date):
            return out.dates.parse(date, fields["time"])
        if stamp := fields.get("created_at"):
            return parse_time(out, stamp)
        if _EPOCH_MS.fullmatch(date) and (not written or any(map(str.isdigit, written))):
            return parse_time(out, float(re.sub(r"\D", "", date)[:13]))
        if not (written or "sysTime" in fields):
            if _ROUNDED_MS.fullmatch(date) and len(date) < len("1.744711807e12"):
                raise RowError(N_("a time that a spreadsheet rounded"), date)
            return parse_time(out, date)
        written = written or fields["sysTime"]
        if _ZONED.fullmatch(written) or not _CLOCK.search(date):
            return parse_time(out, written)
        time = out.dates.parse(date)
        with suppress(RowError):  # `date` as text has lost its zone. It is local if the uploader's own clock agrees
            other = parse_time(out, written)
            if time.tzinfo is None and other.replace(tzinfo=None, second=0) == time.replace(second=0, microsecond=0):
                return other
        return time.replace(tzinfo=time.tzinfo or UTC, microsecond=0)
