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
from glucose_core.i18n import N_, _

MOST_LABELS_ASKED = 20  # more are free text, not labels


def add_labelled(out: Collector, time: datetime, label: str, cell: str, unit: FileUnit | None = None) -> None:
    """Add a value as what the person said that its label means. Without an answer, leave it out and ask."""
    meaning = out.meaning_of(label)
    if meaning is None:
        out.skip(N_("a label whose meaning is not known"), label)
        if keyword(label) and not out.has_asked("label", keyword(label)) and out.questions_asked < MOST_LABELS_ASKED:
            text = _(
                "The file has values labelled “{label}”, such as {value}. What are they?",
                label=printable(label),
                value=printable(cell),
            )
            out.ask(Question("label", text, _("They were left out."), keyword(label)))
        return
    kind, _unused, detail = meaning.partition(":")
    if kind == SKIP:
        out.skip(LEFT_OUT)
    elif kind in READING_KINDS:
        out.glucose(
            time,
            kind,
            cell,
            unit
            or unit_named(detail)
            or out.unit(
                "", _("The glucose values labelled “{label}” have no unit. Which are they in?", label=printable(label))
            ),
        )
    elif kind == "basal_rate" and number(cell) == 0:
        out.add(time, kind, 0)
    elif kind == "carbs":
        out.amount(time, kind, round((number(cell) or 0) * grams_per_unit(detail), 4))
    else:
        out.amount(time, kind, count(cell) if kind == "steps" else cell)
