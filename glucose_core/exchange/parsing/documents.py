"""A document as readers see it: a table, JSON records or XML tags."""

import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TextIO

from glucose_core.exchange import limits
from glucose_core.exchange.errors import FileError, too_large
from glucose_core.exchange.parsing import text
from glucose_core.exchange.parsing.containers import Sheet, Stream
from glucose_core.exchange.parsing.table import Header, Row, separators_of, split_rows, text_lines
from glucose_core.i18n import N_, _, localised

HEAD_BYTES = 64 * 1024  # what a format is recognised by; Apple Health's DTD takes 10 kB
PREAMBLE_LINES = 6  # these may hold dates that matter; below them, a row of numbers is passed over
HEAD_ROWS = 60  # titles, preambles and empty rows above a header


@dataclass(frozen=True)
class Table:
    name: str
    head: list[tuple[int, Header]]  # the first rows that may be a header or a preamble, by line
    split: Callable[[bool], Iterator[Row]]
    separator: str = ""
    first_rows: Sequence[Row] = ()  # as written, and not empty
    is_hidden: bool = False  # a sheet that a spreadsheet does not show

    def has_header(self, fits: Callable[[Header], bool]) -> bool:
        return any(fits(header) for _unused, header in self.head)

    def header(self, fits: Callable[[Header], bool]) -> tuple[int, Header]:
        return next((line, header) for line, header in self.head if fits(header))

    def preamble(self, before: int) -> str:
        return " ".join(" ".join(header.titles) for line, header in self.head if line < before)

    def rows(self, after: int = 0, multiline: bool = True) -> Iterator[Row]:
        """The rows below line `after` that are not empty."""
        empty = 0
        for row in self.split(multiline):
            if row[0] > after and ((row[1] and row[1][0].strip()) or "".join(row[1]).strip()):
                empty = 0
                yield row
            elif (empty := empty + 1) > limits.UNREADABLE_ROWS * 10:
                raise FileError(
                    _(
                        "The file has more than {limit} empty rows in a run.",
                        limit=localised(f"{limits.UNREADABLE_ROWS * 10:,}"),
                    )
                )


@dataclass(frozen=True)
class Text:
    name: str
    head: str
    open: Callable[[], TextIO]


class Json(Text):
    pass


class Xml(Text):
    pass


Document = Table | Json | Xml


class UnsupportedFile(FileError):
    """A file of a type that no reader takes. In an archive, such a file is passed over."""


def candidate_documents(source: Stream | Sheet, encoding: str | None) -> Iterator[Document]:
    """The source as XML, JSON or a table with each possible separator, likeliest first."""
    if isinstance(source, Sheet):
        first = _first_rows(source.rows())
        yield Table(source.name, _head(first), lambda _unused: source.rows(), "", first, source.is_hidden)
        return
    with source.open() as stream:
        start = stream.read(HEAD_BYTES)
    encoding = text.encoding_of(start, encoding)
    head = text.without_bom(text.decoded(io.BytesIO(start), encoding).read())
    if refusal := text.binary_file_type(start, head):
        raise UnsupportedFile(_(refusal))
    if not head.strip():
        raise UnsupportedFile(
            _("The file is empty.") if len(start) < HEAD_BYTES else _("The file starts with nothing but space.")
        )

    def opener(too_much: str, limit: int) -> Callable[[], TextIO]:
        def open_text() -> TextIO:
            if source.size > limit:
                raise too_large(too_much, limit)
            return text.decoded(source.open(), encoding)

        return open_text

    if head.lstrip().startswith("<"):
        yield Xml(source.name, head, opener(N_("The XML is too large: the limit is {limit}."), limits.XML_BYTES))
    elif head.lstrip().startswith(("[", "{")):
        yield Json(source.name, head, opener(N_("The JSON is too large: the limit is {limit}."), limits.JSON_BYTES))
    for separator in separators_of(head):
        first = _first_rows(split_rows(io.StringIO(head, newline=""), separator))
        split = partial(
            _split, opener(N_("The table is too large: the limit is {limit}."), limits.TABLE_BYTES), separator
        )
        yield Table(source.name, _head(first), split, separator, first)


def _split(open_text: Callable[[], TextIO], separator: str, multiline: bool) -> Iterator[Row]:
    with open_text() as opened:
        yield from split_rows(text_lines(opened), separator, multiline)


def _first_rows(rows: Iterator[Row]) -> list[Row]:
    return list(islice((row for row in rows if any(row[1])), HEAD_ROWS))


def _head(first: Sequence[Row]) -> list[tuple[int, Header]]:
    return [(line, Header(cells)) for line, cells in first if line <= PREAMBLE_LINES or not _is_data(cells)]


def _is_data(cells: list[str]) -> bool:
    return sum(cell[:1].isdigit() for cell in cells) > sum(map(bool, cells)) / 3
