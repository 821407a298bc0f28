"""From a file to its entries: find its documents, recognise each by content, and read them."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import tzinfo
from pathlib import Path
from typing import BinaryIO

from glucose_core.exchange import limits
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.errors import FileError, printable, too_large
from glucose_core.exchange.parsing.containers import (
    BUFFER_BYTES,
    FileView,
    SeekOutsideFile,
    Stream,
    Unpacker,
    read_into_memory,
)
from glucose_core.exchange.parsing.dates import DateParser, WrongDateOrder
from glucose_core.exchange.parsing.text import is_legacy_code_page
from glucose_core.exchange.questions import Answers
from glucose_core.exchange.readers import LOG
from glucose_core.exchange.readers.spreadsheet.layout import is_called
from glucose_core.exchange.recognising import RecognisedDocument, Recognition, recognise
from glucose_core.exchange.result import Export
from glucose_core.i18n import N_, _

DAMAGE_ERRORS = (
    SeekOutsideFile,
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    UnicodeError,
)
LEGACY_TEXT = N_(
    "The file is not Unicode, so its notes were read as Western European text (Windows-1252). "
    "If they look wrong, save the file as UTF-8."
)


def read_file(
    file: str | os.PathLike[str] | bytes,
    answers: Answers | None = None,
    *,
    name: str = "",
    zone: tzinfo | None = None,
    progress: Callable[[float], None] | None = None,
) -> Export:
    """Read a log or a device's export, given by its path or as bytes with a `name`.

    Times without a zone are placed in `zone`, by default the device's. `progress` gets the share read so
    far, and may raise a GlucastError to stop. Raises Unsettled if an answer is needed first, and FileError
    if the file cannot be read.
    """
    answers = answers or Answers()
    with ExitStack() as stack:
        whole = _open_file(file, name, progress, stack)
        try:
            sources = list(Unpacker(whole, stack).documents(whole))
            recognition, name_members = recognise(sources, answers), len(sources) > 1
            try:
                export = _read(recognition, Collector(answers, DateParser(answers.dates), zone), name_members)
            except WrongDateOrder:
                dates = DateParser(answers.dates, second_try=True)
                export = _read(recognition, Collector(answers, dates, zone), name_members)
            _check_column_names(answers, export)
            return export if answers.encoding else _with_code_page_notice(export, recognition.found)
        except DAMAGE_ERRORS as error:
            raise FileError(_("The file is damaged or was cut short. Download it again.")) from error


def _open_file(
    file: str | os.PathLike[str] | bytes, name: str, progress: Callable[[float], None] | None, stack: ExitStack
) -> Stream:
    opened: BinaryIO
    if isinstance(file, bytes):
        opened = io.BytesIO(file)
    else:
        name = name or Path(file).name
        try:
            opened = stack.enter_context(Path(file).open("rb"))  # noqa: SIM115
        except OSError as error:
            raise FileError(_("Cannot open {path}: {cause}.", path=os.fspath(file), cause=error.strerror)) from error
        if not opened.seekable():
            opened = io.BytesIO(
                read_into_memory(opened, N_("What came through the pipe is too large: the limit is {limit}."))
            )
    size = opened.seek(0, io.SEEK_END)
    if size > limits.FILE_BYTES:
        raise too_large(N_("The file is too large: the limit is {limit}."), limits.FILE_BYTES)
    return Stream(name, size, lambda: io.BufferedReader(FileView(opened, size, progress), BUFFER_BYTES))


def _with_code_page_notice(export: Export, found: Sequence[RecognisedDocument]) -> Export:
    """Only notes can suffer from a wrong code page."""
    if all(entry.note.isascii() for entry in export.entries):
        return export
    if any(isinstance(match.source, Stream) and is_legacy_code_page(match.source.open()) for match in found):
        return replace(export, notices=(*export.notices, _(LEGACY_TEXT)))
    return export


def _check_column_names(answers: Answers, export: Export) -> None:
    for name in answers.columns:
        if not export.tables:
            raise FileError(
                _("The columns of this file ({format}) are known, and cannot be set.", format=export.format)
            )
        titles = [column for table in export.tables for column in enumerate(table.titles)]
        if not any(is_called(at, title, name) for at, title in titles):
            raise FileError(_("The table has no column “{name}”.", name=printable(name)))


def _read(recognition: Recognition, out: Collector, name_members: bool) -> Export:
    found = recognition.found
    for format, document, _unused in found:
        out.begin(document.name if name_members else "", keeps_utc=format is LOG)
        format.read(document, out)
    if recognition.notice:
        out.notice(recognition.notice)
    for table in recognition.unread_tables:
        out.offer(table)
    labels = dict.fromkeys(match.format.label for match in found)
    # A log is taken as written: two equal doses in one minute are two doses.
    return out.export(" and ".join(labels), keep_repeats=len(found) == 1 and found[0].format is LOG)
