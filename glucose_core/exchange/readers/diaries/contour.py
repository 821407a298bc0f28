"""The Contour Diabetes app's CSV: a meter's finger sticks, with meals, and doses written as text."""

import re
from collections import defaultdict

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import unit_named
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header
from glucose_core.i18n import N_

COLUMNS = 10
_MEDICATION = re.compile(r"([^:,;\n]{1,100}):\s*(\d{1,9}(?:[.,]\d{1,9})?)\s*([^\W\d](?:[^\W\d]|\.)*|)")
_INSULIN_UNITS = re.compile(r"u\.?|e|i\.?[eu]\.?|u\.?i\.?|unit\w*|einheit\w*|", re.IGNORECASE)


def _is_header(header: Header) -> bool:
    if header.has("dateandtime$", "bgvalue"):
        return True
    bracketed = header.name(2).endswith("]") and bool(unit_named(header.name(2))) and header.name(7).endswith("]")
    return header.name(0) == "#" and len(header.names) >= COLUMNS and bracketed


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    in_english = header.has("bgvalue")  # then a missing column was deleted, and its place means nothing
    stamp, glucose = header.column("dateandtime$", 1), header.column("bgvalue", 2)
    food_at = header.position(r"meal[\[(]", None if in_english else 7)
    food, in_grams = header.column(r"meal[\[(]", food_at), re.search(r"[\[(]g\w*[\])]$", header.name(food_at))
    medication = header.column("medication", None if in_english else 8)
    unit = out.unit(header.name(header.position("bgvalue", 2)))

    def row(cells: list[str]) -> None:
        time = out.dates.parse(stamp(cells))
        found = [out.glucose(time, "fingerstick", glucose(cells), unit)]
        if in_grams:
            found.append(out.amount(time, "carbs", food(cells)))
        elif food(cells):
            out.skip(N_("food in exchanges, not grams"))
        doses = _doses(medication(cells))
        for label, units in doses.items():
            add_dose(out, time, units, label)
        if medication(cells) and not doses:
            out.skip(N_("a medication that is no dose of insulin"), medication(cells))
        elif not (any(found) or doses or food(cells)):
            out.skip(OTHER_EVENT)

    out.each(table.rows(after=line), row)


def _doses(text: str) -> dict[str, float]:
    """Units by type, from a cell such as `Medium Acting: 4 U,Fast-acting Insulin (Bolus): 5 U`."""
    doses: dict[str, float] = defaultdict(float)
    for label, digits, unit in _MEDICATION.findall(text[:1000]):
        if _INSULIN_UNITS.fullmatch(unit):
            doses[label.strip()] += number(digits) or 0
    return doses
