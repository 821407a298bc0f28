"""The shipped forecast: the filter, the two networks, and what this person's own past adds."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.context import Situation
from glucose_core.forecast.inputs.timeline import Floats, Ints, day_of
from glucose_core.forecast.knot_forecast import Outlook, within_bounds
from glucose_core.forecast.learned.calibration import learn_widening
from glucose_core.forecast.learned.features import features
from glucose_core.forecast.learned.interval_net import judge_spread, learned_outlook
from glucose_core.forecast.learned.personal_ridge import Lessons, learn_lessons
from glucose_core.forecast.learned.residual_net import Draft, Inputs, draft
from glucose_core.forecast.ukf.rollout import KNOTS_MIN
from glucose_core.forecast.weights import Weights

# From a reading under the first of these, a learned rise is the food that people take; over the second, it is not.
TREATED_MGDL = (80.0, 100.0)
UNDER_WAY_MIN = 15  # a rise by then had begun already


@dataclass(frozen=True)
class Experience:
    """What the earlier forecasts for one person taught, for each of `lessons.days`."""

    lessons: Lessons
    widening: Floats


@dataclass(frozen=True)
class General:
    """What the networks say of some situations, as they would for anyone."""

    situation: Situation
    draft: Draft
    spread: Floats

    @staticmethod
    def of(weights: Weights, situation: Situation) -> "General":
        made = draft(weights.correction, features(weights.physiology, situation), Inputs.of(situation))
        return General(situation, made, judge_spread(weights.spread, made, situation))

    def experience(self, days: Ints) -> Experience:
        """For each of `days`, from the moments here that were over before it began."""
        widening = learn_widening(days, self.draft, self.spread, self.situation)
        return Experience(learn_lessons(days, self.draft, self.situation), widening)

    def outlook(self, experience: Experience) -> Outlook:
        """`experience` must have every day of the situations."""
        widening = experience.widening[np.searchsorted(experience.lessons.days, day_of(self.situation.time))]
        personal = experience.lessons.applied(self.draft, self.situation)
        return learned_outlook(personal, self.spread, widening, self.situation)


def course_without_food(weights: Weights, situation: Situation, experience: Experience) -> Floats:
    """For a situation with "no food" at its boluses. It does not count on a low being treated either."""
    general = draft(weights.correction, features(weights.physiology, situation), Inputs.of(situation))
    personal, reading = experience.lessons.applied(general, situation), situation.mgdl[:, None]
    course = personal.without_bare_mgdl
    level = np.maximum(reading, course[:, KNOTS_MIN == UNDER_WAY_MIN])
    treatment = np.maximum(course - level, 0) * np.interp(reading, TREATED_MGDL, [1, 0])
    return within_bounds(personal.adjusted(-treatment, np.zeros(1, np.float32)).mgdl(), situation.mgdl)


def outlook_along(weights: Weights, situation: Situation) -> Outlook:
    """The outlook at each moment of a stretch of log, which learns from itself as it goes."""
    general = General.of(weights, situation)
    return general.outlook(general.experience(np.unique(day_of(situation.time))))
