"""Fitbit's steps and heart rate: its own JSON, and the CSV of Google Takeout."""

import re
from datetime import UTC, timedelta

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.dates import MONTH_FIRST
from glucose_core.exchange.parsing.documents import Json, Table, UnsupportedFile
from glucose_core.exchange.parsing.json_records import Record, mentions, nested, records
from glucose_core.exchange.parsing.numbers import count, number
from glucose_core.exchange.parsing.table import Header
from glucose_core.exchange.readers.spreadsheet.columns import is_header as is_spreadsheet
from glucose_core.i18n import N_, _

STEP_SPAN = timedelta(minutes=1)
_STEPS_NAME = re.compile(r"(?<![a-z])steps", re.IGNORECASE)
_DAILY_NAME = re.compile("resting|daily|zones", re.IGNORECASE)


def fits_json(document: Json) -> bool:
    if not mentions(document, r'"dateTime"\s*:', r'"value"\s*:'):
        return False
    if mentions(document, r'"bpm"\s*:') or _STEPS_NAME.search(document.name):
        return True
    raise UnsupportedFile(
        _(
            "This Fitbit file is neither heart rate nor steps. Steps look like distance and calories, so "
            "their file must keep a name such as steps-2025-03-04.json."
        )
    )


def read_json(document: Json, out: Collector) -> None:
    def record(fields: Record) -> None:
        time = out.dates.parse(str(fields.get("dateTime") or ""), usual=MONTH_FIRST)
        time, value = time.replace(tzinfo=time.tzinfo or UTC), fields.get("value")  # UTC, though unmarked
        if isinstance(value, dict):
            out.heart_rate(time, _required(number(nested(value, "bpm"))))
        else:
            out.steps("", time, time + STEP_SPAN, _required(count(value)))

    out.each(records(document), record)


def _is_header(header: Header) -> bool:
    return header.has("timestamp$", "beatsperminute$|steps$") and not is_spreadsheet(header)


def fits_table(table: Table) -> bool:
    if table.has_header(_is_header) and _DAILY_NAME.search(table.name):
        raise UnsupportedFile(
            _("This Fitbit file holds daily summaries. Pick a heart_rate or steps file, or the whole archive.")
        )
    return table.has_header(_is_header)


def read_table(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    stamp, value, source = map(header.column, ("timestamp", "steps|beats", "datasource"))
    is_steps = header.has("steps")

    def row(cells: list[str]) -> None:
        time = out.aware(out.dates.parse(stamp(cells)))
        if is_steps:
            out.steps(source(cells), time, time + STEP_SPAN, _required(count(value(cells))))
        else:
            out.heart_rate(time, _required(number(value(cells))))

    out.each(table.rows(after=line), row)


def _required(value: float | None) -> float:
    if value is None:
        raise RowError(N_("no value"))
    return value
