"""xDrip+'s export for SiDiary. Nothing is quoted, so a remark may hold separators and line breaks."""

import re
from datetime import datetime

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose, answered_kind, ask_type, names_long_acting, type_in_remark
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.parsing.dates import DAY_FIRST
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header
from glucose_core.i18n import N_, _

ERROR_MARK = 38
USUAL_BOLUS_U = 15  # until the person says, larger doses are left out: they may well be long-acting
_DATE_LIKE = re.compile(r"\d+[-./ ]\w+[-./ ]\d|\d{5}|\w{3,9} \d+, \d{4}")


def _is_header(header: Header) -> bool:
    return header.has("day$", "time$", "udtcgms$")


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, header = table.header(_is_header)
    day, clock, sensor, meter, grams, dose = map(
        header.column, ("day$", "time$", "udtcgms", "bglevel", "chgr", "bolus")
    )
    out.expects_readings = True
    remark_at = header.position("remark", len(header.names))

    def row(cells: list[str]) -> None:
        if not clock(cells)[:1].isdigit() and not _DATE_LIKE.match(day(cells)):
            return  # a further line of a remark
        time = out.dates.parse(day(cells), clock(cells), usual=DAY_FIRST if "." in day(cells) else None)
        if number(sensor(cells)) == ERROR_MARK:
            out.skip(N_("a sensor's error code, not a reading"))
            return
        remark = (table.separator or ";").join(cells[remark_at:]).strip(f"{table.separator} ").replace("||", "\n")
        found = [
            out.glucose(time, "cgm", sensor(cells), FileUnit.MGDL),
            out.glucose(time, "fingerstick", meter(cells), FileUnit.MGDL),
            out.amount(time, "carbs", grams(cells)),
            _dose(out, time, number(dose(cells)), remark),
        ]
        if not any(found):
            out.skip(OTHER_EVENT)

    out.each(table.rows(after=line, multiline=False), row)


def _dose(out: Collector, time: datetime, units: float | None, remark: str) -> bool:
    if not units:
        return False
    if names_long_acting(remark):
        add_dose(out, time, units, type_in_remark(remark))
    elif answered_kind(out, units) or out.answers.insulin:
        add_dose(out, time, units)
    else:
        ask_type(
            out,
            units,
            _(
                "Doses up to {units} U were taken as rapid, and larger ones left out.",
                units=USUAL_BOLUS_U,
            ),
        )
        add_dose(out, time, units, "rapid" if units <= USUAL_BOLUS_U else "")
    return True
