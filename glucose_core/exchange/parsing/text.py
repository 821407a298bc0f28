"""Bytes to text, whatever a file was saved as."""

import codecs
import io
from typing import BinaryIO, TextIO

from glucose_core.exchange.errors import FileError
from glucose_core.i18n import N_, _

CHUNK_BYTES = 64 * 1024
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A byte-order mark as it looks after a trip through Windows-1252 or Mac Roman.
GARBLED_BOMS = ("\ufeff", "ï»¿", "Ôªø")
MAGIC_NUMBERS = {
    b"Glucast backup": N_("This is a Glucast backup; open it with “Restore a backup” in the app."),
    b"%PDF": N_("This is a PDF; export the data as CSV instead."),
    b"\x89PNG": N_("This is a picture."),
    b"\xff\xd8\xff": N_("This is a picture."),
    b"GIF8": N_("This is a picture."),
    b"\xd0\xcf\x11\xe0": N_("This is an old or password-protected Office file; save it as .xlsx or CSV."),
    b"SQLite format 3": N_("This is a database; export the data as CSV instead."),
    b"7z\xbc\xaf": N_("This is a 7-Zip archive; unpack it first."),
    b"Rar!": N_("This is a RAR archive; unpack it first."),
}


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("glucast-legacy", _as_windows_1252)


def encoding_of(head: bytes, answer: str | None) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    if answer:
        try:
            b"a".decode(answer, "replace")
        except (LookupError, ValueError):
            text = _("'{name}' is not the name of a text encoding. Try one such as cp1250.", name=answer)
            raise FileError(text) from None
    return answer or "utf-8"


def is_legacy_code_page(stream: BinaryIO) -> bool:
    """Whether text that was read as UTF-8 for want of a mark is in fact something else."""
    chunk = stream.read(CHUNK_BYTES)
    if encoding_of(chunk, None) != "utf-8":
        return False
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while chunk:
            decoder.decode(chunk)
            chunk = stream.read(CHUNK_BYTES)
    except UnicodeDecodeError:
        return True
    return False


def decoded(stream: BinaryIO, encoding: str) -> TextIO:
    """Line ends are left as they are. Bytes that are not UTF-8 are taken for Windows-1252."""
    errors = "glucast-legacy" if encoding.startswith("utf-8") else "replace"
    return io.TextIOWrapper(stream, encoding, errors, newline="")


def without_bom(start: str) -> str:
    while start.startswith(GARBLED_BOMS):
        start = start[1 if start[0] == "\ufeff" else 3 :]
    return start


def binary_file_type(head: bytes, text: str) -> str | None:
    """A sentence on what a file is, if it is plainly not text."""
    for magic, kind in MAGIC_NUMBERS.items():
        if head.startswith(magic):
            return kind
    controls = sum(char < "\t" for char in text[:2000])
    starts_as_text = text[:20].replace("\t", " ").isprintable()  # a note further down may hold anything
    return N_("This is not a text file.") if controls > len(text[:2000]) / 100 + 1 and not starts_as_text else None
