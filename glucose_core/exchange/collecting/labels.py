"""Values whose meaning a person gave: a column's role in a table, or a label that they made up in an app."""

from datetime import datetime

from glucose_core.entries import READING_KINDS
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import LEFT_OUT
from glucose_core.exchange.errors import printable
from glucose_core.exchange.parsing.glucose import FileUnit, unit_named
from glucose_core.exchange.parsing.numbers import count, number
from glucose_core.exchange.parsing.table import keyword
from glucose_core.exchange.questions import Question
from glucose_core.exchange.roles import SKIP, grams_per_unit

MOST_LABELS_ASKED = 20  # more are free text, not labels


def add_labelled(out: Collector, time: datetime, label: str, cell: str, unit: FileUnit | None = None) -> None:
    """Add a value as what the person said that its label means. Without an answer, leave it out and ask."""
    meaning = out.meaning_of(label)
    if meaning is None:
        out.skip("a label whose meaning is not known", label)
        if keyword(label) and not out.has_asked("label", keyword(label)) and out.questions_asked < MOST_LABELS_ASKED:
            text = f"The file has values labelled “{printable(label)}”, such as {printable(cell)}. What are they?"
            out.ask(Question("label", text, "They were left out.", keyword(label)))
        return
    kind, _, detail = meaning.partition(":")
    if kind == SKIP:
        out.skip(LEFT_OUT)
    elif kind in READING_KINDS:
        out.glucose(time, kind, cell, unit or unit_named(detail) or out.unit("", f" labelled “{printable(label)}”"))
    elif kind == "basal_rate" and number(cell) == 0:
        out.add(time, kind, 0)
    elif kind == "carbs":
        out.amount(time, kind, round((number(cell) or 0) * grams_per_unit(detail), 4))
    else:
        out.amount(time, kind, count(cell) if kind == "steps" else cell)
