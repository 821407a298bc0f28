"""mySugr CSV: several facts to a row, in the same order in every language."""

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import unit_named
from glucose_core.exchange.parsing.local_time import zone_named
from glucose_core.exchange.parsing.numbers import count, number
from glucose_core.exchange.parsing.table import Header
from glucose_core.i18n import N_

FEWEST_COLUMNS = 12
_GRAMS = r".*\(gram.*(fa[ck]t(o|eu)r|fattore)"


def _is_header(header: Header) -> bool:
    if header.has("tags$", "basalinjection", r"insulin\(meal"):
        return True
    translated = header.name(2) == "tags" or header.has(_GRAMS)
    return (
        translated
        and len(header.names) >= FEWEST_COLUMNS
        and bool(unit_named(header.name(3)))
        and "basal" in header.name(5)
    )


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    day, clock, zone = header.column("date$", 0), header.column("time$", 1), header.column("timezone")
    glucose = header.column("blood(glucose|sugar)", 3)
    unit = out.unit(header.name(header.position("blood(glucose|sugar)", 3)))
    pen, pump = header.column(r"insulininjectionunits\(pen", 4), header.column(r"insulininjectionunits\(pump", 6)
    basal, temp_percent = header.column("basalinjection", 5), header.column("temporarybasalpercentage", 9)
    meal, correction = header.column(r"insulin\(meal", 7), header.column(r"insulin\(correction", 8)
    temp_span, steps = header.column("temporarybasalduration", 10), header.column("steps$", 16)
    food_at = header.position("mealcarbohydrates", 11)
    food, in_grams = header.column("mealcarbohydrates", food_at), "gram" in header.name(food_at)

    def row(cells: list[str]) -> None:
        time = out.dates.parse(day(cells), clock(cells))
        time = time.replace(tzinfo=zone_named(zone(cells)) or time.tzinfo)  # newer files give each row's offset
        parts = (number(meal(cells)) or 0) + (number(correction(cells)) or 0)
        bolus = parts or (number(pen(cells)) or 0) + (number(pump(cells)) or 0)  # totals, where it is not split
        found = [
            out.glucose(time, "fingerstick", glucose(cells), unit),
            out.amount(time, "bolus", round(bolus, 4)),
            out.amount(time, "basal_dose", basal(cells)),
            out.amount(time, "carbs", (in_grams and food(cells)) or None),
            out.amount(time, "steps", count(steps(cells))),
        ]
        percent, minutes = number(temp_percent(cells)), number(temp_span(cells))
        if percent == 0 and minutes:
            out.add(time, "basal_rate", 0, minutes)
        elif percent and minutes:
            out.skip(N_("a temporary rate in percent of a rate that is not in the file"))
        elif food(cells) and not in_grams:
            out.skip(N_("food in exchanges, not grams"))
        elif not any(found):
            out.skip(OTHER_EVENT)

    out.each(table.rows(after=line), row)
