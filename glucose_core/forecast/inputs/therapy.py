"""Insulin and food on one scale: shares of the person's total daily dose (TDD).

On that scale people are much alike, which is what the clinical "1500" and "450" rules say.
"""

from typing import NamedTuple

import numpy as np

from glucose_core.forecast.inputs.action_curves import FOOD_CURVES, MEAL, RAPID_CURVES
from glucose_core.forecast.inputs.basal import Injections, Pump
from glucose_core.forecast.inputs.bolus import Boluses
from glucose_core.forecast.inputs.carbs import active_meals
from glucose_core.forecast.inputs.profile import PRIOR_GRAMS, PersonalProfile
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, Timeline

TDD_WINDOW_MIN = 7 * DAY_MIN
TDD_LAG_MIN = 360  # a bolus counts towards the daily total only when it is over, or it would weaken itself
TDD_LIMITS_U = (8.0, 400.0)
PRIOR_BOLUS_U_PER_DAY, PRIOR_DAYS = 20.0, 0.3
PRIOR_GRAMS_PER_TDD = 450.0
# Carb ratios vary by the hour and counts are rough, so a bolus is in excess of its meal only beyond the
# person's own scatter of units per gram.
LEEWAY_SDS, LEEWAY_LIMITS = 2.5, (1.2, 6.0)
LARGEST_MEAL = 0.4  # no meal is assumed to need more than this share of a day's insulin
# By its age, how far the latest entry about food speaks for what the person will eat: "no food" or "no insulin",
# and a meal with its bolus.
EXPLICIT_FADES_MIN, MEAL_FADES_MIN = (45, 120), (20, 30)
SNACK_TO_MEAL_G = (15, 30)

AGES_MIN = np.array([0, 8, 20, 35, 55, 80, 115, 160, 220, 300, 370.0])
_AGE_SHARES = np.array([np.interp(np.arange(371), AGES_MIN, hat) for hat in np.eye(len(AGES_MIN))[:-1]]).T.copy()
_BASAL_RATE_SPAN_MIN = np.array([-10.0, 0.0])


class Effects(NamedTuple):
    """What acts within some spans of time, as shares of the total daily dose (TDD)."""

    assumed: Floats  # boluses with food not known
    assumed_meal: Floats  # the meals that those are taken to mark
    covered: Floats
    uncovered_insulin: Floats
    maybe_uncovered: Floats  # the part of the covered that may be uncovered
    basal: Floats  # above the usual
    carbs: Floats
    uncovered_carbs: Floats  # the part of those carbs that their boluses are far too small for
    declared_carbs: Floats  # those with "no insulin", at face value


def by_age(age_min: Floats) -> Floats:
    """Each age shared out between the nearest two of `AGES_MIN`. What is still to come counts nowhere."""
    return _AGE_SHARES[np.rint(np.where(age_min < 0, 370, np.minimum(age_min, 370))).astype(np.intp)]


class Therapy:
    """Everything that is known of insulin and food at each of some moments, which are in order.

    `rows` are the rows of `profile` that hold for those moments.
    """

    def __init__(self, now: Floats, timeline: Timeline, profile: PersonalProfile, rows: Ints) -> None:
        self.now = now
        self._timeline = timeline
        boluses, self._pump, self._injections = Boluses(timeline), Pump(timeline), Injections(timeline)
        pumping = self._pump.running(now)
        # After a move from pens to a pump, or back, only the new basal insulin is usual.
        moved_to_pump = pumping & ~self._pump.running(self._injections.latest(now))
        self._usual_pump = self._pump.usual_u_per_min(now)
        self._usual_injected = self._injections.usual_u_per_min(now) * ~moved_to_pump
        # A first injection beside a pump does not yet count, or it would weaken all the insulin before it.
        injected = self._usual_injected * (self._injections.established(now) | (self._usual_pump == 0))
        basal_u = DAY_MIN * (self._usual_pump * (pumping | (injected == 0)) + injected)
        self.tdd_u, self.tdd_prior_share = _tdd_u(now, boluses, basal_u)

        prior_units = PRIOR_GRAMS * self.tdd_u / PRIOR_GRAMS_PER_TDD
        units_per_gram = (profile.carb_units[rows] + prior_units) / (profile.carb_grams[rows] + PRIOR_GRAMS)
        leeway = np.clip(np.exp(LEEWAY_SDS * profile.log_ratio_sd[rows]), *LEEWAY_LIMITS)
        self.boluses = boluses.active(now, leeway * units_per_gram, LARGEST_MEAL * self.tdd_u)
        self.grams_per_tdd = self.tdd_u / units_per_gram
        most_grams_per_unit = 2 * leeway / units_per_gram  # too little insulin is less surely a fact than too much
        self._meals = active_meals(
            now, timeline, self.grams_per_tdd, most_grams_per_unit, profile.unbolused_share[rows]
        )

    def ahead(self, offsets: Floats) -> Effects:
        """The effects from `now + offsets[0]` to `now +` each later offset."""
        return self._effects(np.broadcast_to(offsets, (len(self.now), len(offsets))), self._basal_u(offsets))

    def behind(self, minutes: Floats) -> Effects:
        """The effects within the last `minutes` before each moment."""
        basal = self._basal_u(_BASAL_RATE_SPAN_MIN) * minutes[:, None] / np.ptp(_BASAL_RATE_SPAN_MIN)
        return self._effects(np.column_stack([-minutes, np.zeros(len(minutes))]), basal)

    def meals_begun(self, minutes: Floats) -> Floats:
        """The size of the meals, entered or assumed, that began within the last `minutes`."""
        boluses, meals = self.boluses, self._meals
        new_bolus = (boluses.age_min >= 0) & (boluses.age_min < minutes[boluses.pairs.moment] - 1e-6)
        new_meal = meals.age_min < minutes[meals.pairs.moment] - 1e-6
        assumed = boluses.pairs.add_up((boluses.assumed * new_bolus)[:, None])[:, 0] / self.tdd_u
        return assumed + meals.pairs.add_up((meals.size * new_meal)[:, None])[:, 0]

    def latest_word(self, offsets: Floats) -> tuple[Floats, Floats, Floats]:
        """What the latest entry about food says. Carbs alone, or a bolus alone, say nothing.

        The first two results, from 0 to 1, are how far it rules out other food, and how far it rules out a meal
        altogether. The third is its carbs' effect at face value, if they came with a bolus.
        """
        carbs, entered, meals = self._timeline.series("carbs"), self._timeline.series("bolus"), self._meals
        words = np.union1d(carbs.time, entered.time[entered.value == 0])
        time = np.append(-np.inf, words)[np.searchsorted(words, self.now, "right")]
        age, ate = self.now - time, np.isin(time, carbs.time[carbs.value > 0])
        if not (age < EXPLICIT_FADES_MIN[1]).any():
            return np.zeros(len(age)), np.zeros(len(age)), np.zeros((len(age), len(offsets) - 1))
        dosed = ate & np.isin(time, self._timeline.boluses.time)
        explicit = ~dosed & (~ate | np.isin(time, entered.time))
        weight = explicit * np.interp(age, EXPLICIT_FADES_MIN, [1, 0]) + dosed * np.interp(age, MEAL_FADES_MIN, [1, 0])
        boluses = self.boluses
        weight[boluses.pairs.moment[(boluses.assumed > 0) & (boluses.age_min < age[boluses.pairs.moment])]] = 0
        latest = (meals.age_min == age[meals.pairs.moment]) & dosed[meals.pairs.moment]
        grams = carbs.total(time - 1e-6, time)
        return (
            weight,
            weight * np.interp(grams, SNACK_TO_MEAL_G, [1, 0]),
            meals.at_face_value(latest, offsets),
        )

    def meals_by_age(self) -> Floats:
        return self._meals.pairs.add_up(by_age(self._meals.age_min) * self._meals.size[:, None])

    def known_boluses_by_age(self) -> Floats:
        boluses = self.boluses
        units = (boluses.covered + boluses.uncovered_insulin)[:, None]
        return boluses.pairs.add_up(by_age(boluses.age_min) * units) / self.tdd_u[:, None]

    def _basal_u(self, offsets: Floats) -> Floats:
        pumped = self._pump.extra_acted_u(self.now, offsets, self._usual_pump)
        return _since_first(pumped + self._injections.extra_acted_u(self.now, offsets, self._usual_injected))

    def _effects(self, offsets: Floats, basal_u: Floats) -> Effects:
        boluses, tdd = self.boluses, self.tdd_u[:, None]
        ages = boluses.age_min[:, None] + offsets[boluses.pairs.moment]
        insulin = _since_first(RAPID_CURVES.acted(boluses.insulin[:, None], ages))
        assumed, assumed_meal, covered, uncovered_insulin, maybe_uncovered = (
            boluses.pairs.add_up(units[:, None] * share) / tdd if units.any() else np.zeros_like(basal_u)
            for units, share in (
                (boluses.assumed, insulin),
                (boluses.assumed, _since_first(FOOD_CURVES.acted(MEAL, ages))),
                (boluses.covered, insulin),
                (boluses.uncovered_insulin, insulin),
                (boluses.maybe_uncovered, insulin),
            )
        )
        meals = self._meals
        absorbed = _since_first(FOOD_CURVES.acted(MEAL, meals.age_min[:, None] + offsets[meals.pairs.moment]))
        carbs, uncovered_carbs = (
            meals.pairs.add_up(size[:, None] * absorbed) if size.any() else np.zeros_like(basal_u)
            for size in (meals.size, meals.uncovered_carbs)
        )
        declared = meals.at_face_value(meals.declared, offsets[meals.pairs.moment])
        return Effects(
            assumed,
            assumed_meal,
            covered,
            uncovered_insulin,
            maybe_uncovered,
            basal_u / tdd,
            carbs,
            uncovered_carbs,
            declared,
        )


def _tdd_u(now: Floats, boluses: Boluses, basal_u: Floats) -> tuple[Floats, Floats]:
    """The total daily dose, and the share of it, from 0 to 1, that still comes from the prior.

    Basal and bolus are each about half of a day's insulin, so either stands in for the other.
    """
    units, days = boluses.logged(now - TDD_LAG_MIN - TDD_WINDOW_MIN, now - TDD_LAG_MIN)
    has_basal = basal_u > 1
    bolus_u = (units + PRIOR_DAYS * np.where(has_basal, basal_u, PRIOR_BOLUS_U_PER_DAY)) / (days + PRIOR_DAYS)
    tdd_prior_share = PRIOR_DAYS / (days + PRIOR_DAYS) * np.where(has_basal, 0.3, 1)
    return np.clip(bolus_u + np.where(has_basal, basal_u, bolus_u), *TDD_LIMITS_U), tdd_prior_share


def _since_first(acted: Floats) -> Floats:
    return acted[:, 1:] - acted[:, :1]
