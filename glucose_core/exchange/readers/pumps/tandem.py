"""Tandem's t:connect CSV and the files of Tandem Source: sections or files that each have their own header."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import OTHER_EVENT, SUMMARY
from glucose_core.exchange.parsing.documents import Table
from glucose_core.exchange.parsing.glucose import FileUnit, unit_named
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import Header, cell, keyword
from glucose_core.i18n import N_

DOSE_MIN = 5  # a commanded basal dose is the units for this long
STAMP = "(event|completion)datetime$"
GLUCOSE = r"readings\(|bg\("
MMOL_BELOW = 35  # where no unit is named: the sensor's range is 40 to 400 mg/dL or 2.2 to 22.2 mmol/L
_METER = re.compile(r"\bbgm?\b|[ck]alibr|meter")

Get = Callable[[str], str]


def _is_header(header: Header) -> bool:
    return header.has(STAMP) and (header.has("devicetype$") or header.has("type$") or header.has("serialnumber$"))


def fits(table: Table) -> bool:
    return table.has_header(_is_header)


def read(table: Table, out: Collector) -> None:
    line, _ = table.header(_is_header)
    out.dates.hint(table.preamble(before=line))
    section: Callable[[Sequence[str]], None] | None = None

    def row(cells: list[str]) -> None:
        nonlocal section
        if not any(text[:1].isdigit() for text in map(str.strip, cells)) and (header := Header(cells)).has(
            ".*datetime"
        ):
            section = _section(out, header)
        elif section:
            section(cells)

    out.each(table.rows(after=line - 1), row)


def _section(out: Collector, header: Header) -> Callable[[Sequence[str]], None]:
    positions: dict[str, int | None] = {}
    read: Callable[[Get], None]
    if header.has("insulindelivered", "completiondatetime"):
        read = partial(_bolus, out)
    elif header.has(GLUCOSE):
        name = header.name(header.find(GLUCOSE))
        read = partial(_glucose, out, unit_named(name), name)
    elif header.has("commandedbasaldose") or header.has("basalrate", "type$"):
        read = partial(_basal, out)
    else:  # insulin on board, and the hourly view of the basal that the doses already give
        return lambda _: out.skip(SUMMARY)

    def row(cells: Sequence[str]) -> None:
        def get(pattern: str) -> str:
            if pattern not in positions:
                positions[pattern] = header.find(pattern)
            return cell(cells, positions[pattern])

        read(get)

    return row


def _glucose(out: Collector, unit: FileUnit | None, column: str, get: Get) -> None:
    time, value = out.dates.parse(get("eventdatetime")), get(GLUCOSE)
    if unit is None:
        decimal = "." in value or "," in value
        unit = FileUnit.MMOL if decimal and (number(value) or 0) < MMOL_BELOW else FileUnit.MGDL
    description = keyword(get("description"))
    if "bgm" in column:  # t:connect has both kinds in one column
        sensor = description in ("egv", "")
    else:
        sensor = not column.startswith("bg") and not _METER.search(description)
    if not out.glucose(time, "cgm" if sensor else "fingerstick", value, unit):
        out.skip(OTHER_EVENT)


def _basal(out: Collector, get: Get) -> None:
    time = out.dates.parse(get("eventdatetime"))
    if (units := number(get("commandedbasaldose"))) is not None:
        out.add(time, "basal_rate", round(units * 60 / DOSE_MIN, 4), DOSE_MIN)
    elif (rate := number(get("basalrate"))) is not None:
        out.add(time, "basal_rate", rate)
    else:
        out.skip(N_("no value"))


def _bolus(out: Collector, get: Get) -> None:
    stamp = get("requestdatetime") or get("completiondatetime") or get("bolexstartdatetime") or get("eventdatetime")
    time = out.dates.parse(stamp)
    now, extended = number(get("insulindelivered")) or 0, number(get("bolexinsulindelivered")) or 0
    minutes = None
    if extended:
        start = out.dates.parse(get("bolexstartdatetime") or stamp)
        time, minutes = min(time, start, key=datetime.timestamp), number(get("duration"))
        if end := get("bolexcompletiondatetime"):
            minutes = round((out.dates.parse(end).timestamp() - start.timestamp()) / 60) or minutes
        now -= extended if _includes_extended(now, extended, get) else 0
    found = [
        out.amount(time, "bolus", round(now, 4)),
        out.amount(time, "bolus", extended, minutes),
        out.amount(time, "carbs", get("carbsize")),
    ]
    if not any(found):
        out.skip(N_("a bolus of which nothing was delivered"))


def _includes_extended(delivered: float, extended: float, get: Get) -> bool:
    """t:connect gives the immediate part as delivered and Source seems to give the total; the row may tell."""
    if delivered < extended:
        return False
    if requested := number(get("actualtotalbolusrequested")):
        return delivered + extended > requested * 1.02
    share = (number(get("standardpercent")) or 0) / 100
    if "complet" not in (get("bolexcompletionstatusdesc").lower() or "complet") or not share:
        return True
    return abs((delivered - extended) / delivered - share) <= abs(delivered / (delivered + extended) - share)
