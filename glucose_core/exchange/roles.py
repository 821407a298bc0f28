"""What a table's column or a label can be said to hold.

A meaning is a role, perhaps with a unit after a colon: `bolus`, `cgm:mmol`, `carbs:12`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from glucose_core.i18n import N_, _

SKIP = "skip"
GLUCOSE_UNITS = {"mgdl": "mg/dL", "mmol": "mmol/L", "gl": "g/L"}
CARB_UNITS = {
    "g": N_("Grams"),
    "10": N_("Portions of 10 g"),
    "12": N_("Portions of 12 g"),
    "15": N_("Portions of 15 g"),
}
UNITS = {"cgm": GLUCOSE_UNITS, "fingerstick": GLUCOSE_UNITS, "carbs": CARB_UNITS}

TIME_ROLES = {"datetime": N_("Date and time"), "date": N_("Date"), "time": N_("Time")}
VALUE_ROLES = {
    "cgm": N_("Sensor glucose"),
    "fingerstick": N_("Finger stick"),
    "bolus": N_("Bolus (U)"),
    "basal_dose": N_("Long-acting dose (U)"),
    "basal_rate": N_("Basal rate (U/h)"),
    "carbs": N_("Carbs"),
    "steps": N_("Steps"),
    "heart_rate": N_("Heart rate"),
}
# These columns say something about another cell of their row.
DETAIL_ROLES = {
    "insulin": N_("Insulin of either type (U)"),
    "insulin_type": N_("Type of insulin"),
    "unit": N_("Glucose unit"),
    "source": N_("Sensor or meter"),
    "trend": N_("Trend arrow"),
    "note": N_("Note"),
    "value": N_("Values of several kinds"),
    "label": N_("Kind of value"),
}
ROLES = {**TIME_ROLES, **VALUE_ROLES, **DETAIL_ROLES, SKIP: N_("Leave out")}


@dataclass(frozen=True)
class TableSample:
    """The start of a table, for a person to say what its columns are."""

    name: str  # the sheet or the file in an archive; empty for a file on its own
    layout: str  # the same for every table with these columns
    titles: tuple[str, ...]  # all empty without a header
    rows: tuple[tuple[str, ...], ...]
    examples: tuple[tuple[str, ...], ...]  # each column's first values, which may lie below `rows`
    meanings: tuple[str, ...]  # as read, or as far as they could be guessed
    was_read: bool = True


def grams_per_unit(unit: str) -> float:
    return float(unit) if unit.isdigit() else 1.0


def is_meaning(text: str, roles: Sequence[str] = tuple(ROLES)) -> bool:
    role, colon, unit = text.partition(":")
    return role in roles and (not colon or unit in UNITS.get(role, ()))


def missing_from(meanings: Sequence[str]) -> str:
    """Why a table cannot be read with these meanings, or nothing if it can."""
    roles = {meaning.partition(":")[0] for meaning in meanings}
    if not roles & set(TIME_ROLES):
        return _("Say which column holds the date and time.")
    if ("value" in roles) != ("label" in roles):
        return _("A column of values of several kinds needs another that says which kind each is.")
    if not roles & {*VALUE_ROLES, "insulin", "value"}:
        return _("Say which column holds glucose, insulin or carbs.")
    return ""
