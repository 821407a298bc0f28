"""Readers of a row's value cells: one for all the columns that share a role."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, lru_cache
from statistics import median

from glucose_core.entries import LIMITS, READING_KINDS
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.collecting.labels import add_labelled
from glucose_core.exchange.collecting.skips import LEFT_OUT
from glucose_core.exchange.collecting.units import inferred_unit
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.glucose import FileUnit, arrow_named, unit_named
from glucose_core.exchange.parsing.numbers import BLANKS, count, number
from glucose_core.exchange.parsing.table import cell, keyword
from glucose_core.exchange.questions import Question
from glucose_core.exchange.readers.spreadsheet.columns import FACTS, SENSOR, Column, is_extra
from glucose_core.exchange.readers.spreadsheet.layout import UNIT_KEYS, Layout
from glucose_core.exchange.roles import SKIP, grams_per_unit
from glucose_core.i18n import N_, _, localised

VALUE_ROLES = (*FACTS, "exchanges", "unclear", "steps", "heart_rate", "value")  # a row's note goes to the first of them
HIGHEST_RATE_U_PER_H = 5  # pumps can give more, but people's rates stay below this
PEN_STEP_U = 0.5
SAME_AMOUNT = 0.051
EMPTY = {*BLANKS, "0", "0.0", "0,0"}
_FROM_A_METER = re.compile(
    r"finger|meter|strip|mbg|capill?a|blood|blut|[ck]alib|manu[ae]l|^bgm?$|contour|accu|one ?touch"
)
_FROM_A_SENSOR = re.compile(r"cgm|sensor|capteur|sgv|egv|scan|histor|libre|dexcom")
_UNITS_GIVEN = re.compile(r"deliver|amount|volume")

# Adds a row's value with the note, and says whether the row had one.
CellReader = Callable[[datetime, Sequence[str], str], bool]


class CellReaders:
    """`samples` has the numbers of each column whose name leaves something open. `in_doubt` asks about columns."""

    def __init__(
        self, out: Collector, layout: Layout, samples: dict[int, list[float]], in_doubt: Callable[[str], None]
    ) -> None:
        self._out, self._layout, self._samples, self._in_doubt = out, layout, samples, in_doubt
        self.read_as: dict[int, str] = {}  # the meanings that the values settled

    def of(self, columns: Sequence[Column]) -> list[CellReader]:
        first = {column.role: column.at for column in reversed([*columns, *self._layout.columns])}
        groups = ([column for column in columns if column.role == role] for role in VALUE_ROLES)
        return [self._reader(group, first) for group in groups if group]

    def _reader(self, group: list[Column], first: dict[str, int]) -> CellReader:
        if group[0].role in READING_KINDS:
            return self._glucose(group, first)
        if group[0].role in ("exchanges", "unclear"):
            return self._asked_about(group, first)
        return self._labelled(group[0], first) if group[0].role == "value" else self._amount(group, first)

    def _asked_about(self, group: list[Column], first: dict[str, int]) -> CellReader:
        """A guess could make insulin of food, or be off by the size of a portion."""

        def read(time: datetime, cells: Sequence[str], note: str) -> bool:
            column = next((one for one in group if cell(cells, one.at).lower() not in EMPTY), None)
            if column and column.role == "unclear":
                self._out.skip(N_("an amount that may be insulin or food"))
                self._in_doubt(_("The column “{name}” may hold insulin or food.", name=self._layout.name_of(column)))
            elif column:
                self._out.skip(N_("food in exchanges, not grams"))
                if "carbs" not in first:
                    name = self._layout.name_of(column)
                    self._in_doubt(_("The column “{name}” holds portions. Say how many grams one has.", name=name))
            return column is not None

        return read

    def _labelled(self, column: Column, first: dict[str, int]) -> CellReader:
        def read(time: datetime, cells: Sequence[str], note: str) -> bool:
            if text := cell(cells, column.at):
                unit = unit_named(cell(cells, first.get("unit")))
                add_labelled(self._out, time, cell(cells, first.get("label")), text, unit)
            return bool(text)

        return read

    def _glucose(self, group: list[Column], first: dict[str, int]) -> CellReader:
        out, unit_at, trend_at = self._out, first.get("unit"), first.get("trend")
        named = {column.at: unit_named(column.unit or column.title) for column in group}
        sources = [column for column in self._layout.columns if column.role in ("source", "insulin_type")]
        kind = self._glucose_kind(group, bool(sources))

        @cache
        def inferred(at: int) -> FileUnit:
            unit = inferred_unit(out, [value for value in self._samples[at] if value])
            self.read_as[at] = f"{kind}:{UNIT_KEYS[unit]}"
            return unit

        def read(time: datetime, cells: Sequence[str], note: str) -> bool:
            filled = [at for at in named if cell(cells, at) not in ("", "0", "0.0", "0,0")]
            if not filled:
                return False
            if len(filled) > 1:  # the same in another unit, or "after the meal" with no time of its own
                out.skip(N_("a second glucose value in one row"))
            unit = named[filled[0]] or unit_named(cell(cells, unit_at)) or inferred(filled[0])
            said = _kind_in_row(sources, cells) if sources else ""
            arrow = None if trend_at is None else arrow_named(cell(cells, trend_at))
            return out.glucose(time, said or kind, cell(cells, filled[0]), unit, note, arrow=arrow)

        return read

    def _glucose_kind(self, group: list[Column], rows_may_say: bool) -> str:
        """A column that is just called "Glucose" holds sensor readings, unless the table mentions a meter."""
        column = group[0]
        if column.role != "cgm" or column.is_chosen or any(SENSOR.search(it.title) for it in group):
            return column.role
        name = self._layout.name_of(column)
        if any(other.role == "fingerstick" for other in self._layout.columns):
            return "cgm"
        if self._layout.is_from_a_meter:
            self._out.notice(
                _("The values under “{name}” were read as finger sticks, because the file mentions a meter.", name=name)
            )
            for one in group:
                unit = unit_named(one.title)
                self.read_as[one.at] = f"fingerstick:{UNIT_KEYS[unit]}" if unit else "fingerstick"
            return "fingerstick"
        if not rows_may_say:
            self._out.notice(
                _("The values under “{name}” were read as sensor readings, not as finger sticks.", name=name)
            )
        return "cgm"

    def _amount(self, group: list[Column], first: dict[str, int]) -> CellReader:
        out, role = self._out, group[0].role
        sample = [value for column in group for value in self._samples[column.at]]
        zero_is_a_suspend = sample.count(0) <= len(sample) / 2  # people also fill empty cells with it
        if role == "basal":
            role = self._basal_kind(group, [value for value in sample if value])
            self.read_as |= {column.at: role if role in LIMITS else SKIP for column in group}
        if role == "bolus" and any(re.search("extend|square|verzog", column.title) for column in group):
            out.notice(_("The table does not say how long an extended bolus ran, so each counts whole at its start."))
        parse = count if role == "steps" else number
        parts = {column.at: "" if role == "basal_rate" else column.part for column in group}  # rates never add up
        scales = [(column.at, grams_per_unit(column.unit)) for column in group]
        unnamed_is_a_part = all(column.is_chosen or is_extra(column) for column in group if column.part)

        def read(time: datetime, cells: Sequence[str], note: str) -> bool:
            try:
                given = {
                    at: value * scale
                    for at, scale in scales
                    if (value := parse(cell(cells, at))) or (value == 0 and role == "basal_rate" and zero_is_a_suspend)
                }
            except RowError as error:
                out.skip(error.reason, error.text)
                return True
            if not given:
                return False
            total = _total(given, parts, unnamed_is_a_part) if len(given) > 1 else sum(given.values())
            if len(given) > 1 and total != sum(given.values()):  # shown as they are, these columns would add up
                counted = next((at for at, value in given.items() if value == total), None)
                self.read_as |= {at: SKIP for at in given if at != counted}
            if total is None:
                self._two_amounts([column for column in group if column.at in given])
            elif role == "insulin":
                add_dose(out, time, total, cell(cells, first.get("insulin_type")), note)
            elif role == "basal_rate" or (role in LIMITS and round(total, 4)):
                out.add(time, role, round(total, 4), note=note)
            elif role == "basal":
                out.skip(LEFT_OUT if out.answers.basal else N_("basal not marked as rate or dose"))
            else:
                out.skip(N_("no value"))
            return True

        return read

    def _two_amounts(self, columns: Sequence[Column]) -> None:
        self._out.skip(N_("two columns with different amounts of one kind"))
        a, b = (self._layout.name_of(column) for column in columns[:2])
        self._in_doubt(
            _(
                "The columns “{one}” and “{other}” differ. They may be parts of a sum, or only one may count.",
                one=a,
                other=b,
            )
        )

    def _basal_kind(self, group: Sequence[Column], sample: list[float]) -> str:
        """Taking an injection for a rate would multiply it by 24, so anything in doubt is asked."""
        out = self._out
        if out.answers.basal or not sample:
            return {"rate": "basal_rate", "dose": "basal_dose"}.get(out.answers.basal or "", "basal")
        if min(sample) > HIGHEST_RATE_U_PER_H:
            out.notice(
                _("The basal column was read as long-acting injections: its values are too large for pump rates.")
            )
            return "basal_dose"
        in_units = any(_UNITS_GIVEN.search(column.title) for column in group)  # perhaps those of five minutes
        if max(sample) <= HIGHEST_RATE_U_PER_H and any(value % PEN_STEP_U for value in sample) and not in_units:
            out.notice(_("The basal column was read as pump rates in U/h: its values are finer than a pen gives."))
            return "basal_rate"
        text = _(
            "The basal column has values such as {value}. Are they pump rates or long-acting injections?",
            value=localised(f"{median(sample):g}"),
        )
        out.ask(Question("basal", text, _("They were left out.")))
        return "basal"


def _total(given: dict[int, float], parts: dict[int, str], unnamed_is_a_part: bool) -> float | None:
    """What the filled cells of a row come to, or None if that is in doubt.

    Named parts add up. Two cells for one part must agree, and so must a whole and the sum of its parts.
    """
    by_part: dict[str, float] = {}
    for at, value in given.items():
        if abs(by_part.setdefault(parts[at], value) - value) > SAME_AMOUNT:
            return None
    if unnamed_is_a_part or "" not in by_part or len(by_part) == 1:
        return sum(by_part.values())
    whole = by_part.pop("")
    return whole if abs(whole - sum(by_part.values())) <= SAME_AMOUNT else None


def _kind_in_row(sources: Sequence[Column], cells: Sequence[str]) -> str:
    return next(filter(None, (_kind_said(column.title, cell(cells, column.at)[:60]) for column in sources)), "")


@lru_cache(maxsize=256)
def _kind_said(title: str, text: str) -> str:
    """The kind of reading that a cell under a title such as "Source", "Meter" or "Is sensor" names, if any."""
    word = keyword(text)
    if "sensor" in title and word in ("true", "yes", "1", "false", "no", "0"):
        return "cgm" if word in ("true", "yes", "1") else "fingerstick"
    if _FROM_A_METER.search(word):
        return "fingerstick"
    return "cgm" if _FROM_A_SENSOR.search(word) else "fingerstick" if word and _FROM_A_METER.search(title) else ""
