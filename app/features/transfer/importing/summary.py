"""The figures of a file that a person can check against their device."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from statistics import fmean

from app.shared.basal import Stretch, delivery
from app.shared.charts.drawing import Drawing
from app.shared.charts.glucose_chart import PLOTTED_KINDS, glucose_chart
from glucose_core.analysis.report_text import grams, units
from glucose_core.entries import Entry
from glucose_core.settings import Settings

DAY = timedelta(days=1)
AMOUNTS = ("bolus", "carbs", "basal_dose")
DAYS_SHOWN = 3
FEWEST_TO_TRIM = 4  # from this many days, the first and the last are left out of the means, since they are partial
TYPED_PLOT = timedelta(days=3)
FEWEST_FOR_A_DAYS_PLOT = 24  # readings
SHORTEST_PLOT = timedelta(hours=2)


@dataclass(frozen=True)
class Totals:
    """Of one day, or of a mean day. None where the file has nothing of the kind."""

    mean_mgdl: float | None
    basal_u: float | None
    bolus_u: float | None
    carbs_g: float | None


@dataclass(frozen=True, eq=False)
class FileSummary:
    overall: Totals
    last_days: dict[date, Totals]  # newest first
    plot: Drawing = field(repr=False)
    plot_end: datetime


def summarise(entries: Sequence[Entry], settings: Settings) -> FileSummary | None:
    """`entries` are in time order. Days are those of the device's own clock. None for a file of activity alone."""
    values: dict[str, dict[date, list[float]]] = defaultdict(lambda: defaultdict(list))
    relevant = [entry for entry in entries if entry.kind in (*PLOTTED_KINDS, "basal_rate")]
    if not relevant:
        return None
    midnights: dict[date, datetime] = {}
    for entry in relevant:
        if (day := entry.time.date()) not in midnights:
            midnights[day] = datetime.combine(day, time.min, entry.time.tzinfo)
        values[entry.kind][day].append(entry.value)
    first, end = relevant[0].time, relevant[-1].time + timedelta(minutes=relevant[-1].minutes or 0)
    stretches = delivery(relevant, first, end) if values["basal_rate"] else []
    glucose = values["cgm"] or values["fingerstick"]  # as a sensor's app would, this leaves finger sticks out
    bolus, carbs, basal = ({day: sum(day_values) for day, day_values in values[kind].items()} for kind in AMOUNTS)
    for day, pumped_u in _pumped_by_day(stretches, midnights):
        basal[day] = basal.get(day, 0) + pumped_u
    days = sorted(midnights)
    whole_days = set(days[1:-1] if len(days) >= FEWEST_TO_TRIM else days)

    def daily_mean(totals: dict[date, float]) -> float | None:
        chosen = [total for day, total in totals.items() if day in whole_days] or list(totals.values())
        return fmean(chosen) if chosen else None

    mean_mgdl = fmean(mgdl for day_values in glucose.values() for mgdl in day_values) if glucose else None
    last_days = {
        day: Totals(fmean(glucose[day]) if day in glucose else None, basal.get(day), bolus.get(day), carbs.get(day))
        for day in days[: -DAYS_SHOWN - 1 : -1]
    }
    overall = Totals(mean_mgdl, daily_mean(basal), daily_mean(bolus), daily_mean(carbs))
    return FileSummary(overall, last_days, *_plot(relevant, stretches, settings))


def _pumped_by_day(stretches: Sequence[Stretch], midnights: dict[date, datetime]) -> Iterator[tuple[date, float]]:
    """Only days with an entry count, so a rate that stands through a gap in the file adds no days."""
    starts, at = sorted(midnights.items()), 0
    for index, (day, start) in enumerate(starts):
        following = starts[index + 1] if index + 1 < len(starts) else None
        stop = following[1] if following and following[0] == day + DAY else start + DAY
        while at < len(stretches) and stretches[at].until <= start:
            at += 1
        for position in range(at, len(stretches)):
            stretch = stretches[position]
            if stretch.since >= stop:
                break
            yield day, stretch.u_per_h * (min(stretch.until, stop) - max(stretch.since, start)).total_seconds() / 3600


def _plot(entries: Sequence[Entry], stretches: Sequence[Stretch], settings: Settings) -> tuple[Drawing, datetime]:
    """The last day of readings, or the last few if they are sparse."""
    end = next((entry.time for entry in reversed(entries) if entry.kind == "cgm"), entries[-1].time)
    recent = [entry for entry in entries if end - TYPED_PLOT <= entry.time]
    is_dense = sum(entry.kind == "cgm" and entry.time >= end - DAY for entry in recent) >= FEWEST_FOR_A_DAYS_PLOT
    end = entries[-1].time if entries[-1].time - end < DAY / 2 else end
    length = max(SHORTEST_PLOT, min(DAY if is_dense else TYPED_PLOT, end - entries[0].time))
    start, stop = end - length * 1.03, end + length * 0.03
    basal = [
        Stretch(max(one.since, start), min(one.until, stop), one.u_per_h)
        for one in stretches
        if one.until > start and one.since < stop
    ]
    return glucose_chart(recent, None, start, stop, settings, basal), end


def figures(totals: Totals, settings: Settings) -> dict[str, str]:
    """By kind: `glucose`, `basal`, `bolus` and `carbs`, as far as there are any."""
    mean = None if totals.mean_mgdl is None else f"{settings.unit.rounded(totals.mean_mgdl)} {settings.unit}"
    texts = {
        "glucose": mean,
        "basal": None if totals.basal_u is None else units(totals.basal_u),
        "bolus": None if totals.bolus_u is None else units(totals.bolus_u),
        "carbs": None if totals.carbs_g is None else grams(totals.carbs_g),
    }
    return {kind: text for kind, text in texts.items() if text}
