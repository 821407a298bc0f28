"""The shipped forecast: the filter, the two networks, and what this person's own past adds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.timeline import Floats, Ints, day_of
from glucose_core.forecast.knot_forecast import KnotForecast
from glucose_core.forecast.learned.calibration import fit_interval_scale
from glucose_core.forecast.learned.features import features
from glucose_core.forecast.learned.interval_net import forecast_with_intervals, interval_outputs
from glucose_core.forecast.learned.network import Network
from glucose_core.forecast.learned.personal_ridge import RidgeFit, fit_ridge
from glucose_core.forecast.learned.residual_net import EnteredEffects, ForecastTerms, forecast_terms
from glucose_core.forecast.learned.training_set import TrainingSet
from glucose_core.forecast.weights import Weights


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
    interval_net: Network

    @staticmethod
    def of(weights: Weights, context: ForecastContext) -> "PopulationForecast":
        made = forecast_terms(weights.correction, features(weights.process_model, context), EnteredEffects.of(context))
        return PopulationForecast(context, made, weights.spread)

    @cached_property
    def spread(self) -> Floats:
        return interval_outputs(self.interval_net, self.terms, self.context.mgdl)

    def personalisation(self, days: Ints) -> Personalisation:
        """For each of `days`, from the moments here that were over before it began."""
        training = TrainingSet.of(self.context)
        interval_scale = fit_interval_scale(days, self.terms, self.interval_net, training)
        return Personalisation(fit_ridge(days, self.terms, training), interval_scale)

    def personalised(self, personalisation: Personalisation, *, doing_nothing: bool = False) -> KnotForecast:
        """`personalisation` must have every day of the contexts.

        `doing_nothing` leaves out all food and boluses beyond the entered, and keeps the usual band's width. The
        context must then have no meal that is only assumed.
        """
        interval_scale = personalisation.interval_scale[
            np.searchsorted(personalisation.ridge.days, day_of(self.context.time))
        ]
        personal = personalisation.ridge.applied(self.terms, self.context.time)
        return forecast_with_intervals(
            personal.doing_nothing() if doing_nothing else personal, self.spread, interval_scale, self.context
        )


def forecast_along(weights: Weights, context: ForecastContext) -> KnotForecast:
    """The forecast at each moment of a stretch of log, which learns from itself as it goes."""
    population = PopulationForecast.of(weights, context)
    return population.personalised(population.personalisation(np.unique(day_of(context.time))))
