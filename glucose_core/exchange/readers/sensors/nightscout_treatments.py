"""Nightscout's treatments, read by their fields: uploaders do not agree on event types."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import NamedTuple

from glucose_core.exchange.collecting.collector import OTHER_EVENT, Collector
from glucose_core.exchange.collecting.doses import add_dose, kind_named, names_long_acting, type_in_remark
from glucose_core.exchange.parsing.json_records import Record, from_extended_json, parsed
from glucose_core.exchange.parsing.numbers import is_extended, number, unit_named
from glucose_core.exchange.parsing.table import keyword
from glucose_core.units import Unit

SAME_DOSE = timedelta(seconds=2)  # two uploaders round one pump event differently
MMOL_UP_TO = 33.3  # a finger stick without `units`: the top of a meter's range in mmol/L
MGDL_FROM = 18


class Amount(NamedTuple):
    time: datetime
    kind: str
    value: float
    minutes: float
    line: int


class Treatments:
    def __init__(self, out: Collector) -> None:
        self._out = out
        self._amounts: list[Amount] = []
        self._rates: list[Amount] = []  # of the kinds temp, suspend and end

    def read(self, fields: Record, when: Callable[[], datetime]) -> None:
        def get(name: str) -> float | None:
            return number(from_extended_json(fields.get(name)))

        event = keyword(fields.get("eventType"))
        if event in ("temp basal", "temp basal start", "temp basal end", "suspend pump", "resume pump"):
            self._rate(when(), event, get)
        elif keyword(fields.get("type")) == "priming":
            self._out.skip("priming, not a dose")
        elif not any([self._insulin(fields, when, get), self._carbs(when, get), self._finger(fields, when, get)]):
            self._out.skip(OTHER_EVENT)

    def _keep(self, time: datetime, kind: str, value: float | None, minutes: float = 0) -> None:
        if value:
            self._amounts.append(Amount(time, kind, value, minutes, self._out.line))

    def _insulin(self, fields: Record, when: Callable[[], datetime], get: Callable[[str], float | None]) -> bool:
        units, relative = get("insulin"), get("relative")
        if not (units or relative):
            return False
        time, minutes = when(), get("duration") or 0
        pens = parsed(fields.get("insulinInjections"))  # xDrip+ names each pen's insulin
        if relative:  # a combo bolus: `insulin` is its immediate part
            self._keep(time, "bolus", units)
            self._keep(time, "bolus", round(relative * minutes / 60, 3), minutes)
        elif isinstance(pens, list) and pens and all(isinstance(pen, dict) for pen in pens):
            for pen in pens:
                self._keep(time, kind_named(pen.get("insulin")) or "bolus", number(pen.get("units")))
        elif names_long_acting(str(fields.get("insulinType"))):
            self._keep(time, "basal_dose", units)
        elif names_long_acting(str(fields.get("notes"))):
            add_dose(self._out, time, units, type_in_remark(str(fields["notes"])))
        else:
            square = keyword(fields.get("type")) == "square" or is_extended(units or 0, minutes)
            self._keep(time, "bolus", units, minutes if square else 0)
        return True

    def _carbs(self, when: Callable[[], datetime], get: Callable[[str], float | None]) -> bool:
        if grams := get("carbs"):
            self._keep(when(), "carbs", grams)
        return bool(grams)

    def _finger(self, fields: Record, when: Callable[[], datetime], get: Callable[[str], float | None]) -> bool:
        value = get("glucose") if keyword(fields.get("glucoseType")) == "finger" else None
        if not value:
            return False
        unit = unit_named(fields.get("units"))
        if unit is None and MGDL_FROM <= value <= MMOL_UP_TO:
            self._out.skip("a finger stick that could be in either unit")
        else:
            self._out.glucose(when(), "fingerstick", value, unit or (Unit.MMOL if value < MGDL_FROM else Unit.MGDL))
        return True

    def _rate(self, time: datetime, event: str, get: Callable[[str], float | None]) -> None:
        minutes = get("duration") or (get("durationInMilliseconds") or 0) / 60_000
        rate = next((value for value in (get("absolute"), get("rate")) if value is not None), None)
        if event == "suspend pump" or (rate is None and get("percent") == -100):  # percent is the change
            rate = 0
        if minutes and rate is None and event != "resume pump":
            self._out.skip("a temporary rate in percent of a rate that is not in the file")
        kind = "temp" if minutes and rate is not None else "suspend" if event == "suspend pump" else "end"
        self._rates.append(Amount(time, kind, rate or 0, minutes, self._out.line))

    def finish(self) -> None:
        out = self._out
        last: dict[tuple[str, float, float], datetime] = {}
        for time, kind, value, minutes, out.line in sorted(self._amounts):
            earlier = last.get((kind, value, minutes))
            if earlier and time - earlier <= SAME_DOSE:
                out.skip("repeats another row")
            else:
                last[kind, value, minutes] = time
                out.add(time, kind, value, minutes or None)
        rates = sorted(self._rates, key=lambda rate: (rate.time, rate.kind != "end", -rate.line))
        for at, (time, kind, value, minutes, out.line) in enumerate(rates):
            following = rates[at + 1] if at + 1 < len(rates) else None
            if following and (kind == "suspend" or following.kind == "end"):  # cut short, or resumed
                until_next = round((following.time - time).total_seconds() / 60, 2)
                minutes = until_next if kind == "suspend" else min(minutes, until_next)
            if kind != "end" and minutes:
                out.add(time, "basal_rate", value, minutes)
            elif kind == "suspend":
                out.skip("a suspend whose end is not in the file")
