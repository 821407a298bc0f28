"""The errors of reading a file, and helpers for their messages."""

from glucose_core.errors import GlucastError
from glucose_core.exchange.limits import GB, MB
from glucose_core.i18n import _, localised


class FileError(GlucastError):
    """A file that cannot be read at all."""


class RowError(ValueError):
    """A row that cannot be read. Rows are counted by `reason`, so the offending text stands apart.

    A reason stays in English until it is shown.
    """

    def __init__(self, reason: str, text: object = "") -> None:
        super().__init__(reason)
        self.reason = reason
        self.text = str(text)


def size_in_words(size: int) -> str:
    return localised(f"{size / GB:.3g} GB" if size >= GB else f"{size / MB:.4g} MB")


def too_large(sentence: str, limit: int) -> FileError:
    """`sentence` is marked for translation, and has a place for `{limit}`."""
    return FileError(" ".join([_(sentence, limit=size_in_words(limit)), _("Export a shorter period.")]))


def minutes_in_words(minutes: float) -> str:
    return _("{minutes} min", minutes=localised(f"{minutes:g}"))


def printable(text: str, longest: int = 40) -> str:
    """Text from a file, made safe and short enough to quote in a message."""
    shown = "".join(char if char.isprintable() else " " for char in text[:longest])
    return shown + "…" if len(text) > longest else shown
