"""Insulin whose file may not say whether it is rapid or long-acting."""

import re
from datetime import datetime

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import LEFT_OUT
from glucose_core.exchange.parsing.table import normalised
from glucose_core.exchange.questions import Question
from glucose_core.exchange.roles import SKIP
from glucose_core.i18n import N_, _, localised

LONG_BRANDS = (
    "lantus|basaglar|abasaglar|semglee|toujeo|glargin|tresiba|degludec|levemir|detemir|"
    r"\bnph\b|insulatard|protaphane|isophan|humulin [ni]\b|novolin n\b"
)
RAPID_BRANDS = "humalog|lispro|admelog|lyumjev|novorapid|novolog|aspart|fiasp|apidra|glulisin|afrezza|actrapid"
# English, German, Dutch, Nordic, French, Spanish and Italian, without accents.
_LONG = re.compile(rf"{LONG_BRANDS}|\b(?:long|lang|basal|depot|lent[ae]|prolong|intermedi|medium|slow|verzoger)")
_RAPID = re.compile(
    rf"{RAPID_BRANDS}|\b(?:rapid|fast|short|quick|bolus|schnell|snel|snabb|hurtig|kurz|kort|court|meal|correction)"
)
LABEL_WORDS = 3
_MIXED = re.compile(r"mix|\d\d/\d\d|ryzodeg")


def kind_named(label: object) -> str | None:
    """`bolus` or `basal_dose`, if a type of insulin or a brand says which."""
    words = normalised(str(label)[:200])
    long, rapid = bool(_LONG.search(words)), bool(_RAPID.search(words))
    return None if long == rapid or _MIXED.search(words) else "basal_dose" if long else "bolus"


def names_long_acting(remark: str) -> bool:
    """Whether free text names a long-acting insulin. "Long walk" does not."""
    return re.search(rf"{LONG_BRANDS}|long.?acting", remark.lower()) is not None


def type_in_remark(remark: str) -> str:
    """The label for a dose whose remark names a long-acting insulin. A sentence may be about another dose."""
    return remark if len(remark.split()) <= LABEL_WORDS else ""


def add_dose(out: Collector, time: datetime, units: float | None, label: object = "", note: str = "") -> None:
    """Add a dose of the type that `label` names or the person gave. Failing both, leave it out and ask."""
    if not units:
        return
    if kind := kind_named(label) or answered_kind(out, units):
        out.add(time, kind, units, note=note)
        return
    if out.answers.insulin == SKIP:
        out.skip(LEFT_OUT)
    else:
        out.skip(N_("insulin not marked as rapid or long-acting"))
        ask_type(out, units, _("Those doses were left out."))


def answered_kind(out: Collector, units: float) -> str | None:
    if out.answers.long_acting_from_u is not None:
        return "basal_dose" if units >= out.answers.long_acting_from_u else "bolus"
    return {"rapid": "bolus", "long": "basal_dose"}.get(out.answers.insulin or "")


def ask_type(out: Collector, units: float, fallback: str) -> None:
    """The question names the range of the doses so far: the largest is what gives a long-acting one away."""
    least, most = out.untyped_dose_range_u = (
        min(units, out.untyped_dose_range_u[0]),
        max(units, out.untyped_dose_range_u[1]),
    )
    smallest, largest = localised(f"{least:g}"), localised(f"{most:g}")
    sizes = (
        _("{number} U", number=largest)
        if least == most
        else _("{smallest} to {largest} U", smallest=smallest, largest=largest)
    )
    text = _("The file does not say whether some insulin doses ({sizes}) are rapid or long-acting.", sizes=sizes)
    out.ask(Question("insulin", text, fallback))
