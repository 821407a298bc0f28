"""Juggluco's tab-separated files: readings (history, stream or scans), and amounts under the person's own labels."""

from contextlib import suppress
from datetime import datetime, timedelta

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.labels import add_labelled
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.dates import from_epoch
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.local_time import FURTHEST_ZONE, fixed_zone
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header, keyword
from glucose_core.i18n import N_

CLOCK = "yyyymmdd"
GLUCOSE = "mg/dl$|mmol/l$|both$"  # a display in both units is exported in mg/dL
NO_TREND = "not determined"  # not translated


def _is_header(header: Header) -> bool:
    return header.has("nr$", f"unixtime$|{CLOCK}") and (
        header.has("sensorid$", GLUCOSE) or header.has("value$", "label$")
    )


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    rows = _JugglucoRows(out, table.header(_is_header)[1])
    out.each(table.rows(after=table.header(_is_header)[0], multiline=False), rows.read)


class _JugglucoRows:
    def __init__(self, out: Collector, header: Header) -> None:
        self._out = out
        self._use(header)

    def _use(self, header: Header) -> None:
        self._unix, self._clock, self._offset_h = map(header.column, ("unixtime$", CLOCK, "tz$"))
        self._value, self._label = header.column(f"{GLUCOSE}|value$"), header.column("label$")
        self._rate, self._rate_label = header.column("rate$"), header.column("changelabel$")
        name = header.name(header.find(GLUCOSE))
        self._unit = self._out.unit("mg/dl" if name == "both" else name) if name else None
        self._out.expects_readings |= bool(name)

    def read(self, cells: list[str]) -> None:
        if not (self._unix(cells) or self._clock(cells))[:1].isdigit() and _is_header(header := Header(cells)):
            self._use(header)  # files joined end to end
        elif self._unit is None:
            add_labelled(self._out, self._time(cells), self._label(cells), self._value(cells))
        elif not self._out.glucose(self._time(cells), "cgm", self._value(cells), self._unit, arrow=self._arrow(cells)):
            raise RowError(N_("no value"))

    def _time(self, cells: list[str]) -> datetime:
        offset_h = number(self._offset_h(cells))
        offset = None if offset_h is None else timedelta(minutes=round(offset_h * 60))
        zone = fixed_zone(offset) if offset is not None and abs(offset) <= FURTHEST_ZONE else None
        if (seconds := self._unix(cells)).isdecimal():
            instant = from_epoch(float(seconds))
            return instant.astimezone(zone) if zone else instant
        clock = self._clock(cells)  # a spreadsheet rounded the seconds away. Older files join date and time with a dash
        time = self._out.dates.parse(f"{clock[:10]}T{clock[11:]}" if clock[10:11] == "-" else clock)
        return time.replace(tzinfo=zone) if zone else time

    def _arrow(self, cells: list[str]) -> float | None:
        """`Rate` is in mg/dL per minute whatever the file's unit, and `nan` where the sensor gave none."""
        if keyword(self._rate_label(cells)) != NO_TREND:
            with suppress(RowError):
                return number(self._rate(cells))
        return None
