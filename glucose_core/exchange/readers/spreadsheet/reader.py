"""Reads a spreadsheet's rows: a date, a time and values. Tables may stand below or beside one another."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from glucose_core.entries import READING_KINDS
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import LEFT_OUT, OTHER_EVENT
from glucose_core.exchange.errors import RowError, printable
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.formulas import unguarded
from glucose_core.exchange.parsing.glucose import unit_named
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Row, cell
from glucose_core.exchange.questions import Question
from glucose_core.exchange.readers.spreadsheet.cells import VALUE_ROLES, CellReader, CellReaders
from glucose_core.exchange.readers.spreadsheet.columns import TIMES, Column, is_header
from glucose_core.exchange.readers.spreadsheet.layout import Layout, find_header, layout_key, layout_of, opens_a_table
from glucose_core.exchange.readers.spreadsheet.row_order import RowOrder
from glucose_core.exchange.roles import SKIP
from glucose_core.i18n import N_, _

SAMPLE_VALUES = 2000  # of each column, to settle what its name leaves open
MOST_LAYOUTS = 12  # in one sheet; each is sampled in a pass of its own
MIDNIGHT = "T00:00:00"  # what a workbook gives for a date without a time
UNKNOWN_COLUMNS = N_("a row of a table whose columns are not known")


def fits(table: Table) -> bool:
    return table.has_header(is_header)


def read(table: Table, out: Collector) -> None:
    header_row = find_header(table) or (0, [])
    out.dates.hint(table.preamble(before=header_row[0]))
    first = _Section(table, out, header_row)
    sections = {layout_key(header_row[1]): first}
    section: _Section | None = first
    previous_line = header_row[0]

    def row(cells: list[str]) -> None:
        nonlocal section, previous_line
        after_a_gap, previous_line = out.line > previous_line + 1, out.line
        if not (section and section.is_dated(cells)) and opens_a_table(cells, after_a_gap):
            if (key := layout_key(cells)) not in sections and len(sections) < MOST_LAYOUTS:
                sections[key] = _Section(table, out, (out.line, cells))
            section = sections.get(key)
            for block in section.blocks if section else ():
                block.last_date = ""
        elif section:
            section.read(cells)
        else:
            raise RowError(UNKNOWN_COLUMNS)

    out.each(table.rows(after=header_row[0]), row)
    for one in sections.values():
        one.finish()


@dataclass
class _Block:
    """Columns that share a date and time."""

    times: dict[str, Column] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    readers: list[CellReader] = field(default_factory=list)
    date_at: int | None = None
    time_at: int | None = None
    note_at: int | None = None
    has_dates_only: bool = False
    last_date: str = ""
    order: RowOrder = field(default_factory=RowOrder)

    @property
    def has_values(self) -> bool:
        return any(column.role in VALUE_ROLES for column in self.columns)


class _Section:
    """The rows under one header."""

    def __init__(self, table: Table, out: Collector, header_row: Row) -> None:
        self._out, self._separator = out, table.separator
        self._layout = layout = layout_of(table, header_row, out.answers)
        self._doubt = ""
        self._has_rows = False
        self._cells = CellReaders(out, layout, _samples(table, layout), self._in_doubt)
        self.blocks = self._side_by_side() if layout.is_readable else []
        for block in self.blocks:
            self._prepare(block)
        self._time_cells = [at for block in self.blocks for at in (block.date_at, block.time_at) if at is not None]

    def _in_doubt(self, text: str) -> None:
        self._doubt = self._doubt or text

    def _side_by_side(self) -> list[_Block]:
        """A date or time column that repeats an earlier one's title starts another table to the right."""
        blocks, stray = [_Block()], None
        for column in self._layout.columns:
            block = blocks[-1]
            earlier = block.times.get(column.role) or block.times.get("datetime")
            if column.role not in TIMES:
                block.columns.append(column)
                if stray and column.role in VALUE_ROLES:
                    self._two_times(stray)
            elif earlier is None or column.role == "day" or not block.has_values:
                block.times.setdefault(column.role, column)
            elif column.is_chosen or column.title == earlier.title:
                blocks.append(_Block({column.role: column}))
            else:
                stray = column
        for before, block in pairwise(blocks):
            if list(block.times) == ["time"]:
                block.times |= {role: column for role, column in before.times.items() if role in ("date", "day")}
            if not block.has_values:
                self._two_times(next(iter(block.times.values())))
        return [block for block in blocks if block.has_values]

    def _two_times(self, column: Column) -> None:
        if not column.is_chosen:
            self._in_doubt(
                _(
                    "The table has a second time, under “{name}”, which was not used.",
                    name=self._layout.name_of(column),
                )
            )

    def _prepare(self, block: _Block) -> None:
        at = {role: column.at for role, column in block.times.items()}
        block.date_at = next(at[role] for role in TIMES if role in at)
        block.time_at = at.get("time") if "datetime" not in at and at.get("time") != block.date_at else None
        block.note_at = next((column.at for column in block.columns if column.role == "note"), None)
        block.readers = self._cells.of(block.columns)
        stamps = [cell(cells, block.date_at) for cells in self._layout.rows]
        at_midnight = len(stamps) > 1 and all(stamp.endswith(MIDNIGHT) for stamp in stamps)
        block.has_dates_only = block.time_at is not None or at_midnight

    def is_dated(self, cells: Sequence[str]) -> bool:
        return any(cell(cells, at)[:1].isdigit() for at in self._time_cells)

    def read(self, cells: list[str]) -> None:
        self._has_rows = True
        if not self.blocks:
            raise RowError(LEFT_OUT if self._layout.is_chosen else UNKNOWN_COLUMNS)
        width = len(self._layout.columns)
        if len(cells) > width and any(map(str.strip, cells[width:])):  # such as a decimal comma that split a cell
            raise RowError(N_("more cells than the header has"), self._separator.join(cells))
        if len(self.blocks) == 1:
            self._read_block(self.blocks[0], cells)
            return
        for block in self.blocks:
            if any(cell(cells, column.at) for column in block.columns if column.role in VALUE_ROLES):
                self._out.each([(self._out.line, block)], lambda one: self._read_block(one, cells))
            else:
                block.last_date = cell(cells, block.date_at) or block.last_date

    def _read_block(self, block: _Block, cells: list[str]) -> None:
        day, clock = cell(cells, block.date_at), cell(cells, block.time_at)
        block.last_date = day or block.last_date  # people write each date once
        if block.has_dates_only and not clock and day.endswith(MIDNIGHT):
            raise RowError(N_("a date without a time of day"), day[:10])
        time = self._out.dates.parse(block.last_date if clock else day, clock)
        if clock:
            block.order.follow(time, self._out.line, has_own_date=bool(day))
        note, found = (text := cell(cells, block.note_at)) and unguarded(text), False
        for reader in block.readers:
            found |= reader(time, cells, "" if found else note)
        if not found:
            self._out.skip(OTHER_EVENT)

    def finish(self) -> None:
        out, layout = self._out, self._layout
        if not self.blocks:
            if self._has_rows:
                out.offer(sample := layout.sample(out.member))
                if not layout.is_chosen:
                    text = _("Glucast does not know what the columns of a table in this file are.")
                    out.ask(Question("columns", text, _("Its rows were left out."), layout.key, sample))
            return
        read_as = {column.at: SKIP for column in layout.columns if column.role in TIMES}
        for block in self.blocks:
            for warning in block.order.warnings():
                out.warn(warning)
            read_as[block.date_at or 0] = "datetime" if block.time_at is None else "date"
            read_as |= {} if block.time_at is None else {block.time_at: "time"}
        out.offer(sample := layout.sample(out.member, read_as | self._cells.read_as))
        if unused := [column.title for column in layout.columns if column.title and not column.role]:
            out.notice(_("These columns were not read: {names}.", names=printable(", ".join(unused), 200)))
        if self._doubt and layout.key not in out.answers.layouts:
            out.ask(Question("columns", self._doubt, "", layout.key, sample))


def _samples(table: Table, layout: Layout) -> dict[int, list[float]]:
    samples: dict[int, list[float]] = defaultdict(list)
    wanted = [
        column.at
        for column in layout.columns
        if column.role in ("basal", "basal_rate")
        or (column.role in READING_KINDS and not unit_named(column.unit or column.title))
    ]
    for seen, (_unused, cells) in enumerate(table.rows(after=layout.line) if wanted else ()):
        if not cell(cells, 0)[:1].isdigit() and opens_a_table(cells, after_a_gap=False):
            if layout_key(cells) != layout.key:
                break
            continue
        for at in wanted:
            with suppress(RowError):
                text = cell(cells, at)
                if text and not (text[-1].isalpha() and unit_named(text)) and (value := number(text)) is not None:
                    samples[at].append(value)
        if seen > SAMPLE_VALUES * 50 or all(len(samples[at]) >= SAMPLE_VALUES for at in wanted):
            break
    return samples
