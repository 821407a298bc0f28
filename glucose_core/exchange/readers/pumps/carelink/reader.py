"""Medtronic CareLink CSV: sections that each repeat the header, newest first, and the legacy single table."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.collecting.skips import DAILY_TOTAL, OTHER_EVENT, REPEAT, SUMMARY
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit, glucose_mgdl
from glucose_core.exchange.parsing.numbers import duration_min, number
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.exchange.readers.pumps.carelink import legacy_schedule
from glucose_core.exchange.readers.pumps.carelink.automatic import with_daily_totals
from glucose_core.exchange.readers.pumps.carelink.basal import add_basal
from glucose_core.exchange.readers.pumps.carelink.boluses import BolusRow, add_boluses
from glucose_core.exchange.readers.pumps.carelink.columns import Columns, columns_of
from glucose_core.exchange.readers.pumps.carelink.events import BasalEvent, EventKind
from glucose_core.exchange.readers.pumps.carelink.legacy_schedule import LegacySchedule, raw_value
from glucose_core.i18n import N_, _

SECTION_START = ("-------", "#NAME?")  # a spreadsheet takes the dashes for a formula
# The 670G's source and the 780G's.
AUTOMATIC_BASAL = ("closed loop micro bolus", "closed loop auto basal")  # not translated
# One finger stick is logged at each step from the meter to the sensor, and the later steps wait for a tap.
SAME_FINGER_STICK = timedelta(minutes=2)
LATER_STEPS = ("user accepted", "bg sent for calib", "bg si ")  # not translated
LONGEST_STEP = timedelta(minutes=15)
_MARKER = re.compile(r"([^\W\d]+) ?: ?([\d.,]+) ?(\w*)")
_RESUME = re.compile(r"norma|resum|restart|fortsetz|wiederauf|hervat|repri|ripre|reanud")
_PERCENT = ("per", "pro", "pour", "por", "%")

Get = Callable[[str], str]


class FingerStickRow(NamedTuple):
    time: datetime
    mgdl: float
    is_later_step: bool
    line: int


def _is_header(header: Header) -> bool:
    return columns_of(header) is not None


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    out.dates.hint(table.preamble(before=line))
    rows = _CareLinkRows(out, header)
    out.each(table.rows(), rows.read)
    rows.finish()


class _CareLinkRows:
    def __init__(self, out: Collector, header: Header) -> None:
        self._out = out
        self._boluses: list[BolusRow] = []
        self._events: list[BasalEvent] = []
        self._finger_sticks: list[FingerStickRow] = []
        self._totals_u: dict[date, float] = {}
        self._schedule = LegacySchedule()
        self._pump_times: list[datetime] = []
        self._end = datetime.min
        self._in_table = self._in_daily_totals = False
        self._preamble_start: str | None = None
        self._use(header, columns_of(header) or {})

    def _use(self, header: Header, columns: Columns) -> None:
        self._at = columns
        self._raw_id_at = header.find("rawid")
        glucose = header.name(columns["sensor"]) + header.name(columns["finger"]) + header.name(columns["calibration"])
        self._unit = self._out.unit(glucose) if glucose else FileUnit.MGDL
        self._out.expects_readings |= columns["sensor"] is None and header.has(".*isig")
        self._is_legacy = columns["raw_type"] is not None or header.has("timestamp|zeitstempel|tijdstempel")

    def read(self, cells: Sequence[str]) -> None:
        at = self._at
        index = cell(cells, at["index"])
        if not index[:1].isdigit() and self._is_layout(cells, keyword(index)):
            return
        if self._in_table:
            time = self._out.dates.parse(cell(cells, at["date"]), cell(cells, at["time"]))
            time = time.replace(tzinfo=None) if time.tzinfo else time
            if time > self._end:
                self._end = time
            if not self._out.glucose(time, "cgm", cell(cells, at["sensor"]), self._unit):
                self._pump_row(time, lambda name: cell(cells, at[name]), cell(cells, self._raw_id_at))
        elif index[:1].isdigit() and cell(cells, at["time"])[:1].isdigit():
            self._out.skip(N_("a row of a section whose header is not known"))

    def _is_layout(self, cells: Sequence[str], start: str) -> bool:
        """Whether the row is a header, or opens a section or a preamble, which a long export repeats."""
        if self._preamble_start is None:
            self._preamble_start = start
        if any(text.lstrip("'= ").startswith(SECTION_START) for text in cells[:2]):
            self._in_daily_totals = "aggregated" in " ".join(cells).lower()
            self._in_table = False
        elif not cell(cells, self._at["time"])[:1].isdigit() and (columns := columns_of(header := Header(cells))):
            self._use(header, columns)
            self._in_table = True
        elif start and start in ("last name", self._preamble_start):  # not translated
            self._in_table = False
        else:
            return False
        return True

    def _pump_row(self, time: datetime, get: Get, raw_id: str) -> None:
        raw_type = keyword(get("raw_type"))
        if raw_type and self._schedule.read(time, raw_type, get("raw_values"), raw_id):
            self._out.skip(SUMMARY)
            return
        if self._is_legacy and not raw_type.startswith("current"):
            self._pump_times.append(time)
        found = [
            self._finger_stick(time, get, raw_type),
            self._bolus(time, get),
            self._basal(time, get, raw_type),
            self._food(time, get),
            self._marker(time, get("marker")),
        ]
        if not any(found):
            self._out.skip(OTHER_EVENT)

    def _finger_stick(self, time: datetime, get: Get, raw_type: str) -> bool:
        """In the legacy table, a typed one is only in the calibration column. Elsewhere that column is a copy."""
        text = get("finger") or (get("calibration") if raw_type == "calbgforph" else "")
        if (mgdl := glucose_mgdl(text, self._unit)) is not None:
            is_later_step = keyword(get("finger_source")).startswith(LATER_STEPS)
            self._finger_sticks.append(FingerStickRow(time, mgdl, is_later_step, self._out.line))
        return mgdl is not None

    def _bolus(self, time: datetime, get: Get) -> bool:
        if not (get("selected") or get("delivered")):
            return False
        source, units = keyword(get("source")), number(get("delivered"))
        if self._in_daily_totals or source == "closed loop auto insulin":  # not translated
            self._out.skip(DAILY_TOTAL)
            self._totals_u[time.date()] = max(units or 0, self._totals_u.get(time.date(), 0))
        elif source in AUTOMATIC_BASAL:
            if units is not None:
                self._event(time, "dose", units)
        else:
            kind = keyword(get("bolus_type"))
            minutes = duration_min(get("bolus_span")) if "norma" not in kind else None
            key = (get("bolus_number"), kind)
            self._boluses.append(BolusRow(self._out.line, time, key, units, minutes, self._is_legacy))
        return True

    def _event(self, time: datetime, kind: EventKind, amount: float = 0, minutes: float = 0) -> None:
        self._events.append(BasalEvent(self._out.origin, time, kind, amount, minutes))

    def _basal(self, time: datetime, get: Get, raw_type: str) -> bool:
        before = len(self._events)
        rate = number(raw_value(get("raw_values"), "rate") if raw_type == "basalprofilestart" else get("rate"))
        if rate is not None:
            self._event(time, "rate", rate)
        if (amount := number(get("temp_amount"))) is not None:
            in_percent = keyword(get("temp_type")).startswith(_PERCENT) or raw_type.endswith("percent")
            self._event(time, "percent" if in_percent else "temp", amount, duration_min(get("temp_span")) or 0)
        if state := keyword(get("suspend")):
            resumed = _RESUME.search(raw_value(get("raw_values"), "enable") or state)
            self._event(time, "resume" if resumed else "suspend")
        return len(self._events) > before

    def _food(self, time: datetime, get: Get) -> bool:
        if number(get("exchanges")) and not number(get("grams")):
            self._out.skip(N_("food in exchanges, not grams"))
        elif not number(get("grams")):
            return False
        elif keyword(get("status")) == "not delivered":  # not translated
            self._out.skip(N_("carbs typed for a bolus that was not given"))
        else:
            self._out.amount(time, "carbs", get("grams"))
        return True

    def _marker(self, time: datetime, text: str) -> bool:
        """Guardian Connect's `Insulin: 27,00` and `Meal: 60,00grams`. Grams are food in any language."""
        match = _MARKER.match(text[:100])
        word, unit = (keyword(match[1]), keyword(match[3])) if match else ("", "")
        if match and word.startswith("insulin"):
            add_dose(self._out, time, number(match[2]))
        elif word == "meal" and unit.startswith("exch"):
            self._out.skip(N_("food in exchanges, not grams"))
        elif match and (word == "meal" or unit == "g" or unit.startswith("gram")):
            self._out.amount(time, "carbs", match[2])
        else:
            return False
        return True

    def finish(self) -> None:
        out, events = self._out, self._events
        self._add_finger_sticks()
        add_boluses(out, self._boluses)
        if not any(event.kind == "rate" for event in events) and (rates := [*self._schedule.events(self._pump_times)]):
            out.notice(_(legacy_schedule.NOTICE))
            events += rates
        if self._totals_u:
            events = with_daily_totals(out, events, self._totals_u, self._end)
        add_basal(out, events, [row.time for row in self._boluses if row.delivered and not row.minutes], self._end)

    def _add_finger_sticks(self) -> None:
        last_seen: dict[float, datetime] = {}
        for time, mgdl, is_later_step, line in sorted(self._finger_sticks):
            self._out.line = line
            earlier, last_seen[mgdl] = last_seen.get(mgdl), time
            if earlier and time - earlier <= (LONGEST_STEP if is_later_step else SAME_FINGER_STICK):
                self._out.skip(REPEAT)
            else:
                self._out.add(time, "fingerstick", mgdl)
