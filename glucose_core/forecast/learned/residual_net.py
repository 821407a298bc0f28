"""The learned forecast: the filter's course, a correction, and what entered insulin and food do to it.

    forecast = after_insulin(course + correction + food, covered + basal + uncovered insulin)

The network chooses the correction freely, but from columns that do not hold entered insulin or food. Of
those it chooses only the strength, between bounds that are both above zero. So whatever it has learned,
more insulin lowers the forecast and more food raises it (safety rule 3).

The correction holds what people usually do next: a habitual meal, or the treatment of a low. That part is taken
to be whatever lies above the momentum of glucose. The do-nothing course leaves it out, and so does the forecast
just after an explicit "no food" or "no insulin".
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.therapy import AGES_MIN
from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.learned.features import Features
from glucose_core.forecast.learned.network import Network, sigmoid, softplus
from glucose_core.forecast.ukf.process_model import (
    DECLARED_CARBS_MGDL_PER_TDD,
    SENSITIVITY,
    UNCOVERED_MGDL_PER_TDD,
    after_insulin,
)
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

# Roughly how far glucose moves by each knot. The networks' outputs are in these units.
TYPICAL_CHANGE_MGDL = np.array([6, 14, 24, 32, 38, 46, 52, 54], dtype=np.float32)
MEAL_AGES = len(AGES_MIN) - 1
MEAL_SATURATES = 0.06  # as a share of the TDD: about 27 g
# The network's outputs for each knot: the correction, three strengths, and the answer to a meal of each age.
CORRECTION, COVERED, BASAL, CARBS, MEALS = 0, 1, 2, 3, slice(4, 4 + MEAL_AGES)
OUTPUTS = 4 + MEAL_AGES

# In mg/dL for a whole day's insulin. Covered insulin stays under uncovered, or more carbs could lower the forecast.
COVERED_LIMITS_MGDL = (300.0, 1000.0)
BASAL_LIMITS_MGDL = (1100.0, 1600.0)
# A closed loop soon takes back each change of rate, so its rates count for less. It is known by its changes a day.
CLOSED_LOOP_BASAL_SHARE = ((10, 20), (1.0, 0.4))
CARBS_AT_LEAST_MGDL_PER_G = 0.6
CARBS_UNIT_MGDL = 200.0
SENSITIVITY_LIMITS = (0.8, 1.3)
# What the person does next takes time to show. Before that, the network knows the course better than momentum does.
HABIT_SHOWS = np.interp(KNOTS_MIN, [0, 30], [0, 1])


@dataclass(frozen=True)
class EnteredEffects:
    """What was entered, by moment and knot, on the scales of `Effects`."""

    least_food_mgdl: Floats
    carbs: Floats
    meals: Floats  # by moment and age, from 0 to 1
    doses: Floats  # the same for boluses whose food is known
    covered: Floats
    basal: Floats
    uncovered_insulin_mgdl: Floats
    declared_mgdl: Floats  # the least rise, with declared carbs at face value
    latest_meal_mgdl: Floats  # the same if the latest meal were declared too
    explicit: Floats  # by moment, from 0 to 1: how far the latest entry rules out other food
    no_meal: Floats  # and how far it is itself too small to be the habitual meal

    @staticmethod
    def of(context: ForecastContext) -> "EnteredEffects":
        effects, therapy = context.effects, context.therapy
        sensitivity = np.clip(np.exp(context.state.mean[:, SENSITIVITY]), *SENSITIVITY_LIMITS)
        explicit, no_meal, latest_meal = therapy.latest_word(context.offsets_min)
        rate_changes = context.profile.rate_changes_per_day[context.profile_rows]
        least_mgdl = CARBS_AT_LEAST_MGDL_PER_G * therapy.grams_per_tdd[:, None]

        def at_face_value(carbs: Floats) -> Floats:
            return DECLARED_CARBS_MGDL_PER_TDD * carbs + least_mgdl * np.maximum(effects.carbs - carbs, 0)

        return EnteredEffects(
            least_food_mgdl=least_mgdl * effects.carbs,
            carbs=effects.carbs,
            meals=np.tanh(therapy.meals_by_age() / MEAL_SATURATES),
            doses=np.tanh(therapy.known_boluses_by_age() / MEAL_SATURATES),
            covered=effects.covered,
            basal=effects.basal * np.interp(rate_changes, *CLOSED_LOOP_BASAL_SHARE)[:, None],
            uncovered_insulin_mgdl=UNCOVERED_MGDL_PER_TDD * sensitivity[:, None] * effects.uncovered_insulin,
            declared_mgdl=at_face_value(effects.declared_carbs),
            latest_meal_mgdl=at_face_value(effects.declared_carbs + latest_meal),
            explicit=explicit[:, None],
            no_meal=no_meal[:, None],
        )


@dataclass(frozen=True)
class ForecastTerms:
    """A forecast in its parts, so that personal learning can still adjust the base and the answers to meals."""

    inputs: EnteredEffects
    base_mgdl: Floats
    momentum_mgdl: Floats
    carbs_mgdl: Floats
    meals_mgdl: Floats  # by moment, age and knot
    covered_mgdl: Floats
    basal_mgdl: Floats
    standardised_features: Floats
    personal_columns: int  # how many of them personal learning may use
    hidden: Floats

    @cached_property
    def without_uncovered_mgdl(self) -> Floats:
        return after_insulin(self._fed_mgdl, self._fall_mgdl)

    def mgdl(self, further_fall_mgdl: Floats | float = 0.0) -> Floats:
        return after_insulin(self._fed_mgdl, self._fall_mgdl + self.inputs.uncovered_insulin_mgdl + further_fall_mgdl)

    @cached_property
    def habit_mgdl(self) -> Floats:
        """The rise that comes from food which nobody has entered."""
        return np.asarray(HABIT_SHOWS * np.maximum(self.base_mgdl - self.momentum_mgdl, 0))

    def doing_nothing(self) -> "ForecastTerms":
        inputs = self.inputs
        return replace(
            self, inputs=replace(inputs, explicit=np.ones(1), no_meal=np.ones(1), latest_meal_mgdl=inputs.declared_mgdl)
        )

    def adjusted(self, base_mgdl: Floats, meals_mgdl: Floats) -> "ForecastTerms":
        return replace(self, base_mgdl=self.base_mgdl + base_mgdl, meals_mgdl=self.meals_mgdl + meals_mgdl)

    @cached_property
    def _fed_mgdl(self) -> Floats:
        inputs = self.inputs
        # Where a meal of some age is followed by a rise, the food gets the credit; where by a fall, the insulin.
        rise = inputs.meals[:, None].astype(np.float32) @ np.maximum(self.meals_mgdl, 0)
        fall = inputs.doses[:, None].astype(np.float32) @ np.minimum(self.meals_mgdl, 0)
        learned = inputs.least_food_mgdl + self.carbs_mgdl * inputs.carbs + rise[:, 0]
        # A meal with its bolus never ends above the same meal with "no insulin".
        ceiling = np.maximum(
            learned - inputs.no_meal * self.habit_mgdl, inputs.latest_meal_mgdl - inputs.explicit * self.habit_mgdl
        )
        return np.asarray(self.base_mgdl + np.minimum(np.maximum(learned, inputs.declared_mgdl), ceiling) + fall[:, 0])

    @cached_property
    def _fall_mgdl(self) -> Floats:
        return self.covered_mgdl * self.inputs.covered + self.basal_mgdl * self.inputs.basal


def forecast_terms(network: Network, features: Features, inputs: EnteredEffects) -> ForecastTerms:
    standardised_features = network.standardised(features.table())
    hidden, flat = network.run(standardised_features)
    outputs = flat.reshape(len(flat), OUTPUTS, len(KNOTS_MIN))
    return ForecastTerms(
        inputs=inputs,
        base_mgdl=features.course_mgdl + outputs[:, CORRECTION] * TYPICAL_CHANGE_MGDL,
        momentum_mgdl=features.momentum_mgdl,
        carbs_mgdl=CARBS_UNIT_MGDL * softplus(outputs[:, CARBS] - 1),
        meals_mgdl=outputs[:, MEALS] * TYPICAL_CHANGE_MGDL,
        covered_mgdl=_between(outputs[:, COVERED] - 1, *COVERED_LIMITS_MGDL),
        basal_mgdl=_between(outputs[:, BASAL], *BASAL_LIMITS_MGDL),
        standardised_features=standardised_features,
        personal_columns=features.personal_columns,
        hidden=hidden,
    )


def _between(output: Floats, least: float, most: float) -> Floats:
    return least + (most - least) * sigmoid(output)
