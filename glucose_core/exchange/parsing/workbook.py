"""The sheets of an .xlsx workbook as rows of text, so that every table reader can read them."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any, BinaryIO
from zipfile import ZipInfo

import openpyxl

from glucose_core.errors import GlucastError
from glucose_core.exchange import limits
from glucose_core.exchange.errors import FileError, too_large
from glucose_core.exchange.parsing.table import Row
from glucose_core.i18n import N_, _

SHEET_ROWS = 1_048_576  # the most that a sheet can have
BATCH_ROWS = 200


@contextmanager
def _faults_named() -> Iterator[None]:
    """openpyxl raises whatever a damaged part happens to cause, and warns of styles that do not matter here."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except GlucastError:
        raise
    except Exception as error:
        text = _("The workbook is damaged. Open it in a spreadsheet and save it again, or as CSV.")
        raise FileError(text) from error


def sheets(
    file: BinaryIO, members: Sequence[ZipInfo], stack: ExitStack
) -> Iterator[tuple[str, Callable[[], Iterator[Row]], bool]]:
    """Each sheet's title, its rows, and whether it is hidden."""
    streamed = sum(member.file_size for member in members if member.filename.startswith("xl/worksheets/"))
    if streamed > limits.TABLE_BYTES:
        raise too_large(N_("The unpacked workbook is too large: the limit is {limit}."), limits.TABLE_BYTES)
    if sum(member.file_size for member in members) - streamed > limits.IN_MEMORY_BYTES:
        raise too_large(N_("The workbook's text is too large: the limit is {limit}."), limits.IN_MEMORY_BYTES)
    with _faults_named():
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    stack.callback(book.close)
    for sheet in book.worksheets:
        yield sheet.title, partial(_rows, sheet), sheet.sheet_state != "visible"


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs write wrong ones
    rows = enumerate(islice(sheet.iter_rows(values_only=True), SHEET_ROWS), 1)
    while True:
        with _faults_named():
            batch = [(line, [_text(value) for value in values]) for line, values in islice(rows, BATCH_ROWS)]
        if not batch:
            return
        yield from (row for row in batch if any(row[1]))  # formatting alone can fill a sheet with empty rows


def _text(value: object) -> str:
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second + value.microsecond / 1e6)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):  # kept as a fraction of a day, so 08:00 may come back as 07:59:59.999
        return (value + timedelta(milliseconds=500)).replace(microsecond=0).isoformat()
    return "" if value is None else str(value)
