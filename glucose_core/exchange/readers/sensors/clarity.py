"""Dexcom Clarity CSV. Translations keep the order of the columns and the word EGV."""

import re
from datetime import datetime

from glucose_core.exchange.collecting.collector import OTHER_EVENT, Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.numbers import count, glucose_mgdl, number
from glucose_core.exchange.parsing.table import Header, keyword

STAMP = r".*thh:mm:ss\)$"
FINGER_STICKS = re.compile("[ck]alibr|etalon|blood glucose|blutzucker")


def _is_header(header: Header) -> bool:
    return header.has(STAMP, r".*(mg/dl|mmol/l)") or header.has(
        "timestamp", "eventtype", "eventsubtype", "glucosevalue"
    )


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    first = header.position(STAMP, header.find("timestamp")) or 0
    stamp = header.column(STAMP, first)
    event, subtype = header.column("eventtype", first + 1), header.column("eventsubtype", first + 2)
    glucose_at = header.position(r".*(mg/dl|mmol/l)\)?$|glucosevalue", first + 6) or 0
    glucose = header.column("glucosevalue", glucose_at)
    insulin, carbs = header.column("insulinvalue", glucose_at + 1), header.column("carbvalue", glucose_at + 2)
    transmitter_time = header.column("transmittertime", glucose_at + 5)
    unit = out.unit(header.name(glucose_at))

    def reading(time: datetime, cells: list[str]) -> None:
        mgdl = glucose_mgdl(glucose(cells) or subtype(cells), unit)
        if mgdl is None:
            raise RowError("no value")
        try:
            seconds = count(transmitter_time(cells))
        except RowError:
            seconds = None
        out.add(time, "cgm", mgdl, counter=seconds)

    def row(cells: list[str]) -> None:
        kind = keyword(event(cells))
        if not stamp(cells) and kind != "egv":  # the person, the devices, and alert thresholds
            return
        time = out.dates.parse(stamp(cells))
        if kind == "egv":
            reading(time, cells)
        elif insulin(cells):
            add_dose(out, time, number(insulin(cells)), subtype(cells))
        elif carbs(cells):
            out.amount(time, "carbs", carbs(cells))
        elif FINGER_STICKS.search(kind):
            out.glucose(time, "fingerstick", glucose(cells), unit)
        elif len(kind) == len("egv") and transmitter_time(cells):  # the abbreviation, translated
            reading(time, cells)
        else:
            out.skip(OTHER_EVENT)

    out.each(table.rows(after=line), row)
