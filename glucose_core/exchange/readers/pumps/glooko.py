"""The files in Glooko's zip. Their names stay English and their columns keep their order in every language."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial

from glucose_core.entries import YEARS
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.collecting.rates import Segment, add_segments
from glucose_core.exchange.collecting.skips import DAILY_TOTAL, OTHER_EVENT, REPLACED_RATE, SENSOR_COPY
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import SENSOR_HIGH_MGDL, SENSOR_LOW_MGDL, FileUnit, glucose_mgdl
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.i18n import N_, _

# Low and High are written as 0.1 and 111.1 mmol/L, or 1 and 2001 mg/dL.
LOW_MARK_BELOW_MGDL, HIGH_MARK_ABOVE_MGDL = 3, 1990
SUSPEND = ("suspen", "sospe", "unterbr", "onderbr", "interr", "paus", "stop")
TEMPORARY = ("temp", "voruber", "tijdelijk", "tillf", "midlertid")
SCHEDULED = ("sched", "eingeplant", "geplan", "program")
COPIED_WITHIN, CLOCKS_DIFFER = timedelta(minutes=10), timedelta(minutes=2)
SAME_MGDL = 0.5
STAMP = "timestamp$|zeitstempel$"
_PREAMBLE = re.compile(r"\b(name|naam|nom|nombre|nome|namn|navn) ?:.*(date\srange|datumsbereich|:.*\d - \d)")
_FILE_NAME = re.compile(r"([a-z_]+)_data_\d+\.csv$")
# A file that was renamed is known by its columns.
_BY_COLUMNS = {
    "cgm": ("cgmglu",),
    "bg": ("glucosevalue|glukosewert", "manualreading|manuelle"),
    "bolus": ("carbsinput|kohlenhydrataufnahme", "insulindelivered|abgegebenesinsulin"),
    "basal": ("insulinty", r".*\(%\)", "rate$"),
    "manual_insulin": ("name$", "(value|wert)$", "insulinty"),
    "insulin": ("totalbolus|bolusgesamt", "totalinsulin|insulingesamt"),
    "food": ("name$", r"(carbs|kohlenhydrate|kh)\(g\)", "fat|fett"),
}

Read = Callable[[datetime, Sequence[str]], object]


def _layout(table: Table) -> tuple[int, Header, str] | None:
    """The header's line, the header, and what the file holds."""
    named = _FILE_NAME.search(table.name.lower())
    preamble = next((line for line, row in table.head if _PREAMBLE.search(" ".join(row.titles)[:300])), 0)
    below = [(line, header) for line, header in table.head if line > preamble and len(header.names) > 1]
    stamped = [(line, header) for line, header in below if header.has(STAMP)]
    for line, header in stamped[:1] or (below[:1] if preamble else []):
        if content := next((name for name, columns in _BY_COLUMNS.items() if header.has(*columns)), None):
            return (line, header, content) if preamble or named or header.has("seri") else None
        if preamble and named:
            return line, header, named[1]
        if preamble and stamped and not header.has(".*(glucose|bolus|basal)"):
            return line, header, "cgm_carbs" if header.has(r"carbs\(g\)") else ""
    return None


def fits(table: Table) -> bool:
    return _layout(table) is not None


def read(table: Table, out: Collector) -> None:
    line, header, content = _layout(table) or (0, Header([]), "")
    out.dates.hint(table.preamble(before=line))
    read_row = _reader(out, header, content)
    stamp = header.column(STAMP, 0)

    def row(cells: Sequence[str]) -> None:
        time = out.dates.parse(stamp(cells))
        if time.year not in YEARS:
            raise RowError(N_("not a date and time"), stamp(cells))
        if read_row:
            read_row(time.replace(tzinfo=None) if time.tzinfo else time, cells)

    if read_row:
        out.each(table.rows(after=line), row)
    else:
        reason = DAILY_TOTAL if content == "insulin" else OTHER_EVENT
        out.each(table.rows(after=line), lambda _unused: out.skip(reason))


def _reader(out: Collector, header: Header, content: str) -> Read | None:
    if content in ("cgm", "bg"):
        at = header.position(".*(mg/dl|mmol)", 1)
        return partial(_glucose, out, "cgm" if content == "cgm" else "fingerstick", at, out.unit(header.name(at)))
    if content in ("food", "cgm_carbs"):
        grams = header.column("carbs", 2 if content == "food" else 1)
        return lambda time, cells: out.amount(time, "carbs", grams(cells))
    if content == "manual_insulin":
        name, units, kind = header.column("name$", 1), header.column("value$", 2), header.column("insulinty", 3)
        return lambda time, cells: add_dose(out, time, number(units(cells)), f"{name(cells)} {kind(cells)}")
    return (
        {"bolus": _bolus_reader, "basal": _basal_reader}[content](out, header)
        if content in ("bolus", "basal")
        else None
    )


def _glucose(out: Collector, kind: str, at: int | None, unit: FileUnit, time: datetime, cells: Sequence[str]) -> None:
    out.expects_readings |= kind == "cgm"
    mgdl = glucose_mgdl(cell(cells, at), unit)
    if not mgdl:
        raise RowError(N_("no value"))
    if 0 < mgdl < LOW_MARK_BELOW_MGDL:
        mgdl = SENSOR_LOW_MGDL
    elif HIGH_MARK_ABOVE_MGDL < mgdl < HIGH_MARK_ABOVE_MGDL + 20:
        mgdl = SENSOR_HIGH_MGDL
    if kind == "cgm":
        out.add(time, kind, mgdl)
    else:
        out.deferred(_GlookoArchive).meter_rows.append((time, mgdl, out.origin))


def _bolus_reader(out: Collector, header: Header) -> Read:
    grams, delivered = header.column("carbsinput", 3), header.column("insulindelivered", 5)
    extended = header.column("extendeddelivery", 7)

    def row(time: datetime, cells: Sequence[str]) -> None:
        if not any([out.amount(time, "bolus", delivered(cells)), out.amount(time, "carbs", grams(cells))]):
            out.skip(N_("a bolus of which nothing was delivered"))
        elif number(extended(cells)):
            out.notice(_("Glooko does not say how long an extended bolus ran, so each counts whole at its start."))

    return row


def _basal_reader(out: Collector, header: Header) -> Read:
    kind, span = header.column("insulinty", 1), header.column("duration", 2)
    percent, rate = header.column("percentage", 3), header.column("rate$", 4)
    segments = out.deferred(_GlookoArchive).segments

    def row(time: datetime, cells: Sequence[str]) -> None:
        word, value, minutes = keyword(kind(cells)), number(rate(cells)), number(span(cells))
        if word.startswith(SUSPEND) or (
            value == 0 and not word.startswith(TEMPORARY + SCHEDULED) and not percent(cells)
        ):
            segments.append(Segment(time, "suspend", 0, minutes, out.origin))
        elif value is None:
            out.skip(N_("a basal without a rate"))
        else:
            is_temporary = word.startswith(TEMPORARY) or number(percent(cells))
            segments.append(Segment(time, "temporary" if is_temporary else "scheduled", value, minutes, out.origin))

    return row


class _GlookoArchive:
    """The rows that depend on another file of the archive."""

    def __init__(self, out: Collector) -> None:
        self._out = out
        self.segments: list[Segment] = []
        self.meter_rows: list[tuple[datetime, float, int]] = []

    def finish(self) -> None:
        self._add_finger_sticks()
        newest = max(self.segments, key=lambda segment: segment.time, default=None)
        for segment in self.segments:
            if segment.minutes == 0 and segment is not newest:  # the rate still in force has no duration yet
                self._out.go_to(segment.origin)
                self._out.skip(REPLACED_RATE)
        add_segments(self._out, (it for it in self.segments if it.minutes != 0 or it is newest))

    def _add_finger_sticks(self) -> None:
        """A pump fills its bolus calculator from the sensor, and Glooko lists that value as a manual reading."""
        out = self._out
        entries = out.entries if self.meter_rows else ()
        readings = sorted((entry.time.replace(tzinfo=None), entry.value) for entry in entries if entry.kind == "cgm")
        for time, mgdl, origin in self.meter_rows:
            out.go_to(origin)
            first, end = (bisect_left(readings, (time + step,)) for step in (-COPIED_WITHIN, CLOCKS_DIFFER))
            if any(abs(value - mgdl) < SAME_MGDL for _unused, value in readings[first:end]):
                out.skip(SENSOR_COPY)
            else:
                out.add(time, "fingerstick", mgdl)
