"""The questions that an ambiguous file raises, and a person's answers to them."""

from dataclasses import dataclass
from typing import Literal

from glucose_core.exchange.errors import FileError

Topic = Literal["dates", "unit", "insulin", "basal"]

CHOICES: dict[Topic, dict[str, str]] = {
    "dates": {"day-first": "Day first", "month-first": "Month first"},
    "unit": {"mgdl": "mg/dL", "mmol": "mmol/L"},
    "insulin": {"rapid": "All rapid-acting", "long": "All long-acting", "skip": "Leave them out"},
    "basal": {"rate": "Pump rates in U/h", "dose": "Long-acting injections in U", "skip": "Leave them out"},
}


@dataclass(frozen=True)
class Answers:
    """The first four fields hold a key of CHOICES. An answer counts only where the file is silent."""

    dates: str | None = None
    unit: str | None = None
    insulin: str | None = None
    basal: str | None = None
    long_acting_from_u: float | None = None  # answers `insulin` by size: smaller doses are rapid
    encoding: str | None = None


@dataclass(frozen=True)
class Question:
    topic: Topic
    text: str
    meanwhile: str = ""  # what was done without an answer

    @property
    def choices(self) -> dict[str, str]:
        return CHOICES[self.topic]


class Unsettled(FileError):
    """The file cannot be read until its question is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.text)
        self.question = question
