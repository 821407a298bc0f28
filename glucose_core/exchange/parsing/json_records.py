"""The records of a JSON file, one at a time, so that memory does not grow with the file."""

import json
import re
from collections.abc import Iterator
from datetime import datetime, tzinfo
from typing import Any, TextIO

from glucose_core.exchange import limits
from glucose_core.exchange.errors import FileError, size_in_words
from glucose_core.exchange.parsing.dates import DateParser, from_epoch
from glucose_core.exchange.parsing.documents import Json
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.text import without_bom
from glucose_core.i18n import _, localised

Record = dict[str, Any]

CHUNK_CHARS = 256 * 1024
WRAPPER_CHARS = 2000  # how far into a wrapping object its first list may start
_SPACE = re.compile(r"[\s,]*")
_LISTS = "result|results|data|entries|treatments|profiles?|records|items"
_WRAPPER = re.compile(rf'\{{[^{{}}\[\]]*"(?:{_LISTS})"\s*:\s*(?=\[)')
_NEXT_KEY = re.compile(r'"[^"]{0,200}"\s*:\s*')
_BRACKETS = re.compile(r'"(?:[^"\\]|\\.)*+"|([\[{])|([\]}])')
_DECODER = json.JSONDecoder(strict=False, parse_int=float)  # int() refuses very long digits with its own error


def mentions(document: Json, *patterns: str) -> bool:
    """Whether the start of the file has all of these, each a regular expression."""
    return all(re.search(pattern, document.head) for pattern in patterns)


def records(document: Json) -> Iterator[tuple[int, Record]]:
    """Each object with its line: from an array, from one object a line, or from lists in a wrapping object."""
    with document.open() as text:
        yield from _Scanner(text).objects()


def from_extended_json(value: object) -> object:
    """A database dump writes `{"$date": …}` or `{"$numberLong": …}` for a plain value."""
    while isinstance(value, dict) and len(value) == 1 and next(iter(value)).startswith("$"):
        [value] = value.values()
    return value


def field_number(fields: Record, name: str) -> float | None:
    return number(from_extended_json(fields.get(name)))


def instant(dates: DateParser, value: object, zone: tzinfo) -> datetime:
    """A time in ISO form or counted from 1970, to the second. One without an offset is in `zone`."""
    value = from_extended_json(value) if isinstance(value, dict) else value
    time = from_epoch(value) if isinstance(value, float) else dates.parse(str(value or ""))
    return time.replace(microsecond=0, tzinfo=time.tzinfo or zone) if time.microsecond or not time.tzinfo else time


def nested(value: object, *keys: str) -> object:
    """A value deep in objects, any of which may have been written as JSON inside a string."""
    for key in keys:
        value = parsed(value)
        value = value.get(key) if isinstance(value, dict) else None
    return value


def parsed(value: object) -> object:
    try:
        return _DECODER.decode(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        return None


class _Scanner:
    def __init__(self, text: TextIO) -> None:
        self._text = text
        self._buffer = without_bom(text.read(CHUNK_CHARS))
        self._at = self._counted = 0
        self._line = 1

    def objects(self) -> Iterator[tuple[int, Record]]:
        closers: list[str] = []
        others = 0
        while char := self._peek():
            if closers and char == closers[-1]:
                closers.pop()
                self._at += 1
            elif char == "[":
                closers.append("]")
                self._at += 1
                if len(closers) > limits.JSON_DEPTH:
                    raise self._too_deep()
            elif not closers and (match := _WRAPPER.match(self._buffer, self._at, self._at + WRAPPER_CHARS)):
                closers.append("}")
                self._at = match.end()
            elif closers[-1:] == ["}"] and (match := _NEXT_KEY.match(self._buffer, self._at)):
                self._at = match.end()
            else:
                line, value = self._line_here(), self._value()
                if isinstance(value, dict) and value:
                    others = -1
                    yield line, value
            others += 1
            if others > limits.UNREADABLE_ROWS:
                raise FileError(
                    _(
                        "The JSON has more than {limit} values in a run that are no records.",
                        limit=localised(f"{limits.UNREADABLE_ROWS:,}"),
                    )
                )
        if closers:
            raise FileError(_("The JSON ends early, at line {line}: the file was cut short.", line=self._line_here()))

    def _peek(self) -> str:
        while True:
            space = _SPACE.match(self._buffer, self._at)
            self._at = space.end() if space else self._at
            if len(self._buffer) - self._at > WRAPPER_CHARS or not self._more(CHUNK_CHARS):
                return self._buffer[self._at : self._at + 1]

    def _more(self, size: int) -> bool:
        if more := self._text.read(size):
            self._line_here()
            self._buffer = self._buffer[self._at :] + more
            self._at = self._counted = 0
        return bool(more)

    def _line_here(self) -> int:
        self._line += self._buffer.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def _value(self) -> object:
        while True:
            try:
                value, end = _DECODER.raw_decode(self._buffer, self._at)
            except RecursionError:
                raise self._too_deep() from None
            except json.JSONDecodeError as error:
                line = self._line_here() + self._buffer.count("\n", self._at, error.pos)
                waiting = len(self._buffer) - self._at
                in_a_string = error.msg.startswith("Unterminated")  # not translated
                cut = error.pos >= len(self._buffer) - len("-Infinity") or in_a_string
                if not cut:
                    raise FileError(_("The JSON is damaged at line {line}.", line=line)) from None
                if waiting > limits.RECORD_CHARS:
                    limit = size_in_words(limits.RECORD_CHARS)
                    raise FileError(
                        _(
                            "The JSON record at line {line} is longer than the limit of {limit}.",
                            line=self._line,
                            limit=limit,
                        )
                    ) from None
                if not self._more(max(CHUNK_CHARS, waiting)):
                    raise FileError(
                        _("The JSON ends early, at line {line}: the file was cut short.", line=line)
                    ) from None
            else:
                if self._is_too_deep(end):
                    raise self._too_deep()
                self._at = end
                return value

    def _is_too_deep(self, end: int) -> bool:
        if self._buffer.count("{", self._at, end) + self._buffer.count("[", self._at, end) <= limits.JSON_DEPTH:
            return False
        depth = 0
        for match in _BRACKETS.finditer(self._buffer, self._at, end):
            depth += bool(match[1]) - bool(match[2])
            if depth > limits.JSON_DEPTH:
                return True
        return False

    def _too_deep(self) -> FileError:
        return FileError(
            _(
                "The JSON at line {line} is nested more than {limit} deep.",
                line=self._line_here(),
                limit=limits.JSON_DEPTH,
            )
        )
