"""A table's layout: where its header is, and what each column holds by its name, its values and the person's word."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from glucose_core.exchange.errors import printable
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit, out_of_range_mgdl, unit_named
from glucose_core.exchange.parsing.numbers import BLANKS
from glucose_core.exchange.parsing.table import HEADER_COLUMNS, Header, Row, cell, normalised
from glucose_core.exchange.questions import Answers
from glucose_core.exchange.readers.spreadsheet.columns import (
    FACTS,
    SENSOR,
    TIMES,
    Column,
    guessed_columns,
    is_header,
    names_a_time,
)
from glucose_core.exchange.roles import ROLES, SKIP, TableSample, is_meaning, missing_from
from glucose_core.i18n import _

SAMPLE_ROWS = 150
SHOWN_ROWS = SHOWN_EXAMPLES = 3
UNIT_KEYS = {FileUnit.MGDL: "mgdl", FileUnit.MMOL: "mmol", FileUnit.GL: "gl"}
_DATE = re.compile(r"\d{1,4}([-./]) ?\d\d?\1 ?\d{1,4}|[^\W\d]{3,}\.? \d\d?,? \d{4}|\d\d?[-. ]+[^\W\d]{3,}[-., ]+\d\d")
_COUNTED = re.compile(r"1\d{9}(\d{3})?|4\d{4}[.,]\d+")  # since 1970, or a spreadsheet's days
_CLOCK = re.compile(r"(?<![-+\d])\d\d?:\d\d")
_METER = re.compile(r"\b(finger|(gluco)?meter\b|strip\b|smbg|bgm\b|contour|accu.?chek|one ?touch|lecteur|messgerat)")


@dataclass(frozen=True)
class Layout:
    line: int  # the rows start below it
    key: str
    columns: list[Column]
    written_titles: list[str]
    rows: list[list[str]]  # the first ones
    is_from_a_meter: bool

    @property
    def has_header(self) -> bool:
        return any(self.written_titles)

    @property
    def is_chosen(self) -> bool:
        return any(column.is_chosen for column in self.columns)

    @property
    def is_readable(self) -> bool:
        as_roles = {"day": "date", "basal": "basal_rate", "exchanges": "carbs"}
        if not self.is_chosen and not any(column.role in FACTS for column in self.columns):
            return False
        return not missing_from([as_roles.get(column.role, column.role) for column in self.columns])

    def name_of(self, column: Column) -> str:
        return printable(self.written_titles[column.at]) or _("Column {number}", number=column.at + 1)

    def sample(self, name: str, read_as: dict[int, str] | None = None) -> TableSample:
        """`read_as` has the meanings that reading settled, by position. Without it, the table was not read."""

        def meaning(column: Column) -> str:
            unit = column.unit or UNIT_KEYS.get(unit_named(column.title), "")  # type: ignore[arg-type]
            guess = next(filter(is_meaning, (f"{column.role}:{unit}", column.role)), SKIP)
            return (read_as or {}).get(column.at, guess)

        width = range(len(self.columns))
        return TableSample(
            printable(name, 80),
            self.key,
            tuple(printable(title, 60) for title in self.written_titles),
            tuple(tuple(_shown(cell(cells, at)) for at in width) for cells in self.rows[:SHOWN_ROWS]),
            tuple(tuple(map(_shown, islice(dict.fromkeys(_values(self.rows, at)), SHOWN_EXAMPLES))) for at in width),
            tuple(map(meaning, self.columns)),
            read_as is not None,
        )


def _shown(text: str) -> str:
    return printable(text.removesuffix("T00:00:00"), 30)  # a workbook's date without a time


def find_header(table: Table) -> Row | None:
    """The line and cells of the header, which has none if the rows start at once. None if no row has a date."""
    if table.has_header(is_header):
        line = table.header(is_header)[0]
        return line, dict(table.first_rows)[line]
    rows = [(line, cells) for line, cells in table.first_rows if _filled(cells) > 1]
    dated = [at for at, (_unused, cells) in enumerate(rows) if any(map(_is_date, cells[:HEADER_COLUMNS]))]
    if not dated:
        return None
    usual = Counter(len(rows[at][1]) for at in dated).most_common(1)[0][0]
    # A preamble may have a date too, but the rows of a table follow one another.
    first = next((at for at in dated if at + 1 in dated and len(rows[at][1]) >= usual - 1), dated[-1])
    if first and first - 1 not in dated and not any(text.strip()[:1].isdigit() for text in rows[first - 1][1]):
        return rows[first - 1]
    return rows[first][0] - 1, []


def opens_a_table(cells: Sequence[str], after_a_gap: bool) -> bool:
    """Whether a row among the data is another header, and not a remark."""
    if _filled(cells) < 2 or any(text.strip()[:1].isdigit() for text in cells):
        return False
    header = Header(cells)
    return is_header(header) or (
        bool(cell(cells, 0)) and (names_a_time(header) or (after_a_gap and _filled(cells) > 2))
    )


def layout_key(titles: Sequence[str]) -> str:
    return hashlib.sha256("\t".join(map(normalised, titles)).rstrip().encode(errors="replace")).hexdigest()[:16]


def layout_of(table: Table, header_row: Row, answers: Answers) -> Layout:
    line, cells = header_row
    rows = []
    for _unused, below in islice(table.rows(after=line), SAMPLE_ROWS):
        if opens_a_table(below, after_a_gap=False):
            break
        rows.append(below)
    width = min(HEADER_COLUMNS, len(cells) or max(map(len, rows), default=0))
    titles = [cell(cells, at) for at in range(width)]
    columns = _checked_by_values(guessed_columns(Header(titles)), rows)
    if not any(column.role in TIMES for column in columns):
        columns = _with_times_by_values(columns, rows)
    key = layout_key(titles if cells else [column.role or "?" for column in columns])
    context = normalised(
        " ".join([table.name, table.preamble(before=line), *(it.title for it in columns if not it.role)])
    )
    is_from_a_meter = bool(_METER.search(context)) and not SENSOR.search(context)
    return Layout(line, key, _as_answered(columns, key, answers), titles, rows, is_from_a_meter)


def _filled(cells: Iterable[str]) -> int:
    return sum(bool(text.strip()) for text in cells)


def _is_date(text: str) -> bool:
    return bool(_DATE.search(text[:50]) or _COUNTED.fullmatch(text.strip()))


def _values(rows: Sequence[Sequence[str]], at: int) -> list[str]:
    return [text for cells in rows if (text := cell(cells, at)).lower() not in BLANKS]


def _checked_by_values(columns: list[Column], rows: Sequence[Sequence[str]]) -> list[Column]:
    """A column of words under "Meter" or "Insulin" names the device or the type, and holds no values."""

    def checked(column: Column) -> Column:
        if column.role not in ("fingerstick", "insulin") or not (values := _values(rows, column.at)):
            return column
        if any(text[0].isdigit() or out_of_range_mgdl(text) for text in values):
            return column
        return column._replace(role="source" if column.role == "fingerstick" else "insulin_type")

    return list(map(checked, columns))


def _with_times_by_values(columns: list[Column], rows: Sequence[Sequence[str]]) -> list[Column]:
    found: dict[str, int] = {}
    for column in columns:
        values = _values(rows, column.at)
        dates = sum(map(_is_date, values))
        clocks = sum(bool(_CLOCK.search(_shown(text)) or _COUNTED.fullmatch(text)) for text in values)
        if max(dates, clocks) > len(values) / 2:
            both = min(dates, clocks) > len(values) / 2
            found.setdefault("datetime" if both else "date" if dates > clocks else "time", column.at)
    roles = {found["datetime"]: "datetime"} if "datetime" in found else {at: role for role, at in found.items()}
    return [column._replace(role=roles.get(column.at, column.role)) for column in columns]


def _as_answered(columns: list[Column], key: str, answers: Answers) -> list[Column]:
    meanings = dict(enumerate(answers.layouts.get(key, ())))
    if key in answers.layouts:
        meanings = {column.at: meanings.get(column.at, SKIP) for column in columns}
    for name, meaning in answers.columns.items():
        meanings |= {column.at: meaning for column in columns if is_called(column.at, column.title, name)}
    meanings = {at: meaning for at, meaning in meanings.items() if is_meaning(meaning, tuple(ROLES))}
    chosen = {(meanings[it.at].partition(":")[0], it.part) for it in columns if it.at in meanings}
    chosen_times = {role for role, _unused in chosen if role in TIMES}

    def answered(column: Column) -> Column:
        if column.at in meanings:
            role, _unused, unit = meanings[column.at].partition(":")
            return Column(column.at, "" if role == SKIP else role, column.title, unit, is_chosen=True)
        other_time = column.role in TIMES and chosen_times and "datetime" in {column.role, *chosen_times}
        return column._replace(role="") if other_time or (column.role, column.part) in chosen else column

    return list(map(answered, columns))


def is_called(at: int, title: str, name: str) -> bool:
    """Whether `name` is this column's title, or its number from 1."""
    return name.strip() == str(at + 1) or normalised(name) == normalised(title) != ""
