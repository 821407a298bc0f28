"""Gains over the last value, how often the band holds, and how well warnings foretell."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from build_scripts.fitting.people import without
from build_scripts.validation.held_out import (
    HORIZONS,
    HeldOut,
    PersonForecasts,
    by_sensor,
    heading,
    row,
    slashed,
    three_inputs,
    typed,
)
from glucose_core.analysis.accuracy.low_warnings import LowCount, count_lows, slope_warnings
from glucose_core.forecast.alerts import chances, warnings
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Timeline
from glucose_core.forecast.result import Thresholds

GROUPS = ("5-minute sensors: 5 / 30 / 60 / 120 min", "15-minute sensors: 30 / 60 / 120 min")
GROWTH_DAYS = (0, 1, 3, 7, 14, 27)
Rows = Callable[[PersonForecasts], Bools]


def _scored(made: PersonForecasts) -> Bools:
    return made.scored


def _rmse(made: Sequence[PersonForecasts], rows: Rows, last_value: bool = False) -> Floats:
    """The mean over people, at each horizon."""
    each = []
    for one in made:
        forecast = one.context.mgdl[:, None] if last_value else one.knots.mgdl[:, HORIZONS]
        each.append(np.ma.masked_invalid((forecast - one.outcomes)[rows(one)] ** 2).mean(axis=0) ** 0.5)
    return np.asarray(np.ma.array(each).mean(axis=0).filled(np.nan))


def _gain(made: Sequence[PersonForecasts], rows: Rows = _scored) -> Floats:
    return 100 * (1 - _rmse(made, rows) / _rmse(made, rows, last_value=True))


def _both(made: Sequence[PersonForecasts], figure: Callable[[Sequence[PersonForecasts]], Floats]) -> tuple[str, str]:
    fast, slow = by_sensor(made)
    return slashed(figure(fast)) if fast else "-", slashed(figure(slow)[1:]) if slow else "-"


def _held(made: Sequence[PersonForecasts], rows: Rows = _scored) -> Floats:
    inside = measured = np.zeros(HORIZONS.sum())
    for one in made:
        low, high, wanted = one.knots.low[:, HORIZONS], one.knots.high[:, HORIZONS], rows(one) & one.scored
        inside = inside + ((low <= one.outcomes) & (one.outcomes <= high))[wanted].sum(axis=0)
        measured = measured + np.isfinite(one.outcomes[wanted]).sum(axis=0)
    return np.asarray(100 * inside / np.maximum(measured, 1))


def _after_bolus(made: PersonForecasts) -> Bools:
    boluses, time = made.person.timeline.series("bolus"), made.context.time
    return boluses.count_until(time) > boluses.count_until(time - 60)


def _logs_all_insulin(timeline: Timeline) -> bool:
    return bool(
        len(timeline.boluses.time) and (len(timeline.series("basal_rate").time) or len(timeline.injection_times))
    )


def print_accuracy(held_out: HeldOut) -> None:
    three, few = held_out.forecasts(three_inputs), held_out.forecasts(typed)
    impersonal = held_out.forecasts(three_inputs, "impersonal")
    heading("Gain over the last value, %", "Inputs", *GROUPS)
    row("CGM, basal and bolus", *_both(three, _gain))
    row("RMSE of that, mg/dL", *_both(three, partial(_rmse, rows=_scored)))
    row("Typed, with arrows", *_both(few, _gain))
    row("Typed, without arrows", *_both(held_out.forecasts(partial(typed, arrows=0)), _gain))
    row("Without personal learning", *_both(impersonal, _gain))
    row("The filter alone", *_both(held_out.forecasts(three_inputs, "filter"), _gain))

    dosing = replace(held_out, people=[person for person in held_out.people if _logs_all_insulin(person.timeline)])
    heading(f"Gain by input for the {len(dosing.people)} people who logged basal and bolus, %", "Inputs", *GROUPS)
    for name, kinds in (
        ("CGM alone", ("bolus", "basal_rate", "basal_dose", "carbs")),
        ("CGM and basal", ("bolus", "carbs")),
        ("CGM and bolus", ("basal_rate", "basal_dose", "carbs")),
        ("CGM, basal and bolus", ("carbs",)),
        ("Every input", ()),
    ):
        row(name, *_both(dosing.forecasts(lambda log, kinds=kinds: without(log, *kinds)), _gain))  # type: ignore[misc]

    heading("Gain by day of use, 5-minute sensors, %", "Days", "Shipped", "Without personal learning")
    for first, end in pairwise(GROWTH_DAYS):

        def days(made: PersonForecasts, first: int = first, end: int = end) -> Bools:
            return (made.age_days >= first) & (made.age_days < end)

        row(f"{first + 1} to {end}", *(slashed(_gain(by_sensor(made)[0], days)) for made in (three, impersonal)))

    heading("Outcomes inside the 80 % band, %", "Situation", *GROUPS)
    situations: dict[str, Rows] = {
        "All": _scored,
        "Within an hour of a bolus": _after_bolus,
        "Midnight to 6:00": lambda made: made.context.clock % DAY_MIN < 360,
        "Under 90 mg/dL": lambda made: made.context.mgdl < 90,
        "Over 200 mg/dL": lambda made: made.context.mgdl > 200,
    }
    for name, rows in situations.items():
        row(name, *_both(three, partial(_held, rows=rows)))
    row("Typed", *_both(few, _held))
    each = np.array([_held([one])[1:] for one in three])
    print(f"\nSingle people, at 30 to 120 minutes: {each.min():.0f} to {each.max():.0f} %.")
    _print_warnings(three)


def _print_warnings(three: Sequence[PersonForecasts]) -> None:
    def count(made: PersonForecasts, kind: str, thresholds: Thresholds | None) -> LowCount:
        # A high is counted as a low of the readings turned upside down.
        sign, edge = (1, Thresholds().low_mgdl) if kind == "low" else (-1, Thresholds().high_mgdl)
        time, mgdl = made.context.time, made.context.mgdl
        if thresholds is None:
            warned = slope_warnings(time, sign * mgdl, sign * edge)
        else:
            warned = np.array(warnings(*chances(made.knots, mgdl, thresholds), thresholds)) == kind
        return count_lows(time, sign * mgdl, warned, low_mgdl=sign * edge)

    rules = {name: Thresholds(sensitivity=name) for name in ("less", "normal", "more")} | {"slope rule": None}
    heading("Warnings", "Of", "Rule", "Events", "Caught %", "Early %", "False a day", "Warned readings a day")
    for group, members in zip(("5-minute", "15-minute"), by_sensor(three), strict=True):
        for kind in ("low", "high"):
            for name, thresholds in rules.items():
                total = sum((count(made, kind, thresholds) for made in members), LowCount())
                if total.lows:
                    shares = (f"{100 * part / total.lows:.1f}" for part in (total.caught, total.early))
                    daily = f"{total.false_warnings / total.days:.2f}", f"{total.warned_readings / total.days:.1f}"
                    row(f"{kind}s, {group}", name, total.lows, *shares, *daily)
