"""How well the chance of a low foretells lows, and how often it would speak up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from build_scripts.fitting.people import thinned
from build_scripts.validation.held_out import HeldOut, Keep, heading, row, three_inputs
from glucose_core.analysis.accuracy import low_chances
from glucose_core.analysis.accuracy.low_warnings import SAME_EPISODE_MIN, low_onsets
from glucose_core.forecast import alerts
from glucose_core.forecast.chance.history import LOW_MGDL
from glucose_core.forecast.chance.model import SPANS_MIN, LowChances, chances_along
from glucose_core.forecast.chance.risk import HIGH_FROM, RAISED_FROM, TYPED_RAISED_FROM
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Readings
from glucose_core.forecast.learned.model import forecast_along
from glucose_core.forecast.result import Thresholds
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

MEAL_BOLUS_SHARE = 0.08  # of the TDD
SENSITIVITIES = ("less", "normal", "more")


@dataclass(frozen=True)
class PersonChances:
    """A row for each reading that the forecaster was given. `measured` is the person's whole log."""

    measured: Readings
    time: Floats
    clock: Floats
    mgdl: Floats
    sparse: Bools
    chances: LowChances
    within_30_min: Floats
    curve_goes_low: Bools
    at_meal_bolus: Bools

    @property
    def scored(self) -> Bools:
        return np.asarray((self.mgdl >= LOW_MGDL) & (self.time >= self.measured.time[0] + DAY_MIN))

    def followed(self, span_min: float) -> Floats:
        return low_chances.lows_that_followed(self.measured.time, self.measured.mgdl, self.time, span_min)

    def raised(self, sensitivity: str) -> Bools:
        return self.chances.low_2h >= np.where(self.sparse, TYPED_RAISED_FROM[sensitivity], RAISED_FROM[sensitivity])

    def red(self, sensitivity: str) -> Bools:
        """Everything that the app interrupts for."""
        warned = self.within_30_min >= alerts.LOW_FROM[sensitivity]
        return warned | self.curve_goes_low | (self.chances.low_2h >= HIGH_FROM[sensitivity])


def _chances(held_out: HeldOut, keep: Keep) -> list[PersonChances]:
    made = []
    for person in held_out.people:
        weights, context = held_out.weights[person.fold], held_out.context(person, keep(person.timeline))
        knots, time = forecast_along(weights, context), context.time
        dosed_u = context.timeline.boluses.total(time - 6, time)
        made.append(
            PersonChances(
                measured=person.timeline.readings,
                time=time,
                clock=context.clock,
                mgdl=context.mgdl,
                sparse=context.timeline.readings.sparse_at(time),
                chances=chances_along(weights.chance, context),
                within_30_min=alerts.chances(knots, context.mgdl, Thresholds())[0],
                curve_goes_low=knots.mgdl[:, KNOTS_MIN <= 120].min(axis=1) < LOW_MGDL,
                at_meal_bolus=dosed_u >= MEAL_BOLUS_SHARE * context.therapy.tdd_u,
            )
        )
    return made


def print_chances(held_out: HeldOut) -> None:
    uses = {
        "Every reading": _chances(held_out, lambda log: log),
        "Typed": _chances(held_out, lambda log: thinned(log, 180, 60, 1, None)),
    }
    heading("The chance of a low", "Use", "Span", "Spans", "With a low, %", "AUC", "Reading alone", "Miscalibration")
    for use, made in uses.items():
        for column, name in enumerate(("2 hours", "Night")):
            chance, mgdl, followed = np.hstack([_spans(one, column) for one in made])
            aucs = (f"{low_chances.auc(score, followed):.3f}" for score in (chance, -mgdl))
            off = f"{low_chances.miscalibration(chance, followed):.3f}"
            row(use, name, len(chance), f"{100 * followed.mean():.0f}", *aucs, off)

    heading("Notices", "Use", "Level", "Sensitivity", "A day", "Lows preceded, %", "Followed by a low, %")
    for use, made in uses.items():
        for level, rule in (("Raised", PersonChances.raised), ("Red", PersonChances.red)):
            for sensitivity in SENSITIVITIES:
                row(use, level, sensitivity, *_notices(made, [rule(one, sensitivity) for one in made]))

    made = _chances(held_out, three_inputs)
    red, followed = np.hstack(
        [np.array([m.red("normal"), m.followed(120)])[:, m.at_meal_bolus & m.scored] for m in made]
    )
    if red.any():
        print(
            f"\nWith no carbs entered, {100 * red.mean():.1f} % of {len(red)} readings at a meal bolus are red, "
            f"and {100 * np.nanmean(followed[red > 0]):.0f} % of those are followed by a low."
        )


def _spans(made: PersonChances, column: int) -> Floats:
    """The chance, the reading and whether a low followed: each half hour for 2 hours, and at bedtime for 7."""
    rows = low_chances.half_hourly(made.time)
    rows = rows[made.scored[rows]]
    if column:
        rows = rows[low_chances.bedtimes(made.clock[rows])]
    table = np.array([made.chances[column], made.mgdl, made.followed(SPANS_MIN[column])])[:, rows]
    return table[:, np.isfinite(table[-1])]


def _notices(made: Sequence[PersonChances], flagged: Sequence[Bools]) -> tuple[str, str, str]:
    """Flagged readings within half an hour of each other are one notice. Days are those that have readings."""
    days, preceded, followed = 0.0, [], []
    for one, flags in zip(made, flagged, strict=True):
        measured, rows = one.measured, np.flatnonzero(flags & one.scored)
        time, later = one.time[rows], measured.time[measured.time >= measured.time[0] + DAY_MIN]
        days += np.minimum(np.diff(later), 180).sum() / DAY_MIN
        onsets = low_onsets(measured.time, measured.mgdl)
        onsets = onsets[onsets > measured.time[0] + DAY_MIN]
        preceded += (np.searchsorted(time, onsets) > np.searchsorted(time, onsets - 120)).tolist()
        followed += one.followed(120)[rows[np.diff(time, prepend=-np.inf) > SAME_EPISODE_MIN]].tolist()
    return f"{len(followed) / days:.2f}", f"{100 * np.mean(preceded):.0f}", f"{100 * np.nanmean(followed):.0f}"
