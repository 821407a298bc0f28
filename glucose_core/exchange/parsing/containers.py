"""The documents in a file: the file itself, or what a gzip, zip or workbook holds. Nothing is unpacked to disk."""

import gzip
import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, Any, BinaryIO, cast

from glucose_core.exchange import limits
from glucose_core.exchange.errors import FileError, printable, size_in_words, too_large
from glucose_core.exchange.parsing.table import Row
from glucose_core.i18n import N_, _, localised

BUFFER_BYTES = 64 * 1024
GZIP, ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
ZIP_ENCRYPTED = 0x1


@dataclass(frozen=True)
class Stream:
    name: str
    size: int  # unpacked, as far as its container tells
    open: Callable[[], BinaryIO]  # from the start, as often as needed


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterator[Row]]
    is_hidden: bool


class SeekOutsideFile(OSError):
    """A damaged archive points past the file's ends."""


class FileView(io.RawIOBase):
    """A file with a position of its own, so that several views can share it. It reports how far it has read."""

    def __init__(self, file: IO[bytes], size: int, report: Callable[[float], None] | None) -> None:
        self._file, self._size, self._report = file, size, report
        self._position = self._read = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if not 0 <= position <= self._size:
            raise SeekOutsideFile
        self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._position)
        data = self._file.read(min(len(buffer), self._size - self._position))
        buffer[: len(data)] = data
        self._position += len(data)
        self._read += len(data)
        if self._report:
            self._report(min(1.0, self._read / max(self._size, 1)))
        return len(data)


def read_into_memory(stream: IO[bytes], too_much: str) -> bytes:
    kept = io.BytesIO()
    while chunk := stream.read(limits.MB):
        if kept.tell() + len(chunk) > limits.IN_MEMORY_BYTES:
            raise too_large(too_much, limits.IN_MEMORY_BYTES)
        kept.write(chunk)
    return kept.getvalue()


def unpacked_limit(packed: int) -> int:
    return min(limits.FILE_BYTES, max(limits.COMPRESSION_GRACE_BYTES, packed * limits.COMPRESSION_RATIO))


def compression_bomb() -> FileError:
    return FileError(
        _(
            "The file unpacks to too much: the limits are {size} and {ratio} times its packed size.",
            size=size_in_words(limits.FILE_BYTES),
            ratio=limits.COMPRESSION_RATIO,
        )
    )


class Unpacker:
    """Walks one file's containers, keeping to the limits on nesting, members and unpacked size."""

    def __init__(self, file: Stream, stack: ExitStack) -> None:
        self._stack = stack
        self._limit = unpacked_limit(file.size)
        self._declared = self._members = self._in_memory = 0

    def documents(self, stream: Stream, depth: int = 0) -> Iterator[Stream | Sheet]:
        with stream.open() as opened:
            magic = opened.read(4)
        if not magic.startswith((GZIP, *ZIP)):
            yield stream
            return
        if depth >= limits.ARCHIVE_DEPTH:
            raise FileError(
                _(
                    "Archives are nested more than {limit} deep. Unpack the file first.",
                    limit=limits.ARCHIVE_DEPTH,
                )
            )
        if depth:  # both kinds are read from their end, which an outer archive cannot seek to cheaply
            data = read_into_memory(
                stream.open(), N_("An archive inside the archive is too large: the limit is {limit}.")
            )
            self._in_memory += len(data)
            if self._in_memory > limits.IN_MEMORY_BYTES:
                raise too_large(
                    N_("What the archives inside the archive hold is too large: the limit is {limit}."),
                    limits.IN_MEMORY_BYTES,
                )
            stream = Stream(stream.name, len(data), lambda: io.BytesIO(data))
        if magic.startswith(GZIP):
            yield from self.documents(self._gunzipped(stream), depth + 1)
        else:
            yield from self._unzipped(stream, depth)

    def _declare(self, size: int) -> None:
        self._declared += size
        if self._declared > self._limit:
            raise compression_bomb()

    def _gunzipped(self, stream: Stream) -> Stream:
        """Unpacked once only to measure it: the size in a gzip's last bytes covers just its last part."""
        packed, size = stream.open(), 0
        with gzip.GzipFile(fileobj=packed) as unpacked:
            while chunk := unpacked.read(limits.MB):
                size += len(chunk)
                self._declare(len(chunk))
                if size > unpacked_limit(packed.tell()):
                    raise compression_bomb()
                if size > limits.GZIP_BYTES:
                    raise too_large(N_("What the gzip holds is too large: the limit is {limit}."), limits.GZIP_BYTES)
        return Stream(stream.name.removesuffix(".gz"), size, lambda: cast(BinaryIO, gzip.open(stream.open())))

    def _unzipped(self, stream: Stream, depth: int) -> Iterator[Stream | Sheet]:
        archive = self._stack.enter_context(zipfile.ZipFile(stream.open()))
        members = [member for member in archive.infolist() if not member.is_dir()]
        self._members += len(members)
        if self._members > limits.ARCHIVE_MEMBERS:
            raise FileError(
                _(
                    "The archive holds more than the limit of {limit} files.",
                    limit=localised(f"{limits.ARCHIVE_MEMBERS:,}"),
                )
            )
        self._declare(sum(member.file_size for member in members))
        names = set(archive.namelist())
        if "xl/workbook.xml" in names:
            from glucose_core.exchange.parsing.workbook import sheets  # openpyxl takes 0.2 s to load

            for title, rows, is_hidden in sheets(stream.open(), members, self._stack):
                yield Sheet(title, rows, is_hidden)
            return
        for member in members:
            path = PurePosixPath(member.filename.replace("\\", "/"))
            if path.name.startswith(".") or "__MACOSX" in path.parts:
                continue
            if member.flag_bits & ZIP_ENCRYPTED:
                raise FileError(_("The archive is protected by a password. Unpack it first."))
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise FileError(
                    _(
                        "{name} is packed in an unusual way. Unpack the archive first.",
                        name=printable(path.name),
                    )
                )
            yield from self.documents(Stream(path.name, member.file_size, _opener(archive, member)), depth + 1)


def _opener(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Callable[[], BinaryIO]:
    return lambda: cast(BinaryIO, archive.open(member))
