"""Dexcom Clarity CSV. Translations keep the order of the columns, and a row is known by the cells that it fills."""

import re
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.errors import RowError, printable
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import SENSOR_HIGH_MGDL, SENSOR_LOW_MGDL, glucose_mgdl
from glucose_core.exchange.parsing.numbers import count, number
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.i18n import N_, _, localised

STAMP = r".*\(\w{6,12}[:.]\w\w[:.]\w\w\)$"  # such as (YYYY-MM-DDThh:mm:ss), with each language's letters
GLUCOSE = r".*(mg/dl|mmol/l|мг/дл|ммоль/л)\)?$|glucosevalue"
READINGS = re.compile(r"^egv$|estim|stimat|geschat")
FINGER_STICKS = re.compile("[ck]alibr|etalon|blood glucose|blutzucker")  # not translated
NO_MEASUREMENT = re.compile("alert|alarm|warn|avvis|fasting|nuchter|jeun|ayun|digiun")
SENSOR_INTERVAL_S, INTERVAL_SLACK_S = 300, 61
FEWEST_IN_A_SERIES = 3
# An unknown word in place of a value is Low or High if the readings beside it are near that end of the range.
BESIDE = timedelta(minutes=16)
NEAR_LOW_MGDL, NEAR_HIGH_MGDL = 90, 300


class GlucoseRow(NamedTuple):
    time: datetime
    line: int
    text: str
    transmitter_s: float | None
    could_be_calibration: bool = False


def _is_header(header: Header) -> bool:
    return header.has(STAMP, GLUCOSE) or header.has("timestamp", "eventtype", "eventsubtype", "glucosevalue")


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    out.expects_readings = True
    rows = _ClarityRows(out, header)
    out.each(table.rows(after=line), rows.read)
    rows.finish()


class _ClarityRows:
    def __init__(self, out: Collector, header: Header) -> None:
        self._out = out
        self._reading_events = {"egv"}
        self._settings: set[str] = set()  # the events that also occur without a time: alerts, with their thresholds
        self._undecided: dict[str, list[GlucoseRow]] = defaultdict(list)  # by event
        self._worded: dict[str, list[GlucoseRow]] = defaultdict(list)  # by the word in place of the value
        self._first_entry = len(out.entries)
        self._use(header)

    def _use(self, header: Header) -> None:
        first = self._stamp_at = header.position(STAMP, header.find("timestamp")) or 0
        glucose = self._glucose_at = header.position(GLUCOSE, first + 6) or 0
        self._event_at = header.position("eventtype", first + 1)
        self._subtype_at = header.position("eventsubtype", first + 2 if first + 2 < glucose else None)
        self._insulin_at = header.position("insulinvalue", glucose + 1)
        self._carbs_at = header.position("carbvalue", glucose + 2)
        self._rate_at = header.find(r".*(mg/dl|mmol/l)/min")
        self._transmitter_at = header.position("transmittertime", glucose + 5)
        self._has_transmitter_time = bool(header.name(self._transmitter_at))
        self._is_english = header.has("eventtype")
        self._unit = self._out.unit(header.name(glucose))

    def read(self, cells: list[str]) -> None:
        out, event, stamp = self._out, keyword(cell(cells, self._event_at)), cell(cells, self._stamp_at)
        if not stamp[:1].isdigit():
            if not stamp and event not in self._reading_events:  # the person, the devices, and alert thresholds
                self._settings.add(event)
                return
            if _is_header(header := Header(cells)):  # exports joined end to end
                self._use(header)
                return
        time, glucose = out.dates.parse(stamp), cell(cells, self._glucose_at)
        if event in self._reading_events:
            self._reading(time, glucose or cell(cells, self._subtype_at), self._transmitter_s(cells), self._rate(cells))
        elif insulin := cell(cells, self._insulin_at):
            add_dose(out, time, number(insulin), cell(cells, self._subtype_at))
        elif carbs := cell(cells, self._carbs_at):
            out.amount(time, "carbs", carbs)
        elif FINGER_STICKS.search(event):
            out.glucose(time, "fingerstick", glucose, self._unit)
        elif not glucose or event in self._settings or NO_MEASUREMENT.search(event):
            out.skip(OTHER_EVENT)
        elif (seconds := self._transmitter_s(cells)) is not None or READINGS.search(event):
            self._reading_events.add(event)
            self._reading(time, glucose, seconds, self._rate(cells))
        else:
            could_be_calibration = not self._is_english and not cell(cells, self._subtype_at)
            self._undecided[event].append(GlucoseRow(time, out.line, glucose, None, could_be_calibration))

    def _transmitter_s(self, cells: list[str]) -> float | None:
        text = cell(cells, self._transmitter_at)
        try:
            return number(text) if text.isdigit() else count(text)
        except RowError:
            return None

    def _rate(self, cells: list[str]) -> float | None:
        if text := cell(cells, self._rate_at):
            with suppress(RowError):
                return glucose_mgdl(number(text), self._unit)
        return None

    def _reading(self, time: datetime, text: str, transmitter_s: float | None, arrow: float | None = None) -> None:
        try:
            mgdl = glucose_mgdl(text, self._unit)
        except RowError:
            if any(map(str.isdigit, text)):
                raise
            self._worded[text].append(GlucoseRow(time, self._out.line, text, transmitter_s))
            return
        if mgdl is None:
            raise RowError(N_("no value"))
        self._out.add(time, "cgm", mgdl, counter=transmitter_s, arrow=arrow)

    def finish(self) -> None:
        out = self._out
        has_readings = any(entry.kind == "cgm" for entry in out.entries[self._first_entry :])
        for event, rows in sorted(self._undecided.items(), key=lambda item: -len(item[1])):
            commonest_of_a_bare_copy = not has_readings and not self._has_transmitter_time
            if event in self._reading_events or _is_series(rows) or commonest_of_a_bare_copy:
                has_readings = True
                out.each(((row.line, row) for row in rows), lambda row: self._reading(row.time, row.text, None))
            else:
                out.each(((row.line, row) for row in rows), self._calibration)
        if self._worded:
            self._add_worded()

    def _calibration(self, row: GlucoseRow) -> None:
        if row.could_be_calibration:
            self._out.glucose(row.time, "fingerstick", row.text, self._unit)
        else:
            self._out.skip(OTHER_EVENT)

    def _add_worded(self) -> None:
        out = self._out
        readings: dict[datetime, float] = {
            _minute(entry.time): entry.value for entry in out.entries[self._first_entry :] if entry.kind == "cgm"
        }
        reach = [timedelta(minutes=step) for step in range(-BESIDE.seconds // 60, BESIDE.seconds // 60 + 1)]
        for word, rows in self._worded.items():
            near = (_minute(row.time) + step for row in rows if 1 < row.time.year < datetime.max.year for step in reach)
            level = median([readings[minute] for minute in near if minute in readings] or [NEAR_LOW_MGDL])
            limit = SENSOR_LOW_MGDL if level < NEAR_LOW_MGDL else SENSOR_HIGH_MGDL if level > NEAR_HIGH_MGDL else None
            for row in rows:
                out.line = row.line
                if limit:
                    out.add(row.time, "cgm", limit, counter=row.transmitter_s)
                else:
                    out.skip(N_("not a number"), word)
            if limit:
                out.notice(
                    _(
                        "“{word}” was read as {limit} mg/dL, because the readings beside it are near that.",
                        word=printable(word),
                        limit=localised(f"{limit:g}"),
                    )
                )


def _minute(time: datetime) -> datetime:
    return time.replace(second=0, microsecond=0, tzinfo=None)


def _is_series(rows: list[GlucoseRow]) -> bool:
    times = sorted(row.time.replace(tzinfo=None) for row in rows)
    gaps_s = [(b - a).total_seconds() for a, b in pairwise(times)]
    return len(rows) >= FEWEST_IN_A_SERIES and abs(median(gaps_s) - SENSOR_INTERVAL_S) < INTERVAL_SLACK_S
