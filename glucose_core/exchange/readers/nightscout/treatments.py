"""Nightscout's treatments, read by their fields: uploaders do not agree on event types."""

from collections.abc import Callable
from datetime import datetime, timedelta

from glucose_core.entries import LONGEST_SPAN_MIN
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.doses import add_dose, kind_named, names_long_acting, type_in_remark
from glucose_core.exchange.collecting.skips import OTHER_EVENT
from glucose_core.exchange.parsing.glucose import FileUnit, unit_named
from glucose_core.exchange.parsing.json_records import Record, field_number, parsed
from glucose_core.exchange.parsing.numbers import is_extended, number
from glucose_core.exchange.parsing.table import keyword
from glucose_core.exchange.readers.nightscout.basal import RATE_EVENTS, NightscoutBasal, duration_min
from glucose_core.i18n import N_, _

MMOL_UP_TO = 33.3  # a finger stick without `units`: the top of a meter's range in mmol/L
MGDL_FROM = 18
PORTION_MIN = 15  # AndroidAPS feeds extended carbs to its own forecast at this interval
LONGEST_CARBS_MIN = 24 * 60
CARB_EVENTS = ("", "carb correction", "meal bolus", "snack bolus", "carbs", "ecarbs", "<none>")  # not translated

When = Callable[[], datetime]  # a record of no interest need not have a readable time


def read_treatment(out: Collector, basal: NightscoutBasal, fields: Record, when: When) -> None:
    event = keyword(fields.get("eventType"))
    if event in RATE_EVENTS:
        basal.read_rate(when(), event, fields)
    elif event == "profile switch":  # not translated
        basal.read_switch(when(), fields)
    elif keyword(fields.get("type")) == "priming":
        out.skip(N_("priming, not a dose"))
    else:
        has_insulin = _insulin(out, fields, when)
        has_carbs = _carbs(out, fields, when, may_be_extended=event in CARB_EVENTS and not has_insulin)
        if not (_finger_stick(out, fields, when) or has_insulin or has_carbs):
            out.skip(OTHER_EVENT)


def _insulin(out: Collector, fields: Record, when: When) -> bool:
    units, relative = field_number(fields, "insulin"), field_number(fields, "relative")
    if not (units or relative):
        return False
    time, minutes = when(), field_number(fields, "duration") or 0
    pens = parsed(fields.get("insulinInjections"))  # xDrip+ names each pen's insulin
    if relative:  # a combo bolus: `insulin` is its immediate part
        out.amount(time, "bolus", units)
        out.amount(time, "bolus", round(relative * minutes / 60, 3), minutes)
    elif isinstance(pens, list) and pens and all(isinstance(pen, dict) for pen in pens):
        for pen in pens:
            out.amount(time, kind_named(pen.get("insulin")) or "bolus", number(pen.get("units")))
    elif names_long_acting(f"{fields.get('insulinType')} {fields.get('eventType')}"):
        out.amount(time, "basal_dose", units)
    elif names_long_acting(str(fields.get("notes"))):
        add_dose(out, time, units, type_in_remark(str(fields["notes"])))
    else:
        square = keyword(fields.get("type")) == "square" or is_extended(units or 0, minutes)
        out.amount(time, "bolus", units, minutes if square else None)
    return True


def _carbs(out: Collector, fields: Record, when: When, may_be_extended: bool) -> bool:
    """Extended carbs become equal portions. Beside insulin, a duration is the bolus's."""
    grams = field_number(fields, "carbs")
    if not grams:
        return False
    time, minutes = when(), duration_min(fields) if may_be_extended else 0
    if minutes > LONGEST_SPAN_MIN:  # AndroidAPS writes this one duration in milliseconds
        minutes /= 60_000
    if minutes > LONGEST_CARBS_MIN:
        out.notice(_("Extended carbs that run for more than a day were not spread. They count whole at their start."))
    portions = round(minutes / PORTION_MIN) if 0 < minutes <= LONGEST_CARBS_MIN and grams > 0 else 1
    if portions > 1:
        out.notice(
            _(
                "Extended carbs were spread over their duration, in a portion every {minutes} minutes.",
                minutes=PORTION_MIN,
            )
        )
    for at in range(portions := max(portions, 1)):
        out.amount(time + timedelta(minutes=PORTION_MIN * at), "carbs", round(grams / portions, 4))
    return True


def _finger_stick(out: Collector, fields: Record, when: When) -> bool:
    value = field_number(fields, "glucose") if keyword(fields.get("glucoseType")) == "finger" else None
    if not value:
        return False
    unit = unit_named(fields.get("units"))
    if unit is None and MGDL_FROM <= value <= MMOL_UP_TO:
        out.skip(N_("a finger stick that could be in either unit"))
    else:
        out.glucose(when(), "fingerstick", value, unit or (FileUnit.MMOL if value < MGDL_FROM else FileUnit.MGDL))
    return True
