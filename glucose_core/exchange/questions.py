"""The questions that an ambiguous file raises, and a person's answers to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from glucose_core.exchange.errors import FileError
from glucose_core.exchange.roles import CARB_UNITS, GLUCOSE_UNITS, SKIP, VALUE_ROLES, TableSample
from glucose_core.i18n import N_, _

Topic = Literal["dates", "unit", "insulin", "basal", "carbs", "label", "columns"]

_LEAVE_OUT = {SKIP: N_("Leave them out")}
CHOICES: dict[Topic, dict[str, str]] = {
    "dates": {"day-first": N_("Day first"), "month-first": N_("Month first")},
    "unit": GLUCOSE_UNITS,
    "insulin": {"rapid": N_("All rapid-acting"), "long": N_("All long-acting"), **_LEAVE_OUT},
    "basal": {"rate": N_("Pump rates in U/h"), "dose": N_("Long-acting injections in U"), **_LEAVE_OUT},
    "carbs": {**CARB_UNITS, **_LEAVE_OUT},
    "label": {**VALUE_ROLES, "carbs": N_("Carbs (g)"), **_LEAVE_OUT},
    "columns": {},  # answered with a meaning for each column
}


@dataclass(frozen=True)
class Answers:
    """A field named after a topic holds a key of CHOICES, and counts only where the file is silent.

    The last three give meanings (see `roles`), which outrank what Glucast would guess from a name.
    """

    dates: str | None = None
    unit: str | None = None
    insulin: str | None = None
    basal: str | None = None
    long_acting_from_u: float | None = None  # answers `insulin` by size: smaller doses are rapid
    encoding: str | None = None
    carbs: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)  # by a column's title, or its number from 1
    layouts: Mapping[str, Sequence[str]] = field(default_factory=dict)  # for every column, by `TableSample.layout`


@dataclass(frozen=True)
class Question:
    topic: Topic
    text: str
    fallback: str = ""  # what was done without an answer
    subject: str = ""  # the label that it is about, or the table's layout
    table: TableSample | None = None

    @property
    def choices(self) -> dict[str, str]:
        return {key: _(text) for key, text in CHOICES[self.topic].items()}


class Unsettled(FileError):
    """The file cannot be read until its question is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question
