"""Results that are hard to believe, because a misread file is more likely than such a person."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from glucose_core.entries import READING_KINDS, Entry
from glucose_core.exchange.collecting.skips import ACCOUNTED_FOR, OTHER_EVENT
from glucose_core.exchange.result import Skipped
from glucose_core.i18n import _, localised

NEARLY_ALL = 0.9
LOW_MGDL, VERY_HIGH_MGDL = 70, 300
FEWEST_LOWS, FEWEST_HIGHS = 3, 12  # a shorter file may well be the record of one bad hour
OTHER_EVENTS_PER_ENTRY = 10  # alarms and notes may outnumber a pump's doses, but not by this much
BOLUSES_A_DAY = 120  # an automatic pump's small corrections stay below; five-minute basal doses are 288
BOLUSES_IN_ONE_DAY = 200
LONG_ACTING_DOSES_A_DAY = 4
INSULIN_U_A_DAY = 300
CARBS_G_A_DAY = 1000
FEWEST_MEALS, TINY_MEAL_G = 5, 10
USUAL_RATE_U_PER_H = 8


def warnings_about(entries: Sequence[Entry], skipped: Sequence[Skipped], expects_readings: bool) -> Iterator[str]:
    by_kind: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        by_kind[entry.kind].append(entry)
    yield from _about_skipped_rows(len(entries) - len(by_kind["trend"]), skipped)
    if expects_readings and not by_kind["cgm"]:
        yield _("This is a sensor's export, but no sensor readings were found in it.")
    yield from _about_glucose([entry.value for kind in READING_KINDS for entry in by_kind[kind]])
    yield from _about_amounts(by_kind)


def _about_skipped_rows(kept: int, skipped: Sequence[Skipped]) -> Iterator[str]:
    other = sum(rows.count for rows in skipped if rows.reason == OTHER_EVENT)
    lost = sum(rows.count for rows in skipped if rows.reason not in ACCOUNTED_FOR) - other
    if lost > kept or other > OTHER_EVENTS_PER_ENTRY * max(kept, 1):
        yield _(
            "Most of the file was left out (rows skipped: {skipped}; entries kept: {kept}).",
            skipped=localised(f"{lost + other:,}"),
            kept=localised(f"{kept:,}"),
        )


def _about_glucose(values: Sequence[float]) -> Iterator[str]:
    lows = len([mgdl for mgdl in values if mgdl < LOW_MGDL])
    highs = len([mgdl for mgdl in values if mgdl > VERY_HIGH_MGDL])
    if lows >= max(FEWEST_LOWS, NEARLY_ALL * len(values)):
        yield _(
            "Nearly all readings are low ({lows} of {total}). The glucose unit may be wrong.",
            lows=localised(f"{lows:,}"),
            total=localised(f"{len(values):,}"),
        )
    if highs >= max(FEWEST_HIGHS, NEARLY_ALL * len(values)):
        yield _(
            "Nearly all readings are very high ({highs} of {total}). The glucose unit may be wrong.",
            highs=localised(f"{highs:,}"),
            total=localised(f"{len(values):,}"),
        )


def _about_amounts(by_kind: dict[str, list[Entry]]) -> Iterator[str]:
    boluses, injections = (_doses_by_day(by_kind[kind]) for kind in ("bolus", "basal_dose"))
    if boluses and (median(boluses) > BOLUSES_A_DAY or max(boluses) >= BOLUSES_IN_ONE_DAY):
        yield _(
            "There are up to {count} boluses a day. They may be a pump's basal, or not doses at all.",
            count=localised(f"{max(boluses):,}"),
        )
    if injections and median(injections) > LONG_ACTING_DOSES_A_DAY:
        yield _(
            "There are up to {count} long-acting doses a day. They may be a pump's basal rates.",
            count=localised(f"{max(injections):,}"),
        )
    if (units := _usual_daily_total([*by_kind["bolus"], *by_kind["basal_dose"]])) > INSULIN_U_A_DAY:
        yield _(
            "The doses come to {units} U on a usual day. Some values may not be doses.",
            units=localised(f"{units:,.0f}"),
        )
    if (grams := _usual_daily_total(by_kind["carbs"])) > CARBS_G_A_DAY:
        yield _(
            "The carbs come to {grams} g on a usual day. Some values may not be grams of carbs.",
            grams=localised(f"{grams:,.0f}"),
        )
    meals = [entry.value for entry in by_kind["carbs"] if entry.value]
    if sum(grams < TINY_MEAL_G for grams in meals) >= max(FEWEST_MEALS, NEARLY_ALL * len(meals)):
        yield _("Nearly all meals are under {grams} g. The values may be portions, not grams.", grams=TINY_MEAL_G)
    if by_kind["basal_rate"] and (rate := median(entry.value for entry in by_kind["basal_rate"])) > USUAL_RATE_U_PER_H:
        yield _("The usual basal rate is {rate} U/h. The values may be long-acting doses.", rate=localised(f"{rate:g}"))


def _doses_by_day(doses: Sequence[Entry]) -> list[int]:
    return list(Counter(dose.time.date() for dose in doses if dose.value).values())


def _usual_daily_total(entries: Sequence[Entry]) -> float:
    totals: dict[object, float] = defaultdict(float)
    for entry in entries:
        totals[entry.time.date()] += entry.value
    return median(totals.values()) if totals else 0
