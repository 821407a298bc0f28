"""Tidepool's Excel download: a sheet for each type, whose headers are the JSON's fields in title case."""

import re
from collections.abc import Sequence

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.json_records import Record
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.exchange.readers.pumps.tidepool import INTERRUPTED, TidepoolRecords
from glucose_core.i18n import _

TYPE = r"tidepool\w*type$"
# This sheet is hidden unless the download failed.
ERROR_SHEET = "export error"  # not translated
# The calculator's `Recommended …` columns are advice, and its `Bg Input` is no reading, so they are not listed.
FIELDS = {
    "zulutime": "time",
    TYPE: "type",
    r"duration(\(mins?\))?": "duration",
    "suppressedrate": "suppressed.rate",
    "(nutrition)?(carbohydrates?net|netcarbohydrates?)": "nutrition.carbohydrate.net",
    "dosetotal|totaldose": "dose.total",
    "(formulation)?(simple)?actingtype": "formulation.simple.actingType",
    "(formulation)?(simple)?brand": "formulation.simple.brand",
    **{
        name.lower(): name
        for name in (
            *("deviceTime", "timezoneOffset", "subType", "value", "units", "annotations", "trend", "trendRate"),
            *("deliveryType", "rate", "percent", "suppressed", "normal", "extended", "carbInput", "carbUnits"),
            *("nutrition", "dose", "formulation"),
        )
    },
}


def _is_header(header: Header) -> bool:
    return header.has("zulutime$", TYPE)


def fits(table: Table) -> bool:
    return keyword(table.name) == ERROR_SHEET or table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    if not table.has_header(_is_header):
        if not table.is_hidden:
            out.notice(_(INTERRUPTED))
        return
    line, header = table.header(_is_header)
    paths = {
        at: path.split(".")
        for at, name in enumerate(header.names)
        for pattern, path in FIELDS.items()
        if re.fullmatch(pattern, name)
    }
    records = out.deferred(TidepoolRecords)
    out.each(table.rows(after=line), lambda cells: records.read(_record(cells, paths), in_minutes=True))


def _record(cells: Sequence[str], paths: dict[int, list[str]]) -> Record:
    record: Record = {}
    for at, (*parents, name) in paths.items():
        if text := cell(cells, at):
            inner = record
            for parent in parents:
                if not isinstance(inner.get(parent), dict):
                    inner[parent] = {}
                inner = inner[parent]
            inner.setdefault(name, text)
    return record
