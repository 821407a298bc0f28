"""Text fields, and reading numbers from them."""

import re
import unicodedata
from collections.abc import Callable
from typing import TypeVar

from app.shared.observable import Observable
from glucose_core.entries import LIMITS, LONGEST_SPAN_MIN
from glucose_core.errors import GlucastError
from glucose_core.i18n import _, localised
from glucose_core.units import Unit

T = TypeVar("T")

MOST_DECIMALS = 3  # pumps step by 0.025 U
# The store takes readings from 18 mg/dL, but a typed 18 to 33 is as likely to be mmol/L: the form asks.
HIGHEST_MMOL = round(Unit.MMOL.from_mgdl(LIMITS["cgm"].highest), 1)
NUMBER = re.compile(r"(\d*)(?:[.,٫](\d*))?")


class InputError(GlucastError):
    """What is wrong with a field, and how to mend it."""


class Field(Observable):
    def __init__(self, text: str = "", on_typed: Callable[[], None] | None = None) -> None:
        super().__init__()
        self._on_typed = on_typed
        self._rewrites = 0
        self.text = text
        self.error = ""
        self.focus_requests = 0

    def __setattr__(self, name: str, value: object) -> None:
        if name == "text":
            self._rewrites += 1
        super().__setattr__(name, value)

    @property
    def version(self) -> tuple["Field", int]:
        """Changes when the app sets the text, and not when the person types."""
        return self, self._rewrites

    def typed(self, text: str) -> None:
        """Take a keystroke without redrawing: a redraw could overwrite the next one."""
        was_zero, self.__dict__["text"] = self.text == "0", text
        if self._on_typed:
            self._on_typed()
        if self.error:
            self.error = ""
        elif was_zero:  # "No food" or "Suspended" may be lit, and is no longer true
            self.redraw()

    @property
    def is_empty(self) -> bool:
        return not self.text.strip()

    def fail(self, message: str) -> None:
        self.error = message
        self.focus_requests += 1

    def read(self, parse: Callable[[str], T]) -> T | None:
        """The value, or None with the reason beside the field."""
        try:
            value = parse(self.text)
        except InputError as error:
            self.error = str(error)
            return None
        self.error = ""
        return value

    def read_optional(self, parse: Callable[[str], T]) -> T | None:
        if self.is_empty:
            self.error = ""
            return None
        return self.read(parse)


def all_valid(*fields: Field) -> bool:
    """If not, the first faulty field takes the focus, which also scrolls it into view."""
    faulty = next((field for field in fields if field.error), None)
    if faulty:
        faulty.focus_requests += 1
    return faulty is None


def parse_number(text: str, example: str) -> float:
    """Digits of any script, with a point or a comma. Unlike `float`, it refuses nan, 1e3 and 1_0."""
    text = unicodedata.normalize("NFKC", text).strip()
    if text.startswith(("-", "−")):
        raise InputError(_("It cannot be negative."))
    match = NUMBER.fullmatch(text)
    if not match or not (match[1] or match[2]):
        raise InputError(_("Enter a number, such as {example}.", example=example))
    if len(match[2] or "") > MOST_DECIMALS:
        raise InputError(_("Use at most {most_decimals} decimals.", most_decimals=MOST_DECIMALS))
    return float(f"{match[1] or 0}.{match[2] or 0}")


def parse_amount(text: str, kind: str, example: str) -> float:
    value = parse_number(text, example)
    limits = LIMITS[kind]
    if value > limits.highest:
        raise InputError(_("Enter at most {highest} {unit}.", highest=f"{limits.highest:g}", unit=_(limits.unit)))
    return value


def parse_minutes(text: str) -> float:
    minutes = parse_number(text, "60")
    if not 1 <= minutes <= LONGEST_SPAN_MIN:
        raise InputError(_("Enter from 1 to {longest_span_min} minutes.", longest_span_min=LONGEST_SPAN_MIN))
    return minutes


def parse_glucose(
    text: str, unit: Unit, lowest_mgdl: float = LIMITS["cgm"].lowest, highest_mgdl: float = LIMITS["cgm"].highest
) -> float:
    """The value in mg/dL."""
    value = parse_number(text, unit.rounded(120))
    mgdl = unit.to_mgdl(value)
    if lowest_mgdl <= mgdl <= highest_mgdl:
        return mgdl
    lowest, highest = unit.rounded(lowest_mgdl), unit.rounded(highest_mgdl)
    if unit.round(lowest_mgdl) <= value <= unit.round(highest_mgdl):  # the limit as it is displayed, a rounding away
        return min(max(mgdl, lowest_mgdl), highest_mgdl)
    other = Unit.MMOL if unit is Unit.MGDL else Unit.MGDL
    if lowest_mgdl <= other.to_mgdl(value) <= highest_mgdl:
        raise InputError(
            _(
                "{value} looks like {other}, but this field is in {unit}. That would be {converted} {unit}. The "
                "unit can be changed in Settings.",
                value=localised(f"{value:g}"),
                other=other,
                unit=unit,
                converted=unit.rounded(other.to_mgdl(value)),
            )
        )
    raise InputError(_("Enter a value from {lowest} to {highest} {unit}.", lowest=lowest, highest=highest, unit=unit))
