"""The errors of reading a file, and helpers for their messages."""

from glucose_core.errors import GlucastError
from glucose_core.exchange.limits import GB, MB


class FileError(GlucastError):
    """A file that cannot be read at all."""


class RowError(ValueError):
    """A row that cannot be read. Rows are counted by `reason`, so the offending text stands apart."""

    def __init__(self, reason: str, text: object = "") -> None:
        super().__init__(reason)
        self.reason = reason
        self.text = str(text)


def size_in_words(size: int) -> str:
    return f"{size / GB:.3g} GB" if size >= GB else f"{size / MB:.4g} MB"


def too_large(what: str, limit: int) -> FileError:
    return FileError(f"{what} is too large: the limit is {size_in_words(limit)}. Export a shorter period.")


def printable(text: str, longest: int = 40) -> str:
    """Text from a file, made safe and short enough to quote in a message."""
    shown = "".join(char if char.isprintable() else " " for char in text[:longest])
    return shown + "…" if len(text) > longest else shown
