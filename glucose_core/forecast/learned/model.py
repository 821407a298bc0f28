"""The shipped forecast: the filter, the two networks, and what this person's own past adds."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.timeline import Floats, Ints, day_of
from glucose_core.forecast.knot_forecast import KnotForecast, within_bounds
from glucose_core.forecast.learned.calibration import fit_interval_scale
from glucose_core.forecast.learned.features import features
from glucose_core.forecast.learned.interval_net import forecast_with_intervals, interval_outputs
from glucose_core.forecast.learned.personal_ridge import RidgeFit, fit_ridge
from glucose_core.forecast.learned.residual_net import EnteredEffects, ForecastTerms, forecast_terms
from glucose_core.forecast.ukf.rollout import KNOTS_MIN
from glucose_core.forecast.weights import Weights

# From a reading under the first of these, a learned rise is the food that people take; over the second, it is not.
TREATED_MGDL = (80.0, 100.0)
UNDER_WAY_MIN = 15  # a rise by then had begun already


@dataclass(frozen=True)
class Personalisation:
    """What is fitted to one person's earlier residuals, for each of `ridge.days`."""

    ridge: RidgeFit
    interval_scale: Floats


@dataclass(frozen=True)
class PopulationForecast:
    """The networks' outputs for some contexts, before anything is fitted to the person."""

    context: ForecastContext
    terms: ForecastTerms
    spread: Floats

    @staticmethod
    def of(weights: Weights, context: ForecastContext) -> "PopulationForecast":
        made = forecast_terms(weights.correction, features(weights.process_model, context), EnteredEffects.of(context))
        return PopulationForecast(context, made, interval_outputs(weights.spread, made, context))

    def personalisation(self, days: Ints) -> Personalisation:
        """For each of `days`, from the moments here that were over before it began."""
        interval_scale = fit_interval_scale(days, self.terms, self.spread, self.context)
        return Personalisation(fit_ridge(days, self.terms, self.context), interval_scale)

    def personalised(self, personalisation: Personalisation) -> KnotForecast:
        """`personalisation` must have every day of the contexts."""
        interval_scale = personalisation.interval_scale[
            np.searchsorted(personalisation.ridge.days, day_of(self.context.time))
        ]
        personal = personalisation.ridge.applied(self.terms, self.context)
        return forecast_with_intervals(personal, self.spread, interval_scale, self.context)


def course_without_food(weights: Weights, context: ForecastContext, personalisation: Personalisation) -> Floats:
    """For a context with "no food" at its boluses. It does not count on a low being treated either."""
    population = forecast_terms(
        weights.correction, features(weights.process_model, context), EnteredEffects.of(context)
    )
    personal, reading = personalisation.ridge.applied(population, context), context.mgdl[:, None]
    course = personal.without_uncovered_mgdl
    level = np.maximum(reading, course[:, KNOTS_MIN == UNDER_WAY_MIN])
    treatment = np.maximum(course - level, 0) * np.interp(reading, TREATED_MGDL, [1, 0])
    return within_bounds(personal.adjusted(-treatment, np.zeros(1, np.float32)).mgdl(), context.mgdl)


def forecast_along(weights: Weights, context: ForecastContext) -> KnotForecast:
    """The forecast at each moment of a stretch of log, which learns from itself as it goes."""
    population = PopulationForecast.of(weights, context)
    return population.personalised(population.personalisation(np.unique(day_of(context.time))))
