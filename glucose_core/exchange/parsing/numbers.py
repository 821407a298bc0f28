"""Numbers, durations and glucose units as files spell them."""

import math
import re
import unicodedata

from glucose_core.entries import LONGEST_SPAN_MIN
from glucose_core.exchange.errors import RowError
from glucose_core.units import Unit

SENSOR_LOW_MGDL = 40.0  # what "Low" and "High" stand for
SENSOR_HIGH_MGDL = 400.0
LOW_WORDS = frozenset({"low", "lo", "niedrig", "bajo", "baja", "bas", "basse", "laag", "basso", "låg", "lav", "düşük"})
HIGH_WORDS = frozenset(
    {"high", "hi", "hoch", "alto", "alta", "haut", "haute", "élevé", "hoog", "hög", "høj", "høy", "yüksek"}
)
SHORTEST_EXTENDED_MIN = 15
SLOWEST_PUMPING_U_PER_MIN = 0.5
BLANKS = frozenset({"", "-", "--", "---", "–", "—", "n/a", "#n/a", "na", "null", "none"})

_FORMATTED = re.compile(
    r"\+?(-?[\d.,]{1,40}(?:e[-+]?\d{1,3})?)(?:u|ie|iu|e|units?|u/hr?|g|grams?|mg/dl|mmol(?:/l)?|bpm|min|%)?"
)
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
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise RowError("not a number", cell)
    try:
        value = float(cell)
    except OverflowError:
        value = math.inf
    except ValueError:
        return _formatted_number(str(cell))
    if not math.isfinite(value) or (isinstance(cell, str) and "_" in cell):
        raise RowError("not a number", cell if isinstance(cell, str) else value)
    return value


def _formatted_number(cell: str) -> float | None:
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
    raise RowError("not a number", cell)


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
        raise RowError("an impossible duration", cell)
    return minutes


def is_extended(units: float, minutes: float) -> bool:
    """Whether a bolus's duration was chosen, and is not just the time that the pump took."""
    return minutes >= SHORTEST_EXTENDED_MIN and units / minutes < SLOWEST_PUMPING_U_PER_MIN


def unit_named(text: object) -> Unit | None:
    """The glucose unit that a header or field names. HbA1c's mmol/mol is none."""
    lowered = str(text).lower()
    if re.search(r"mg\W?dl|mg_dl|mg ?%", lowered):
        return Unit.MGDL
    return Unit.MMOL if re.search(r"mmol(?!\W?mol)", lowered) else None


def glucose_mgdl(cell: object, unit: Unit) -> float | None:
    """A reading in mg/dL. A unit written in the cell itself outranks `unit`."""
    if isinstance(cell, str) and cell[-1:].isalpha():
        word = cell.strip().lower()
        if word in LOW_WORDS:
            return SENSOR_LOW_MGDL
        if word in HIGH_WORDS:
            return SENSOR_HIGH_MGDL
        unit = unit_named(word) or unit
    value = number(cell)
    return None if value is None else round(unit.to_mgdl(value), 9)  # drops only the noise of the product
