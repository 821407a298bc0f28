"""Medtronic CareLink CSV: sections that each repeat the header, newest first, and the legacy single table."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from glucose_core.exchange.collecting.collector import OTHER_EVENT, Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.numbers import duration_min, number
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.exchange.readers.pumps.carelink_pump import BasalEvent, BolusRow, add_basal, add_boluses
from glucose_core.units import Unit

# By name, because devices differ in their columns. Dutch and German as far as they are known.
COLUMNS = {
    "date": "(date|datum)$",
    "time": "(time|tijd|zeit)$",
    "finger": r"(bgreading|bgmeting|bgwaarde|bzmesswert)\(",
    "sensor": r"sensorglu[ck]ose(waarde|wert)?\(",
    "rate": r"(basalrate|basalesnelheid)\(",
    "temp_amount": "tempbasalamount",
    "temp_type": "tempbasaltype",
    "temp_span": "tempbasalduration",
    "bolus_type": "bolustype?$",
    "selected": "bolusvolumeselected|gewahltesbolusvolumen",
    "delivered": "bolusvolumedelivered|afgegevenbolusvolume|abgegebenebolusmenge",
    "bolus_span": "(programmed)?bolusduration|bolusduur",
    "bolus_number": "bolusnumber",
    "source": "bolussource",
    "suspend": "suspend$",
    "grams": r"bwzcarbinput\(gram|bwz.*(koolh|kh).*\(gram",
    "exchanges": r"bwzcarbinput\(exch",
    "status": "bwzstatus",
    "marker": "eventmarker",
    "raw_type": "rawtype",
    "raw_values": "rawvalues",
}
SECTION_START = ("-------", "#NAME?")  # a spreadsheet takes the dashes for a formula
_MARKER = re.compile(r"(meal|insulin): ?([\d.,]+) ?(\w*)", re.IGNORECASE)
_LEGACY_RATE = re.compile(r"\bRATE=(\d+(?:[.,]\d+)?)")


def _is_header(header: Header) -> bool:
    known = (COLUMNS[name] for name in ("sensor", "delivered"))
    return header.has("index$", COLUMNS["date"], COLUMNS["time"]) and any(map(header.has, known))


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    out.dates.hint(table.preamble(before=line))
    reader = _CareLinkRows(out, header)
    out.each(table.rows(), partial(reader.row, first_header=line))
    add_boluses(out, reader.boluses)
    add_basal(out, reader.basal_events)


class _CareLinkRows:
    def __init__(self, out: Collector, header: Header) -> None:
        self.out = out
        self.boluses: list[BolusRow] = []
        self.basal_events: list[BasalEvent] = []
        self._in_table = self._daily_totals = False
        self._use(header)

    def _use(self, header: Header) -> None:
        self._at = {name: header.find(pattern) for name, pattern in COLUMNS.items()}
        self._index = header.find("index$")
        glucose = header.name(self._at["sensor"]) + header.name(self._at["finger"])
        self._unit = self.out.unit(glucose) if glucose else Unit.MGDL
        self._legacy = header.has("timestamp|zeitstempel|tijdstempel")

    def row(self, cells: Sequence[str], first_header: int) -> None:
        start = keyword(cell(cells, self._index))
        if start == "index":
            self._use(Header(cells))
            self._in_table = True
        elif any(text.lstrip("'= ").startswith(SECTION_START) for text in cells[:2]):
            self._daily_totals = "aggregated" in " ".join(cells).lower()
            self._in_table = False
        elif start == "last name":  # a long export repeats its preamble too
            self._in_table = False
        elif self._in_table and self.out.line > first_header:
            self._record(lambda name: cell(cells, self._at[name]))

    def _record(self, get: Callable[[str], str]) -> None:
        out = self.out
        time = out.dates.parse(get("date"), get("time")).replace(tzinfo=None)
        if out.glucose(time, "cgm", get("sensor"), self._unit):
            return
        found = [
            out.glucose(time, "fingerstick", get("finger"), self._unit),
            self._bolus(time, get),
            self._basal(time, get),
            self._food(time, get),
            self._marker(time, get("marker")),
        ]
        if not any(found):
            out.skip(OTHER_EVENT)

    def _bolus(self, time: datetime, get: Callable[[str], str]) -> bool:
        if not (get("selected") or get("delivered")):
            return False
        source = keyword(get("source"))
        if self._daily_totals or source == "closed loop auto insulin":
            self.out.skip("a day's total of automatic insulin, not a dose")
            self.out.notice(
                "The file has SmartGuard's basal insulin only as daily totals; its rates are the preset ones."
            )
        elif source == "closed loop micro bolus":
            if (units := number(get("delivered"))) is not None:
                self.basal_events.append(BasalEvent(self.out.line, time, "micro", units))
        else:
            kind = keyword(get("bolus_type"))
            minutes = duration_min(get("bolus_span")) if "normal" not in kind else None
            key = (get("bolus_number"), kind)
            self.boluses.append(BolusRow(self.out.line, time, key, number(get("delivered")), minutes, self._legacy))
        return True

    def _basal(self, time: datetime, get: Callable[[str], str]) -> bool:
        before, line = len(self.basal_events), self.out.line
        legacy = keyword(get("raw_type")) == "basalprofilestart" and _LEGACY_RATE.search(get("raw_values").upper())
        if (rate := number(legacy[1] if legacy else get("rate"))) is not None:
            self.basal_events.append(BasalEvent(line, time, "rate", rate))
        if (amount := number(get("temp_amount"))) is not None:
            kind = "percent" if keyword(get("temp_type")).startswith(("percent", "pro")) else "temp"
            self.basal_events.append(BasalEvent(line, time, kind, amount, duration_min(get("temp_span")) or 0))
        if state := keyword(get("suspend")):
            self.basal_events.append(
                BasalEvent(line, time, "resume" if "normal" in state or "resume" in state else "suspend")
            )
        return len(self.basal_events) > before

    def _food(self, time: datetime, get: Callable[[str], str]) -> bool:
        if number(get("exchanges")) and not number(get("grams")):
            self.out.skip("food in exchanges, not grams")
        elif not number(get("grams")):
            return False
        elif keyword(get("status")) == "not delivered":
            self.out.skip("carbs typed for a bolus that was not given")
        else:
            self.out.amount(time, "carbs", get("grams"))
        return True

    def _marker(self, time: datetime, text: str) -> bool:
        match = _MARKER.match(text)
        if not match:
            return False
        if match[1].lower() == "insulin":
            add_dose(self.out, time, number(match[2]))
        elif match[3].lower().startswith("exch"):
            self.out.skip("food in exchanges, not grams")
        else:
            self.out.amount(time, "carbs", match[2])
        return True
