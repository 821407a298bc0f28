"""OhioT1DM XML: sections of events whose data are all attributes."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.dates import DAY_FIRST
from glucose_core.exchange.parsing.documents import Xml
from glucose_core.exchange.parsing.glucose import FileUnit
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.xml_tags import has_root, tags
from glucose_core.i18n import N_

ROOT = "patient"
READINGS = {"glucose_level": "cgm", "finger_stick": "fingerstick"}
BAND = {"basis_heart_rate": "heart_rate", "basis_steps": "steps"}
SECTIONS = (*READINGS, *BAND, "meal", "basal", "temp_basal", "bolus")
BAND_SPAN = timedelta(minutes=5)  # a stamp may mark the start of its span, so the end is the safe time

Event = tuple[str, dict[str, str]]


def fits(document: Xml) -> bool:
    return has_root(document, ROOT) and any(f"<{section}" in document.head for section in SECTIONS)


def read(document: Xml, out: Collector) -> None:
    scheduled: list[tuple[datetime, float, int]] = []
    temporary: list[tuple[datetime, datetime]] = []

    def event(found: Event) -> None:
        section, fields = found
        if section not in SECTIONS:
            out.skip(OTHER_EVENT)
            return
        start = out.dates.parse(fields.get("ts") or fields.get("ts_begin", ""), usual=DAY_FIRST).replace(tzinfo=None)
        end = out.dates.parse(fields["ts_end"], usual=DAY_FIRST).replace(tzinfo=None) if fields.get("ts_end") else start
        minutes = max(0.0, (end - start).total_seconds() / 60)
        value = number(fields.get({"bolus": "dose", "meal": "carbs"}.get(section, "value")))
        if value is None:
            raise RowError(N_("no value"))
        if section in READINGS:
            out.glucose(start, READINGS[section], value, FileUnit.MGDL)
        elif section in BAND:
            out.add(start + BAND_SPAN, BAND[section], value)
        elif section == "basal":
            scheduled.append((start, value, out.line))
        elif section == "temp_basal":
            if not minutes:
                raise RowError(N_("a temporary rate that lasted no time"))
            temporary.append((start, end))
            out.add(start, "basal_rate", value, minutes)
        elif section == "bolus":  # its bwz_carb_input is usually a meal's carbs again
            out.amount(start, "bolus", value, minutes)
        else:
            out.amount(start, "carbs", value)

    out.each(_events(document), event)
    for time, (rate, out.line) in _after_temporary(scheduled, temporary).items():
        out.add(time, "basal_rate", rate)


def _events(document: Xml) -> Iterator[tuple[int, Event]]:
    section = ""
    for line, tag in tags(document, ROOT, f"event|/?(?:{'|'.join(SECTIONS)})"):
        if tag.name == "event":
            yield line, (section, tag.attributes())
        else:
            section = "" if tag.is_empty else tag.name


def _after_temporary(
    scheduled: list[tuple[datetime, float, int]], temporary: list[tuple[datetime, datetime]]
) -> dict[datetime, tuple[float, int]]:
    """A scheduled change during a temporary rate takes effect when that ends; in a log it would end it."""
    waiting = sorted(temporary, reverse=True)
    moved: dict[datetime, tuple[float, int]] = {}
    busy_until = datetime.min
    for time, rate, line in sorted(scheduled):
        while waiting and waiting[-1][0] <= max(time, busy_until):
            busy_until = waiting.pop()[1]
        moved[max(time, busy_until)] = rate, line
    return moved
