"""Diaguard's backup and its CSV export. Neither has a header: a row with a time is followed by that entry's values."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from statistics import median

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.labels import add_labelled
from glucose_core.exchange.collecting.skips import LEFT_OUT, OTHER_EVENT
from glucose_core.exchange.collecting.units import inferred_unit
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import cell, keyword
from glucose_core.exchange.questions import Question
from glucose_core.exchange.roles import SKIP, grams_per_unit
from glucose_core.i18n import N_, _, localised

# The backup uses the first word of each; the export translates it.
CATEGORIES = {
    "bloodsugar": re.compile(r"blood ?(sugar|glucose)|blutzucker|gl[yi]cemi|glucemia|glucos|azucar|bloedsuiker"),
    "insulin": re.compile(r"insulin"),
    "meal": re.compile(r"meal|mahlzeit|repas|comida|pasto|maaltijd|refeicao"),
    "pulse": re.compile(r"puls|pouls|pols|battito"),
    "other": re.compile(
        r"a[ck]ti[vf]|attivit|hba1c|weight|gewicht|poids|peso|press|druck|druk|tension|presion|ox[yi]g|sauerst"
    ),
}
MOST_PORTIONS = 15  # in a usual meal; more must be grams
NO_TIME = N_("a value whose entry has no time")
_STAMP = re.compile(r"\d{1,4}[-./] ?\d\d?[-./] ?\d{1,4}\.?,?[ T]\d\d?[:.]\d\d")


def fits_backup(table: Table) -> bool:
    starts = [(keyword(cell(cells, 0)), cell(cells, 1)) for _unused, cells in table.first_rows]
    has_version = any(key == "meta" and value.isdigit() for key, value in starts[:3])
    return has_version and any(key in ("tag", "food", "entry") for key, _unused in starts)


def read_backup(table: Table, out: Collector) -> None:
    backup = _Backup(out)
    out.each(table.rows(), backup.read)
    backup.end_entry()


class _Backup:
    """Its values are in mg/dL and grams, whatever the app displays."""

    def __init__(self, out: Collector) -> None:
        self._out = out
        self._carbs_per_100_g: dict[str, float | None] = {}
        self._time: datetime | None = None
        self._carbs_g = 0.0

    def read(self, cells: list[str]) -> None:
        key = keyword(cell(cells, 0))
        if key == "food":
            self._carbs_per_100_g[cell(cells, 1)] = number(cell(cells, 4))
        elif key == "entry":
            self.end_entry()
            self._time = self._out.dates.parse(cell(cells, 1))
        elif key in ("measurement", "foodeaten"):
            if self._time is None:
                raise RowError(NO_TIME)
            if key == "foodeaten":
                self._food_eaten(cell(cells, 1), number(cell(cells, 2)) or 0)
            else:
                self._measurement(self._time, keyword(cell(cells, 1)), cells[2:])

    def _measurement(self, time: datetime, category: str, values: Sequence[str]) -> None:
        if category == "bloodsugar":
            self._out.glucose(time, "fingerstick", cell(values, 0), FileUnit.MGDL)
        elif category == "insulin":
            _add_insulin(self._out, time, values)
        elif category == "meal":
            self._carbs_g += number(cell(values, 0)) or 0
        elif category == "pulse":
            self._out.amount(time, "heart_rate", cell(values, 0))
        else:
            self._out.skip(OTHER_EVENT)

    def _food_eaten(self, name: str, grams: float) -> None:
        """A backup lists only the foods that the person added, and not the app's own."""
        per_100_g = self._carbs_per_100_g.get(name)
        if per_100_g is None or per_100_g < 0:
            self._out.notice(_("Some meals count too few carbs, because the backup does not list all of their foods."))
            raise RowError(N_("a food whose carbs are not in the file"), name)
        self._carbs_g += grams * per_100_g / 100

    def end_entry(self) -> None:
        if self._time and self._carbs_g:
            self._out.amount(self._time, "carbs", round(self._carbs_g, 2))
        self._time, self._carbs_g = None, 0.0


def _add_insulin(out: Collector, time: datetime, values: Sequence[str]) -> None:
    bolus, correction, basal = (number(cell(values, at)) or 0 for at in range(3))
    out.amount(time, "bolus", round(bolus + correction, 4))
    out.amount(time, "basal_dose", basal)


def _is_value_row(cells: Sequence[str]) -> bool:
    values = [text for text in map(str.strip, cells[1:]) if text]
    return cell(cells, 0)[:1] not in "0123456789" and 0 < len(values) <= 3 and all(text[0].isdigit() for text in values)


def fits_export(table: Table) -> bool:
    rows = [cells for _unused, cells in table.first_rows]
    stamps = [at for at, cells in enumerate(rows) if _STAMP.match(cell(cells, 0))]
    if (
        not stamps
        or any(sum(map(bool, cells)) > 2 for cells in rows[: stamps[0]])
        or any(cell(rows[at], 1)[:1].isdigit() for at in stamps[:1])
    ):
        return False
    followed = sum(at + 1 < len(rows) and _is_value_row(rows[at + 1]) for at in stamps)
    return followed > len(stamps) / 2


def read_export(table: Table, out: Collector) -> None:
    """Its values are in the units that the app displayed, which it does not name."""
    samples: dict[str | None, list[float]] = {"bloodsugar": [], "meal": []}
    for _unused, cells in table.rows():
        with suppress(RowError):
            if (category := _category(cells)) in samples and (value := number(cell(cells, 1))):
                samples[category].append(value)
    unit, grams = inferred_unit(out, samples["bloodsugar"]), _grams_per_unit(out, samples["meal"])
    time: datetime | None = None

    def row(cells: list[str]) -> None:
        nonlocal time
        if cell(cells, 0)[:1].isdigit():
            time = None
            time = out.dates.parse(cell(cells, 0))
        elif not _is_value_row(cells):  # a title or a tag
            return
        elif time is None:
            raise RowError(NO_TIME)
        elif (category := _category(cells)) == "bloodsugar":
            out.glucose(time, "fingerstick", cell(cells, 1), unit)
        elif category == "insulin":
            _add_insulin(out, time, cells[1:])
        elif category == "meal" and grams:
            out.amount(time, "carbs", round((number(cell(cells, 1)) or 0) * grams, 2))
        elif category == "meal":
            out.skip(LEFT_OUT if out.answers.carbs else N_("food in an unknown unit"))
        elif category == "pulse":
            out.amount(time, "heart_rate", cell(cells, 1))
        elif category == "other":
            out.skip(OTHER_EVENT)
        else:
            add_labelled(out, time, cell(cells, 0), cell(cells, 1))

    out.each(table.rows(), row)


def _category(cells: Sequence[str]) -> str | None:
    if not _is_value_row(cells):
        return None
    if cell(cells, 3):  # only insulin has three values
        return "insulin"
    if cell(cells, 2) and not CATEGORIES["insulin"].search(keyword(cells[0])):  # blood pressure has two
        return "other"
    return next((name for name, pattern in CATEGORIES.items() if pattern.search(keyword(cells[0]))), None)


def _grams_per_unit(out: Collector, sample: Sequence[float]) -> float | None:
    if out.answers.carbs or not sample:
        return None if out.answers.carbs == SKIP else grams_per_unit(out.answers.carbs or "")
    if median(sample) > MOST_PORTIONS:
        out.notice(_("The meals name no unit. Their values are possible only in grams."))
        return 1
    text = _(
        "The meals have values such as {value}, and no unit. Which are they in?",
        value=localised(f"{median(sample):g}"),
    )
    out.ask(Question("carbs", text, _("They were left out.")))
    return None
