"""Diabetes:M CSV: several facts to a row, with 0 for "not entered" and flags that say what a value is."""

from contextlib import suppress
from itertools import islice

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.collecting.units import inferred_unit
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit
from glucose_core.exchange.parsing.local_time import zone_named
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header, keyword

SAMPLE_ROWS = 2000
HIGHEST_MMOL = 35
TRUE = ("true", "1", "wahr", "vrai", "verdadero", "waar", "vero")  # a spreadsheet translates the word


def _is_header(header: Header) -> bool:
    return header.has("datetimeformatted$", "glucose$", "carbbolus$")


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    stamp, zone, glucose, is_sensor = map(header.column, ("datetimeformatted$", "timezone$", "glucose$", "issensor$"))
    meal, correction, carbs, pulse = map(header.column, ("carbbolus$", "correctionbolus$", "carbs$", "pulse$"))
    extended, extended_span = header.column("extendedbolus$"), header.column("extendedbolusduration$")
    basal, basal_is_rate = header.column("basal$"), header.column("basalisrate$")
    unit = _unit(table, out, line, header)

    def row(cells: list[str]) -> None:
        time = out.dates.parse(stamp(cells))
        time = time.replace(tzinfo=time.tzinfo or zone_named(zone(cells)))
        now = (number(meal(cells)) or 0) + (number(correction(cells)) or 0)
        later, minutes = number(extended(cells)) or 0, number(extended_span(cells))
        kind = "cgm" if keyword(is_sensor(cells)) in TRUE else "fingerstick"
        found = [
            out.glucose(time, kind, glucose(cells) if glucose(cells).strip("0.,") else None, unit),
            out.amount(time, "bolus", round(now if minutes else now + later, 4)),
            out.amount(time, "bolus", later if minutes else None, minutes),
            out.amount(time, "basal_rate" if keyword(basal_is_rate(cells)) in TRUE else "basal_dose", basal(cells)),
            out.amount(time, "carbs", carbs(cells)),
            out.amount(time, "heart_rate", pulse(cells)),
        ]
        if not any(found):
            out.skip(OTHER_EVENT)

    out.each(table.rows(after=line), row)


def _unit(table: Table, out: Collector, line: int, header: Header) -> FileUnit:
    """It is mmol/L as a rule. Whether `us_units` changes that is not known, so the values must agree."""
    glucose, us_units = header.column("glucose$"), header.column("usunits$")
    rows = list(islice((cells for _, cells in table.rows(after=line) if glucose(cells).strip("0.,")), SAMPLE_ROWS))
    sample = []
    for cells in rows:
        with suppress(RowError):
            sample.append(number(glucose(cells)) or 0)
    as_usual = max(sample, default=0) <= HIGHEST_MMOL and not any(keyword(us_units(cells)) in TRUE for cells in rows)
    return FileUnit.MMOL if as_usual and not out.answers.unit else inferred_unit(out, sample)
