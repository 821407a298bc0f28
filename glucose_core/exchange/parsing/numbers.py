"""Numbers and durations as files spell them."""

import math
import re
import unicodedata

from glucose_core.entries import LONGEST_SPAN_MIN
from glucose_core.exchange.errors import RowError
from glucose_core.i18n import N_

SHORTEST_EXTENDED_MIN = 15
SLOWEST_PUMPING_U_PER_MIN = 0.5
BLANKS = frozenset({"", "-", "--", "---", "–", "—", "n/a", "#n/a", "na", "null", "none"})

_FORMATTED = re.compile(
    r"\+?(-?[\d.,]{1,40}(?:e[-+]?\d{1,3})?)(?:u|ie|iu|e|units?|u/hr?|g|grams?|mg/dl|mmol(?:/l)?|g/l|bpm|min|%)?"
)
_DECIMAL_COMMA = re.compile(r"[0-9]{1,9},[0-9]{1,9}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*")
_MARKS = str.maketrans({"−": "-", "'": None, "’": None, " ": None})
_SPLIT_DIGITS = re.compile(r"\d\s+(?!\d{3}(?!\d))\d")  # "4 2" is two numbers; "4 200" is one
_CLOCK_SPAN = re.compile(r"(\d{1,3}):(\d\d)(?::(\d\d))?")


def number(cell: object) -> float | None:
    """A cell or JSON value as a number, with either decimal mark; None if it is blank.

    A lone comma or point is always decimal: no glucose, dose or meal reaches a thousand.
    """
    if cell is None or cell == "":
        return None
    if type(cell) not in (str, float, int):
        raise RowError(N_("not a number"), cell)
    try:
        value = float(cell)  # type: ignore[arg-type]
    except OverflowError:
        value = math.inf
    except ValueError:
        return _formatted_number(str(cell))
    if not math.isfinite(value) or (isinstance(cell, str) and "_" in cell):
        raise RowError(N_("not a number"), cell if isinstance(cell, str) else value)
    return value


def _formatted_number(cell: str) -> float | None:
    if _DECIMAL_COMMA.fullmatch(cell):  # by far the commonest, so it skips the rest
        return float(cell.replace(",", "."))
    text = unicodedata.normalize("NFKC", cell[:100]).strip().lower()
    if text in BLANKS:
        return None
    match = None if _SPLIT_DIGITS.search(text) else _FORMATTED.fullmatch(text.translate(_MARKS))
    if match:
        digits = match[1]
        if "," in digits and "." in digits:
            digits = digits.replace("," if digits.rfind(",") < digits.rfind(".") else ".", "")
        try:
            if math.isfinite(value := float(digits.replace(",", "."))):
                return value
        except ValueError:
            pass
    raise RowError(N_("not a number"), cell)


def count(cell: object) -> float | None:
    """A whole number such as steps, in which 1,234 and 1.234 are both over a thousand."""
    if isinstance(cell, str) and (grouped := _GROUPED.fullmatch(cell.strip())):
        return number(cell.replace(grouped[1], ""))
    return number(cell)


def duration_min(cell: str) -> float | None:
    """Minutes from `h:mm:ss` or from a plain number of minutes."""
    if match := _CLOCK_SPAN.fullmatch(cell.strip()):
        return int(match[1]) * 60 + int(match[2]) + int(match[3] or 0) / 60
    minutes = number(cell)
    if minutes and not 0 < minutes <= LONGEST_SPAN_MIN:
        raise RowError(N_("an impossible duration"), cell)
    return minutes


def is_extended(units: float, minutes: float) -> bool:
    """Whether a bolus's duration was chosen, and is not just the time that the pump took."""
    return minutes >= SHORTEST_EXTENDED_MIN and units / minutes < SLOWEST_PUMPING_U_PER_MIN
