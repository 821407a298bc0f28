"""Abbott LibreView CSV, its 2018 layout and the desktop program's file.

A row's meaning comes from the cell that is filled, because the layouts number their record types differently.
"""

from collections.abc import Callable
from datetime import datetime

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import OTHER_EVENT, SCAN_OF_A_READING
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit, unit_named
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header, cell
from glucose_core.i18n import N_

NAMES = {
    "serial": "serialnumber",
    "time": "(device|meter)timestamp|time$",
    "historic": "historicglucose",
    "scan": "scanglucose",
    "rapid_mark": "nonnumericrapid",
    "rapid": "rapidactinginsulin",
    "food_mark": "nonnumericfood",
    "grams": r"carbohydrates\(gram",
    "servings": r"carbohydrates\(serv",
    "grams_per_serving": "gramsofcarbs",
    "long_mark": "nonnumericlong",
    "long": "longactinginsulin",
    "strip": "stripglucose",
    "meal": "mealinsulin",
    "correction": "correctioninsulin",
    "change": "userchangeinsulin",
}
# Translations keep the order. These are the columns from the historic glucose on; the strip's place tells which.
_START = ("historic", "scan", "rapid_mark", "rapid", "food_mark", "grams")
_END = ("long_mark", "long", "notes", "strip", "ketone")
_CALCULATOR = ("meal", "correction", "change")
LAYOUTS = (
    (*_START, "servings", *_END, *_CALCULATOR),
    (*_START, "servings", "grams_per_serving", *_END, *_CALCULATOR),  # 2018
    (*_START, *_END),  # the desktop program
)


def _columns(header: Header) -> dict[str, int | None] | None:
    if header.has(NAMES["historic"], NAMES["time"]):
        return {column: header.find(pattern) for column, pattern in NAMES.items()}
    units = [unit_named(name) for name in header.names]
    first = next((at for at in range(2, min(6, len(units) - 1)) if units[at] and units[at] == units[at + 1]), None)
    if first is None:
        return None
    layout = next((it for it in LAYOUTS if unit_named(header.name(first + it.index("strip"))) is units[first]), None)
    if layout is None and not any(word in header.name(first - 1) for word in ("typ", "tip")):
        return None
    places = {column: first + at for at, column in enumerate(layout or _START[:2])}
    return {"time": first - 2, "serial": first - 3 if first > 3 else None, **places}


def _is_header(header: Header) -> bool:
    return _columns(header) is not None


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    out.dates.hint(table.preamble(before=line))
    out.expects_readings = True
    at = _columns(header) or {}
    unit = out.unit(header.name(at["historic"]))  # not from any other: ketones are in mmol/L in every file
    historic_times: set[datetime] = set()
    scans: list[tuple[int, tuple[datetime, str]]] = []

    def row(cells: list[str]) -> None:
        time = out.dates.parse(cell(cells, at["time"]))
        if out.glucose(time, "cgm", cell(cells, at["historic"]), unit, series=cell(cells, at["serial"]) or None):
            historic_times.add(time)
        elif scan := cell(cells, at["scan"]):
            scans.append((out.line, (time, scan)))
        else:
            _event(out, time, lambda column: cell(cells, at.get(column)), unit)

    def scan(found: tuple[datetime, str]) -> None:
        if found[0] in historic_times:
            out.skip(SCAN_OF_A_READING)
        else:
            out.glucose(found[0], "cgm", found[1], unit, series="scans")

    out.each(table.rows(after=line), row)
    out.each(scans, scan)


def _event(out: Collector, time: datetime, get: Callable[[str], str], unit: FileUnit) -> None:
    rapid = number(get("rapid"))
    if rapid is None:
        rapid = round(sum(number(get(part)) or 0 for part in _CALCULATOR), 3)
    servings = number(get("servings")) or 0
    grams = number(get("grams")) or servings * (number(get("grams_per_serving")) or 0)
    found = [
        out.glucose(time, "fingerstick", get("strip"), unit),
        out.amount(time, "bolus", rapid),
        out.amount(time, "basal_dose", get("long")),
        out.amount(time, "carbs", grams),
    ]
    if servings and not grams:
        out.skip(N_("food in servings, not grams"))
    elif not any(found):
        marked = any(map(get, ("rapid_mark", "food_mark", "long_mark")))
        out.skip(N_("insulin or food without an amount") if marked else OTHER_EVENT)
