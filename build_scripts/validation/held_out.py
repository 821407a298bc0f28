"""Forecasts for each person, by weights that were fitted without them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from build_scripts.fitting.people import TrainingLog, thinned, without
from glucose_core.forecast.context import ForecastContext, contexts_along
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Timeline, day_of
from glucose_core.forecast.knot_forecast import KnotForecast
from glucose_core.forecast.learned.interval_net import forecast_with_intervals
from glucose_core.forecast.learned.model import PopulationForecast, forecast_along
from glucose_core.forecast.result import HORIZONS_MIN
from glucose_core.forecast.ukf.rollout import KNOTS_MIN
from glucose_core.forecast.ukf.ukf_only import ukf_only_forecast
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
class PersonForecasts:
    """One person's forecasts, and the readings that followed at the four horizons."""

    person: TrainingLog
    context: ForecastContext
    knots: KnotForecast
    outcomes: Floats

    @property
    def age_days(self) -> Floats:
        return np.asarray((self.context.time - self.person.timeline.readings.time[0]) / DAY_MIN)

    @property
    def scored(self) -> Bools:
        return self.age_days >= 1


@dataclass(frozen=True)
class HeldOut:
    people: Sequence[TrainingLog]
    weights: Sequence[Weights]  # by fold

    def context(self, person: TrainingLog, timeline: Timeline) -> ForecastContext:
        return contexts_along(self.weights[person.fold].process_model, timeline, int(day_of(timeline.readings.time[0])))

    def forecasts(self, keep: Keep, model: Model = "shipped") -> list[PersonForecasts]:
        made = []
        for person in self.people:
            weights, context = self.weights[person.fold], self.context(person, keep(person.timeline))
            if model == "shipped":
                knots = forecast_along(weights, context)
            elif model == "filter":
                knots = ukf_only_forecast(weights.process_model, context)
            else:
                population = PopulationForecast.of(weights, context)
                knots = forecast_with_intervals(population.terms, population.spread, np.ones(1), context)
            made.append(PersonForecasts(person, context, knots, person.outcomes(context.time[:, None] + HORIZONS_MIN)))
        return made


def by_sensor(made: Sequence[PersonForecasts]) -> tuple[list[PersonForecasts], list[PersonForecasts]]:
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
