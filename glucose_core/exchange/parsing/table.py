"""Rows of cells from separated text, and columns by name."""

import csv
import io
import re
import unicodedata
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import TextIO

from glucose_core.exchange import limits
from glucose_core.exchange.errors import FileError, size_in_words
from glucose_core.exchange.parsing.text import without_bom
from glucose_core.i18n import _

Row = tuple[int, list[str]]  # the line on which it starts, and its cells

SEPARATORS = ",;\t|"
BLOCK_CHARS = 16 * 1024
CELL_LINES = 1000  # a quote still open after this many lines was never meant as one
RETRIED_LINES = 20
HEADER_COLUMNS = 256
_QUOTED = re.compile(r'"[^"]*"')
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e"))


def separators_of(head: str) -> list[str]:
    """The separators that the start of a file may be using, likeliest first."""
    bare = _QUOTED.sub("", head)
    return sorted((mark for mark in SEPARATORS if mark in head), key=bare.count, reverse=True)


def text_lines(text: TextIO) -> Iterator[str]:
    """Read in blocks of whole lines, which is quicker than checking the length of each line."""

    def blocks() -> Iterator[io.StringIO]:
        block = without_bom(text.read(BLOCK_CHARS))
        while block:
            rest = text.readline(limits.RECORD_CHARS)
            if len(rest) >= limits.RECORD_CHARS:
                limit = size_in_words(limits.RECORD_CHARS)
                raise FileError(_("A line is longer than the limit of {limit}.", limit=limit))
            yield io.StringIO(block + rest, newline="")
            block = text.read(BLOCK_CHARS)

    return chain.from_iterable(blocks())


def split_rows(lines: Iterable[str], separator: str, multiline: bool = True) -> Iterator[Row]:
    """Like `csv.reader`, except that a stray quote spoils one row and not the rest of the file."""
    source, again = iter(lines), deque[str]()
    taken: list[str] = []

    def rest_of_row() -> Iterator[str]:
        yield taken[0]
        while (
            multiline
            and number >= single_until
            and len(taken) < CELL_LINES
            and (more := again.popleft() if again else next(source, ""))
        ):
            taken.append(more)
            yield more

    number = single_until = 1
    while line := again.popleft() if again else next(source, ""):
        if '"' not in line:
            yield number, line.rstrip("\r\n").split(separator)
            number += 1
            continue
        taken[:] = [line]
        try:
            cells = next(csv.reader(rest_of_row(), delimiter=separator, skipinitialspace=True, strict=True))
        except csv.Error:
            if len(taken) >= RETRIED_LINES:  # or each of these lines could run as far again
                single_until = number + len(taken)
            again.extendleft(reversed(taken[1:]))
            del taken[1:]
            cells = _loosely(line.rstrip("\r\n"), separator)
        yield number, cells
        number += len(taken)


def _loosely(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def normalised(text: str) -> str:
    """Lower case, without accents, invisible marks, underscores or doubled spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", without_bom(text).translate(_INVISIBLE).replace("ı", "i"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().replace("_", " ").split()).strip('"')


@lru_cache(maxsize=256)
def _keyword(text: str) -> str:
    return normalised(text).rstrip(".")


def keyword(value: object) -> str:
    """A label such as an event's type, in the one spelling that readers compare with."""
    return _keyword(value[:100]) if isinstance(value, str) else ""


class Header:
    """A row of column names. Patterns are matched against plain names with the spaces taken out."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.titles = [normalised(cell[:200]) for cell in cells[:HEADER_COLUMNS]]
        self.names = [title.replace(" ", "").replace("-", "").rstrip(".") for title in self.titles]

    def find(self, pattern: str) -> int | None:
        matches = re.compile(pattern).match
        return next((at for at, name in enumerate(self.names) if name and matches(name)), None)

    def has(self, *patterns: str) -> bool:
        return all(self.find(pattern) is not None for pattern in patterns)

    def position(self, pattern: str, usual: int | None = None) -> int | None:
        """By name, or else in its usual place, which translations keep."""
        found = self.find(pattern)
        return usual if found is None else found

    def name(self, at: int | None) -> str:
        return cell(self.names, at)

    def column(self, pattern: str, usual: int | None = None) -> Callable[[Sequence[str]], str]:
        at = self.position(pattern, usual)
        return lambda cells: cells[at].strip() if at is not None and at < len(cells) else ""  # `cell`, less one call


def cell(cells: Sequence[str], at: int | None) -> str:
    return cells[at].strip() if at is not None and at < len(cells) else ""
