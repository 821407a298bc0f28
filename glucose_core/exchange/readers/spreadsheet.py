"""A person's own spreadsheet: a date, a time, and columns such as glucose, basal, bolus and carbs."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from itertools import islice
from statistics import median

from glucose_core.entries import LIMITS, READING_KINDS
from glucose_core.exchange.collecting.collector import OTHER_EVENT, Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.errors import RowError, printable
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.formulas import unguarded
from glucose_core.exchange.parsing.numbers import count, number, unit_named
from glucose_core.exchange.parsing.table import Header, cell
from glucose_core.exchange.questions import Question
from glucose_core.exchange.readers.spreadsheet_columns import FACTS, Column, columns_of, is_header
from glucose_core.units import Unit

SAMPLE_VALUES = 2000  # of each column, to settle what its name leaves open
SAMPLE_ROWS = 20
MIDNIGHT = "T00:00:00"  # what a workbook gives for a date without a time
CLEAR_MAJORITY = 0.9  # the rest may be typing errors
HIGHEST_RATE_U_PER_H = 5  # pumps can give more, but people's rates stay below this
PEN_STEP_U = 0.5

Fact = Callable[[datetime, Sequence[str], str], bool]  # adds a row's cell with the note, and says if it had one


def fits(table: Table) -> bool:
    return table.has_header(is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(is_header)
    out.dates.hint(table.preamble(before=line))
    columns = columns_of(header)
    first = {column.role: column.at for column in reversed(columns)}
    date_at = next((first[role] for role in ("stamp", "date", "day", "time") if role in first), None)
    time_at = first.get("time") if "stamp" not in first and first.get("time") != date_at else None
    samples = _samples(table, line, columns)
    roles = sorted({column.role for column in columns}, key=lambda role: ((*FACTS, role).index(role), role))
    alike = ([column for column in columns if column.role == role] for role in roles)
    facts = [fact for group in alike if (fact := _fact(out, group, first, samples))]  # the note goes to the first
    stamps = [cell(cells, date_at) for _, cells in islice(table.rows(after=line), SAMPLE_ROWS)]
    dates_only = time_at is not None or (len(stamps) > 1 and all(stamp.endswith(MIDNIGHT) for stamp in stamps))
    if unused := [column.title for column in columns if not column.role]:
        out.notice(f"These columns were not read: {printable(', '.join(unused), 200)}.")
    last_date = ""

    def row(cells: list[str]) -> None:
        nonlocal last_date
        day, clock = cell(cells, date_at), cell(cells, time_at)
        if not any(char.isdigit() for char in day + clock) and is_header(Header(cells)):
            return
        if any(map(str.strip, cells[len(header.names) :])):  # such as a decimal comma that split a cell
            raise RowError("more cells than the header has", table.separator.join(cells))
        last_date = day or last_date  # people write each date once
        if dates_only and not clock and day.endswith(MIDNIGHT):
            raise RowError("a date without a time of day", day[:10])
        time = out.dates.parse(last_date if clock else day, clock)
        note, found = unguarded(cell(cells, first.get("note"))), False
        for fact in facts:
            found |= fact(time, cells, "" if found else note)
        if not found:
            out.skip(OTHER_EVENT)

    out.each(table.rows(after=line), row)


def _samples(table: Table, line: int, columns: Sequence[Column]) -> dict[int, list[float]]:
    samples: dict[int, list[float]] = defaultdict(list)
    wanted = [
        c.at
        for c in columns
        if c.role in ("basal", "basal_rate") or (c.role in ("cgm", "fingerstick") and not unit_named(c.title))
    ]
    for seen, (_, cells) in enumerate(table.rows(after=line) if wanted else ()):
        for at in wanted:
            with suppress(RowError):
                if not unit_named(text := cell(cells, at)) and (value := number(text)) is not None:
                    samples[at].append(value)
        if seen > SAMPLE_VALUES * 50 or all(len(samples[at]) >= SAMPLE_VALUES for at in wanted):
            break
    return samples


def _fact(out: Collector, group: list[Column], first: dict[str, int], samples: dict[int, list[float]]) -> Fact | None:
    """The reader of all the columns that have one role."""
    role, sample = group[0].role, [value for column in group for value in samples[column.at]]
    if role in READING_KINDS:
        return _reading(out, group, first.get("unit"), samples)
    zero_is_blank = sample.count(0) > len(sample) / 2  # people fill empty cells with it
    if role == "basal":
        role = _basal_kind(out, [value for value in sample if value])

    def fact(time: datetime, cells: Sequence[str], note: str) -> bool:
        try:
            values = [(count if role == "steps" else number)(cell(cells, column.at)) for column in group]
        except RowError as error:
            out.skip(error.reason, error.text)
            return True
        given = [value for value in values if value or (value == 0 and role == "basal_rate" and not zero_is_blank)]
        for value in [round(sum(given), 4)] if given and role in ("bolus", "carbs") else given:  # meal and correction
            if role == "insulin":
                add_dose(out, time, value, cell(cells, first.get("insulin_type")), note)
            elif role in LIMITS:
                out.add(time, role, value, note=note)
            else:
                out.skip("food in exchanges, not grams" if role == "exchanges" else "basal not marked as rate or dose")
        return bool(given)

    return fact if role in (*LIMITS, "insulin", "exchanges", "basal") else None


def _reading(out: Collector, group: list[Column], unit_at: int | None, samples: dict[int, list[float]]) -> Fact:
    @cache
    def inferred(at: int) -> Unit:
        return _unit(out, [value for value in samples[at] if value])

    named = {column.at: unit_named(column.title) for column in group}

    def fact(time: datetime, cells: Sequence[str], note: str) -> bool:
        filled = [at for at in named if cell(cells, at) not in ("", "0")]
        if not filled:
            return False
        if len(filled) > 1:  # the same in another unit, or "after the meal" with no time of its own
            out.skip("a second glucose value in one row")
        unit = named[filled[0]] or unit_named(cell(cells, unit_at)) or inferred(filled[0])
        return out.glucose(time, group[0].role, cell(cells, filled[0]), unit, note)

    return fact


def _unit(out: Collector, sample: list[float]) -> Unit:
    """The unit in which the values are possible. From 18 to 33 they are in both."""
    limits = LIMITS["cgm"]
    only_mmol = sum(value < limits.lowest for value in sample)
    only_mgdl = sum(value > Unit.MMOL.from_mgdl(limits.highest) for value in sample)
    if not sample:
        return Unit.MGDL
    if out.answers.unit or not max(only_mmol, only_mgdl) >= CLEAR_MAJORITY * (only_mmol + only_mgdl) > 0:
        return out.unit("", f", such as {median(sample):g},")
    unit = Unit.MMOL if only_mmol > only_mgdl else Unit.MGDL
    out.notice(f"The glucose column names no unit. Its values are possible only in {unit}.")
    return unit


def _basal_kind(out: Collector, sample: list[float]) -> str:
    """Taking an injection for a rate would multiply it by 24, so anything in doubt is asked."""
    if out.answers.basal or not sample:
        return {"rate": "basal_rate", "dose": "basal_dose"}.get(out.answers.basal or "", "basal")
    if min(sample) > HIGHEST_RATE_U_PER_H:
        out.notice("The basal column was read as long-acting injections: its values are too large for pump rates.")
        return "basal_dose"
    if max(sample) <= HIGHEST_RATE_U_PER_H and any(value % PEN_STEP_U for value in sample):
        out.notice("The basal column was read as pump rates in U/h: its values are finer than a pen gives.")
        return "basal_rate"
    text = f"The basal column has values such as {median(sample):g}. Are they pump rates or long-acting injections?"
    out.ask(Question("basal", text, "They were left out."))
    return "basal"
