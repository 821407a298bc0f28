"""Forecasts for each person, by weights that were fitted without them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from build_scripts.fitting.people import Person, thinned, without
from glucose_core.forecast.context import Situation, situations
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Timeline, day_of
from glucose_core.forecast.knot_forecast import Outlook
from glucose_core.forecast.learned.interval_net import learned_outlook
from glucose_core.forecast.learned.model import General, outlook_along
from glucose_core.forecast.result import HORIZONS_MIN
from glucose_core.forecast.ukf.rollout import KNOTS_MIN
from glucose_core.forecast.ukf.ukf_only import plain_outlook
from glucose_core.forecast.weights import Weights

HORIZONS = np.isin(KNOTS_MIN, HORIZONS_MIN)
Keep = Callable[[Timeline], Timeline]
Model = Literal["shipped", "impersonal", "filter"]


def three_inputs(timeline: Timeline) -> Timeline:
    return without(timeline, "carbs", "steps", "heart_rate")


def typed(timeline: Timeline, arrows: float = 1.0) -> Timeline:
    """A reading at each bolus, an hour apart at least, and otherwise every three hours."""
    return thinned(three_inputs(timeline), 180, 60, arrows, None)


@dataclass(frozen=True)
class Made:
    """One person's forecasts, and the readings that followed at the four horizons."""

    person: Person
    situation: Situation
    outlook: Outlook
    outcomes: Floats

    @property
    def age_days(self) -> Floats:
        return np.asarray((self.situation.time - self.person.timeline.readings.time[0]) / DAY_MIN)

    @property
    def scored(self) -> Bools:
        return self.age_days >= 1


@dataclass(frozen=True)
class HeldOut:
    people: Sequence[Person]
    weights: Sequence[Weights]  # by fold

    def situation(self, person: Person, timeline: Timeline) -> Situation:
        return situations(self.weights[person.fold].physiology, timeline, int(day_of(timeline.readings.time[0])))

    def forecasts(self, keep: Keep, model: Model = "shipped") -> list[Made]:
        made = []
        for person in self.people:
            weights, situation = self.weights[person.fold], self.situation(person, keep(person.timeline))
            if model == "shipped":
                outlook = outlook_along(weights, situation)
            elif model == "filter":
                outlook = plain_outlook(weights.physiology, situation)
            else:
                general = General.of(weights, situation)
                outlook = learned_outlook(general.draft, general.spread, np.ones(1), situation)
            made.append(Made(person, situation, outlook, person.outcomes(situation.time[:, None] + HORIZONS_MIN)))
        return made


def by_sensor(made: Sequence[Made]) -> tuple[list[Made], list[Made]]:
    """Those with 5-minute sensors, and those with 15-minute ones."""
    return [m for m in made if m.person.has_fast_sensor], [m for m in made if not m.person.has_fast_sensor]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def heading(title: str, *cells: str) -> None:
    print(f"\n## {title}\n")
    row(*cells)
    row(*["---"] * len(cells))


def slashed(values: Floats) -> str:
    return " / ".join(f"{value:.1f}" for value in values)
