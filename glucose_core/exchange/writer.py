"""Entries as a log CSV that reads back without loss."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import TextIO

from glucose_core.entries import Entry
from glucose_core.exchange.parsing.formulas import guarded


def write_log(entries: Sequence[Entry], out: TextIO, stamp: Callable[[datetime], str] = datetime.isoformat) -> None:
    """`out` must not translate line ends, or a note's own would change."""
    with_notes = any(entry.note for entry in entries)
    out.write("time,kind,value,minutes,note\n" if with_notes else "time,kind,value,minutes\n")
    for entry in entries:
        note = f",{_quoted(entry.note)}" if with_notes else ""
        out.write(f"{stamp(entry.time)},{entry.kind},{_digits(entry.value)},{_digits(entry.minutes)}{note}\n")


def _digits(value: float | None) -> str:
    return "" if value is None else repr(float(value)).removesuffix(".0")


def _quoted(note: str) -> str:
    return '"' + guarded(note).replace('"', '""') + '"' if note else ""
