"""Glucose values, their units and trend arrows as files spell them."""

# not translated: nothing here reaches the screen

import re
from enum import Enum
from functools import lru_cache

from glucose_core.entries import TREND_ARROWS_MGDL_PER_MIN
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import normalised
from glucose_core.units import MGDL_PER_MMOL

SENSOR_LOW_MGDL = 40.0  # what "Low" and "High" stand for
SENSOR_HIGH_MGDL = 400.0
_LOW = re.compile(r"\b(low?|niedrig\w*|baj[oa]|baix[oa]|bas|bass[eoa]|laag|lag|lavt?|matala|dusuk|nisk[ia]e?)\b")
_HIGH = re.compile(r"\b(hi|high|hoch|hohe\w*|alt[oa]|haute?|elevee?|hoog|hog|høj|høy|korkea|yuksek|wysok[ia]e?)\b")
LONGEST_RANGE_WORDS = 3  # "Glycémie basse"; anything longer is a remark

# From falling fast to rising fast: the names of Nightscout and Dexcom, Tidepool and Libre, and the symbols.
_ARROW_NAMES = (
    "doubledown tripledown rapidfall ⇊ ↓↓ ↓↓↓",
    "singledown moderatefall fallingquickly ↓",
    "fortyfivedown slowfall ↘",
    "flat constant stable steady →",
    "fortyfiveup slowrise ↗",
    "singleup moderaterise risingquickly ↑",
    "doubleup tripleup rapidrise ⇈ ↑↑ ↑↑↑",
)
_ARROWS = {
    name: rate for names, rate in zip(_ARROW_NAMES, TREND_ARROWS_MGDL_PER_MIN, strict=True) for name in names.split()
}
_NOT_PART_OF_AN_ARROW = re.compile(r"[\s_.\ufe0e\ufe0f-]")


class FileUnit(Enum):
    """The glucose units of files. The app shows only the first two; diaries in France use the third."""

    MGDL = "mg/dL", 1.0
    MMOL = "mmol/L", MGDL_PER_MMOL
    GL = "g/L", 100.0

    def __init__(self, symbol: str, mgdl: float) -> None:
        self.symbol, self.mgdl = symbol, mgdl


def unit_named(text: object) -> FileUnit | None:
    """The glucose unit that a header, field or answer names. HbA1c's mmol/mol is none."""
    return _unit_named(text[:200]) if isinstance(text, str) else None


@lru_cache(maxsize=256)
def _unit_named(text: str) -> FileUnit | None:
    lowered = text.lower()
    if re.search(r"mg\W{0,3}dl|mg_dl|mg ?%|мг/дл", lowered):
        return FileUnit.MGDL
    if re.search(r"mmol(?!\W?mol)|ммоль/л", lowered):
        return FileUnit.MMOL
    return FileUnit.GL if re.search(r"(?<![mµμu])gr? ?/ ?l(?![a-z])|^gl$", lowered) else None


def out_of_range_mgdl(text: str) -> float | None:
    """The value that a sensor's word for Low or High stands for, also in a phrase such as "Nivel bajo"."""
    words = normalised(text[:60])
    low, high = bool(_LOW.search(words)), bool(_HIGH.search(words))
    if low == high or len(words.split()) > LONGEST_RANGE_WORDS or any(map(str.isdigit, words)):
        return None
    return SENSOR_LOW_MGDL if low else SENSOR_HIGH_MGDL


def glucose_mgdl(cell: object, unit: FileUnit) -> float | None:
    """A reading in mg/dL. A unit written in the cell itself outranks `unit`."""
    if isinstance(cell, str) and len(cell) <= 3 and cell.isdecimal() and unit.mgdl == 1:  # nearly every cell
        return float(cell)
    if isinstance(cell, str) and cell[-1:].isalpha():
        if limit := out_of_range_mgdl(cell):
            return limit
        unit = unit_named(cell) or unit
    value = number(cell)
    if value is None or unit.mgdl == 1:
        return value
    return round(value * unit.mgdl, 9)  # drops only the noise of the product


def arrow_named(name: object) -> float | None:
    """The rate in mg/dL per minute that a trend arrow stands for. None if the device showed no arrow."""
    return _arrow_named(name[:30]) if isinstance(name, str) else None


@lru_cache(maxsize=64)
def _arrow_named(name: str) -> float | None:
    return _ARROWS.get(_NOT_PART_OF_AN_ARROW.sub("", name.lower()))
