"""Glucast's own log: `time,kind,value,minutes` and perhaps `note`."""

from operator import itemgetter

from glucose_core.entries import LIMITS
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.formulas import unguarded
from glucose_core.exchange.parsing.numbers import count, number
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.i18n import N_

KINDS = {kind: kind for kind in LIMITS}  # so that all entries of a kind share one string
PLAIN_STAMP_CHARS = len("2025-01-31T08:00:00")


def _is_header(header: Header) -> bool:
    return header.has("time$", "kind$", "value$")


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    time_at, kind_at, value_at, minutes_at, note_at = map(
        header.find, ("time$", "kind$", "value$", "minutes$", "notes?$")
    )
    width, required = len(header.names), itemgetter(time_at or 0, kind_at or 0, value_at or 0)

    def row(cells: list[str]) -> None:
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        stamp, word, text = map(str.strip, required(cells))
        kind = KINDS.get(word) or KINDS.get(keyword(word).replace(" ", "_"))
        if kind is None:
            if _is_header(Header(cells)):  # logs joined end to end
                return
            raise RowError(N_("not a kind of entry"), word)
        if len(cells) > width and any(map(str.strip, cells[width:])):
            raise RowError(N_("more cells than the header has"), table.separator.join(cells))
        grouped = kind == "steps" and (table.separator == ";" or "," in text)
        value = count(text) if grouped else number(text)
        if value is None:
            raise RowError(N_("no value"))
        note = unguarded(cells[note_at]) if note_at is not None and note_at < len(cells) else ""
        minutes = number(span) if (span := cell(cells, minutes_at)) else None
        entry = out.add(out.dates.parse(stamp), kind, value, minutes, note, series="")
        plain_stamp = len(stamp) == PLAIN_STAMP_CHARS and stamp[10] == "T"
        if not plain_stamp and entry and stamp[4:5] == "-" and stamp != entry.time.isoformat():
            out.original_stamps[entry.time] = stamp

    out.each(table.rows(after=line), row)
