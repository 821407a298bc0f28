"""The do-nothing course on real nights, and the forecast after a low is treated."""

import numpy as np

from build_scripts.validation.held_out import HeldOut, heading, row
from glucose_core.forecast.inputs.bolus import MEAL_REACH_MIN
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, day_of, zero_rows
from glucose_core.forecast.learned.model import PopulationForecast, forecast_along
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

AHEAD_MIN = np.array([30.0, 60, 120])
AHEAD = np.isin(KNOTS_MIN, AHEAD_MIN)
NIGHT_UNTIL_MIN, QUIET_BEFORE_MIN = 240, 180
TREATMENT_G, TREATED_UNDER_MGDL = (8, 30), 75


def _whole(values: Floats, signed: bool = False) -> str:
    return " / ".join(f"{round(value):+d}" if signed else f"{value:.0f}" for value in values)


def print_nights(held_out: HeldOut) -> None:
    """Readings from midnight to 4:00, with no bolus or carbs entered from 3 hours before until 2 hours after."""
    parts = []
    for person in held_out.people:
        timeline = person.timeline
        context = held_out.context(person, timeline)
        time, population = context.time, PopulationForecast.of(held_out.weights[person.fold], context)
        personalisation = population.personalisation(np.unique(day_of(time)))
        usual, nothing = (population.personalised(personalisation, doing_nothing=flag) for flag in (False, True))
        entered = sum(timeline.series(kind).total(time - QUIET_BEFORE_MIN, time + 120) for kind in ("bolus", "carbs"))
        quiet = (context.clock % DAY_MIN < NIGHT_UNTIL_MIN) & (entered < 1e-6) & (time >= time[0] + DAY_MIN)
        change = context.mgdl - np.interp(time - 30, time, context.mgdl)
        columns = (
            np.tile(context.mgdl[:, None], 3),
            np.tile(change[:, None], 3),
            person.outcomes(time[:, None] + AHEAD_MIN),
            *(knots[:, AHEAD] for knots in (usual.mgdl, nothing.mgdl, nothing.low, nothing.high)),
        )
        parts.append(np.array(columns)[:, quiet])
    table = np.concatenate(parts, axis=1)
    table = table[:, np.isfinite(table).all(axis=(0, 2))]
    mgdl, change = table[:2, :, 0]
    errors = ("Median error: usual", "Do-nothing", "RMSE: usual", "Do-nothing")
    heading(
        "Nights, at 30 / 60 / 120 min", "Reading", "Forecasts", *errors, "Its range held, %", "Outcomes under 70, %"
    )
    for name, rows in (
        ("Any", mgdl > 0),
        ("70 to 100 and falling", (mgdl >= 70) & (mgdl < 100) & (change <= -10)),
        ("Under 70", mgdl < 70),
    ):
        if rows.any():
            outcome, *courses, low, high = table[2:, rows]
            medians = (_whole(np.median(course - outcome, axis=0), signed=True) for course in courses)
            rmses = (_whole(np.sqrt(np.mean((course - outcome) ** 2, axis=0))) for course in courses)
            held, lows = (
                _whole(100 * np.mean(share, axis=0)) for share in ((low <= outcome) & (outcome <= high), outcome < 70)
            )
            row(name, rows.sum(), *medians, *rmses, held, lows)


def print_treated_lows(held_out: HeldOut) -> None:
    """Small carbs entries at a low reading, with no bolus near them, are given the bolus of 0 that the app stores."""
    parts = []
    for person in held_out.people:
        timeline, carbs = person.timeline, person.timeline.series("carbs")
        time = carbs.time[(carbs.value >= TREATMENT_G[0]) & (carbs.value <= TREATMENT_G[1])]
        time = time[timeline.boluses.total(time - MEAL_REACH_MIN, time + MEAL_REACH_MIN) < 1e-6]
        readings = timeline.readings
        after = np.minimum(np.searchsorted(readings.time, time), len(readings.time) - 1)
        treated = (np.abs(readings.time[after] - time) <= 10) & (readings.mgdl[after] < TREATED_UNDER_MGDL)
        if treated.any():
            context = held_out.context(person, timeline.plus(zero_rows("bolus", time[treated])))
            knots, rows = forecast_along(held_out.weights[person.fold], context), after[treated]
            outcomes = person.outcomes(context.time[rows, None] + AHEAD_MIN)
            parts.append([outcomes, *(values[rows][:, AHEAD] for values in (knots.mgdl, knots.low, knots.high))])
    if parts:
        table = np.concatenate(parts, axis=1)
        outcome, mgdl, low, high = table[:, np.isfinite(table).all(axis=(0, 2))]
        heading("Treated lows, at 30 / 60 / 120 min", "Lows", "Median outcome", "Median forecast", "Range held, %")
        held = 100 * np.mean((low <= outcome) & (outcome <= high), axis=0)
        row(len(outcome), _whole(np.median(outcome, axis=0)), _whole(np.median(mgdl, axis=0)), _whole(held))
