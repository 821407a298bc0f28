"""Apple Health's export.xml, streamed: it can run to gigabytes."""

import re
from collections.abc import Iterator
from datetime import datetime

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose
from glucose_core.exchange.errors import RowError
from glucose_core.exchange.parsing.documents import Xml
from glucose_core.exchange.parsing.glucose import arrow_named, unit_named
from glucose_core.exchange.parsing.numbers import is_extended, number
from glucose_core.exchange.parsing.xml_tags import has_root, tags, text_of
from glucose_core.i18n import N_

ROOT = "HealthData"
PREFIX = "HKQuantityTypeIdentifier"
TYPES = "BloodGlucose|InsulinDelivery|DietaryCarbohydrates|StepCount|HeartRate"
# Dexcom's key and Loop's.
ARROWS = ("Trend Arrow", "com.LoopKit.GlucoseKit.HKMetadataKeyGlucoseTrend")  # not translated
METADATA = "|".join(("HKWasUserEntered", "HKInsulinDeliveryReason", *map(re.escape, ARROWS)))
WANTED = (
    rf"""Record(?=\s[^<]*?{PREFIX}(?:{TYPES})["'])|/Record"""
    rf"""|MetadataEntry(?=\s[^<]*?(?:{METADATA})["'])"""  # not translated
)
BASAL, BOLUS = "1", "2"
GRAMS_PER = {"g": 1.0, "mg": 0.001, "oz": 28.3495}
# Sensors and meters share one type, so the app that wrote a reading is all there is to go by.
_METERS = re.compile(r"contour|one ?touch|accu.?chek|mysugr|dario|one.drop|glucomen|meter", re.IGNORECASE)

Fields = dict[str, str]


def fits(document: Xml) -> bool:
    return has_root(document, ROOT)


def read(document: Xml, out: Collector) -> None:
    out.each(_records(document), lambda fields: _record(out, fields))


def _records(document: Xml) -> Iterator[tuple[int, Fields]]:
    """The attributes and metadata of each record that matters."""
    waiting: tuple[int, Fields] | None = None
    for line, tag in tags(document, ROOT, WANTED):
        if tag.name == "MetadataEntry":
            if waiting:
                entry = tag.attributes()
                waiting[1][entry.get("key", "")] = entry.get("value", "")
            continue
        if waiting:
            yield waiting
            waiting = None
        if tag.name == "Record":  # not translated
            if tag.is_empty:
                yield line, tag.attributes()
            else:
                waiting = line, tag.attributes()


def _record(out: Collector, fields: Fields) -> None:
    kind, value = fields.get("type", "").removeprefix(PREFIX), number(fields.get("value"))
    start = _time(out, fields.get("startDate", ""))
    if value is None:
        raise RowError(N_("no value"))
    if kind == "HeartRate":
        out.heart_rate(start, value)
    elif kind == "StepCount":
        out.steps(text_of(fields.get("sourceName", "")), start, _time(out, fields.get("endDate", "")), value)
    elif kind == "BloodGlucose":
        by_hand = fields.get("HKWasUserEntered", "0").lower() in ("1", "true", "yes")
        from_meter = by_hand or _METERS.search(fields.get("sourceName", ""))
        glucose_unit = unit_named(fields.get("unit")) or out.unit("")
        arrow = arrow_named(fields.get(ARROWS[0]) or fields.get(ARROWS[1]))
        out.glucose(start, "fingerstick" if from_meter else "cgm", value, glucose_unit, arrow=arrow)
    elif kind == "InsulinDelivery":
        _insulin(out, fields, start, value)
    elif kind == "DietaryCarbohydrates":
        if (unit := fields.get("unit", "g")) not in GRAMS_PER:
            raise RowError(N_("food in an unknown unit"), unit)
        out.amount(start, "carbs", value * GRAMS_PER[unit])


def _insulin(out: Collector, fields: Fields, start: datetime, units: float) -> None:
    end = _time(out, fields["endDate"]) if fields.get("endDate") else start
    reason, minutes = fields.get("HKInsulinDeliveryReason"), (end - start).total_seconds() / 60
    if reason == BOLUS:
        out.amount(start, "bolus", units, minutes if is_extended(units, minutes) else None)
    elif reason != BASAL:
        add_dose(out, start, units)
    elif minutes > 0 and fields.get("HKWasUserEntered") != "1":  # a pump's: the units given over the span
        out.add(start, "basal_rate", round(units * 60 / minutes, 4), round(minutes, 2))
    else:
        out.amount(start, "basal_dose", units)


def _time(out: Collector, text: str) -> datetime:
    """Written as `2024-03-01 07:14:22 -0800`."""
    return out.aware(out.dates.parse(text[:19] + text[20:] if text[19:21] in (" +", " -") else text))
