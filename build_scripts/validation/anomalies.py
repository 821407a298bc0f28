"""Plant wrong readings and hide meals in real logs, and count what is noticed."""

import numpy as np

from build_scripts.fitting.people import TrainingLog
from build_scripts.validation.held_out import HeldOut, heading, row, slashed, three_inputs, typed
from glucose_core.entries import KINDS, LIMITS
from glucose_core.forecast import anomalies
from glucose_core.forecast.inputs.bolus import MEAL_REACH_MIN
from glucose_core.forecast.inputs.timeline import DAY_MIN, KIND, TIME, VALUE, Floats, Timeline
from glucose_core.forecast.learned.model import forecast_along

ERRORS_MGDL = (50, 100, 200)
MEAL_AT_LEAST_G, NOTICED_WITHIN_MIN, SAME_NOTICE_MIN, MEAL_SHOWS_MIN = 30, 90, 45, 180


def print_wrong_readings(held_out: HeldOut, rng: np.random.Generator) -> None:
    columns = ("Flagged when off by 50 / 100 / 200, %", "True readings flagged, per 1,000")
    heading("Planted errors", "Readings", *columns, "Median shift of the next 30-minute forecast, mg/dL")
    for name, people, keep, apart in (
        ("5-minute", [p for p in held_out.people if p.has_fast_sensor], three_inputs, 100),
        ("15-minute", [p for p in held_out.people if not p.has_fast_sensor], three_inputs, 40),
        ("Typed", held_out.people, typed, 10),
    ):
        if people:
            parts = [_plant(held_out, person, keep(person.timeline), apart, rng) for person in people]
            sizes, hits, shifts, false = map(np.concatenate, zip(*parts, strict=True))
            shares = np.array([100 * hits[sizes == size].mean() for size in ERRORS_MGDL])
            row(name, slashed(shares), f"{1000 * false.mean():.1f}", f"{np.median(shifts):.1f}")


def _plant(
    held_out: HeldOut, person: TrainingLog, timeline: Timeline, apart: int, rng: np.random.Generator
) -> tuple[Floats, ...]:
    rows, limits = timeline.rows.copy(), LIMITS["cgm"]
    wrong = np.flatnonzero(rows[:, KIND] == KINDS.index("cgm"))[apart:-1:apart]
    errors = rng.choice(ERRORS_MGDL, len(wrong)) * rng.choice([-1, 1], len(wrong))
    possible = (rows[wrong, VALUE] + errors >= limits.lowest) & (rows[wrong, VALUE] + errors <= limits.highest)
    wrong, errors = wrong[possible], errors[possible]
    rows[wrong, VALUE] += errors
    clean, spoilt = held_out.context(person, timeline), held_out.context(person, Timeline(rows))
    places = np.searchsorted(spoilt.time, rows[wrong, TIME])
    before, after = (forecast_along(held_out.weights[person.fold], s).mgdl[places + 1, 2] for s in (clean, spoilt))
    return (
        np.abs(errors),
        1.0 * anomalies.unlikely(spoilt)[places],
        np.abs(after - before),
        anomalies.unlikely(clean).astype(float),
    )


def print_hidden_meals(held_out: HeldOut) -> None:
    """Every third meal of 30 g or more is taken out of the log, with its boluses."""
    delays, other, days = [], [], 0.0
    for person in held_out.people:
        rows, carbs = person.timeline.rows, person.timeline.series("carbs")
        hidden = carbs.time[carbs.value >= MEAL_AT_LEAST_G][1::3]
        if not len(hidden):
            continue
        near = np.abs(rows[:, TIME, None] - hidden).min(axis=1) <= MEAL_REACH_MIN
        told = np.isin(rows[:, KIND], [KINDS.index("carbs"), KINDS.index("bolus")])
        context = held_out.context(person, Timeline(rows[~(near & told)]))
        noticed = context.time[anomalies.unannounced_meal(context)]
        delays.append(np.append(noticed, np.inf)[np.searchsorted(noticed, hidden)] - hidden)
        starts = noticed[np.diff(noticed, prepend=-np.inf) > SAME_NOTICE_MIN]
        other.append(starts[carbs.total(starts - MEAL_SHOWS_MIN, starts + 30) == 0])
        days += np.ptp(context.time) / DAY_MIN
    if delays:
        delay = np.concatenate(delays)
        in_time = delay[delay <= NOTICED_WITHIN_MIN]
        heading(
            "Hidden meals", "Meals", "Noticed in 90 min, %", "Median delay, min", "Notices a day with no logged meal"
        )
        share, false = 100 * len(in_time) / len(delay), sum(map(len, other)) / days
        row(len(delay), f"{share:.0f}", f"{np.median(in_time):.0f}", f"{false:.2f}")
