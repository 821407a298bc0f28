"""The mylife app's CSV: one fact to a row, known by its unit and its event. `Information` is advice, and not read."""

import re

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import LONG_BRANDS
from glucose_core.exchange.collecting.labels import add_labelled
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import unit_named
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.i18n import N_

COLUMNS = 8
FEWEST_UNIT_ROWS = 0.5  # the share of rows with a known unit by which a translation is recognised
_INSULIN = re.compile(r"u|e|ie|iu|ui")
_RATE = re.compile(r"(u|e|ie|iu|ui) ?/ ?(h|std)")
_GRAMS = re.compile(r"g( .*)?")
_BOLUS = re.compile(r"^bol(us|o)$")
_NO_DOSE = re.compile(r"full|fill|prim|entluft|vorschlag|suggest|summe|gesamt|total")
_SENSOR = re.compile(r"cgm|sensor|capteur|gewebe")
_METER = re.compile(r"blut|blood|^b[zg]$|glycemie|glicemia|bloed|messgerat|meter")


def _header(table: Table) -> tuple[int, Header] | None:
    """In a translation: eight columns, with a weekday, a date, a time, an event, a value and a unit in each row."""
    for line, header in table.head:
        if header.has("datum$", "uhrzeit$", "ereignis$", "wert$", "einheit$"):
            return line, header
        if sum(map(bool, header.names)) == COLUMNS and header.name(6).startswith("inform"):
            below = [cells for at, cells in table.first_rows if at > line]
            dated = [cells for cells in below if cell(cells, 0)[:1].isalpha() and ":" in cell(cells, 2)]
            known = sum(_has_known_unit(keyword(cell(cells, 5))) for cells in dated)
            if known > FEWEST_UNIT_ROWS * len(below):
                return line, header
    return None


def _has_known_unit(unit: str) -> bool:
    return bool(unit_named(unit)) or any(pattern.fullmatch(unit) for pattern in (_INSULIN, _RATE, _GRAMS))


def fits(table: Table) -> bool:
    return _header(table) is not None


def read(table: Table, out: Collector) -> None:
    line, header = _header(table) or (0, Header([]))
    day, clock, label, value, unit_cell = (
        header.column(name, at) for at, name in enumerate(("datum$", "uhrzeit$", "ereignis$", "wert$", "einheit$"), 1)
    )

    def row(cells: list[str]) -> None:
        time = out.dates.parse(day(cells), clock(cells))
        event, unit = keyword(label(cells)), keyword(unit_cell(cells))
        glucose_unit, is_insulin = unit_named(unit), _INSULIN.fullmatch(unit)
        if glucose_unit and (_SENSOR.search(event) or _METER.search(event)):
            out.glucose(time, "cgm" if _SENSOR.search(event) else "fingerstick", value(cells), glucose_unit)
        elif _GRAMS.fullmatch(unit) and (unit != "g" or re.search("kohlenh|carb|gluc|koolh", event)):
            out.amount(time, "carbs", value(cells))
        elif is_insulin and _BOLUS.search(event):
            out.amount(time, "bolus", value(cells))
        elif is_insulin and re.search(LONG_BRANDS, event):
            out.amount(time, "basal_dose", value(cells))
        elif _RATE.fullmatch(unit) and "temp" not in event and (rate := number(value(cells))) is not None:
            out.add(time, "basal_rate", rate)
        elif unit in ("be", "ke", "khe"):
            out.skip(N_("food in exchanges, not grams"))
        elif unit == "%" and "basal" in event:
            out.skip(N_("a temporary rate in percent of a rate that is not in the file"))
        elif value(cells) and _has_known_unit(unit) and not _NO_DOSE.search(event):
            add_labelled(out, time, label(cells), value(cells), glucose_unit)
        else:
            out.skip(OTHER_EVENT)

    out.each(table.rows(after=line), row)
