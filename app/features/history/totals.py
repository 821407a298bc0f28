"""Each day's totals in History. Days are those of the device's clock."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean

from app.shared import formatting
from app.shared.basal import Stretch
from glucose_core.entries import Entry
from glucose_core.i18n import _
from glucose_core.settings import Settings

HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class DayTotals:
    """0 where nothing was entered."""

    bolus_u: float
    long_acting_u: float
    pump_basal_u: float
    carbs_g: float
    mean_mgdl: float


def day_totals(entries: Sequence[Entry], basal: Sequence[Stretch]) -> dict[date, DayTotals]:
    """For each day that has any of the entries, which must cover those days whole."""
    values: dict[date, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        values[formatting.local_day(entry.time)][entry.kind].append(entry.value)
    return {
        day: DayTotals(
            sum(of["bolus"]),
            sum(of["basal_dose"]),
            _delivered_u(basal, day),
            sum(of["carbs"]),
            fmean(of["cgm"] or of["fingerstick"] or [0]),
        )
        for day, of in values.items()
    }


def totals_words(totals: DayTotals, settings: Settings) -> list[str]:
    def units(value: float) -> str:
        return formatting.amount(round(value, 1) or value)

    mean, grams = settings.unit.rounded(totals.mean_mgdl), formatting.amount(round(totals.carbs_g))
    parts = (
        (totals.bolus_u, _("Bolus {units} U", units=units(totals.bolus_u))),
        (totals.pump_basal_u, _("Basal {units} U", units=units(totals.pump_basal_u))),
        (totals.long_acting_u, _("Long-acting {units} U", units=units(totals.long_acting_u))),
        (totals.carbs_g, _("Carbs {grams} g", grams=grams)),
        (totals.mean_mgdl, _("Average {value} {unit}", value=mean, unit=settings.unit)),
    )
    return [words for value, words in parts if value]


def _delivered_u(basal: Sequence[Stretch], day: date) -> float:
    start, end = formatting.midnight(day), formatting.midnight(day + timedelta(days=1))
    return sum(one.u_per_h * max((min(one.until, end) - max(one.since, start)) / HOUR, 0) for one in basal)
