"""What the networks are shown of a context.

Nothing here changes with a new basal rate, long-acting dose, carbs entry, or bolus whose food is known.
Whatever is learned from these columns therefore cannot turn the direction of those round.
"""

from typing import NamedTuple

import numpy as np

from glucose_core.forecast.context import ForecastContext
from glucose_core.forecast.inputs.profile import at_clock
from glucose_core.forecast.inputs.therapy import by_age
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, running_total
from glucose_core.forecast.learned.momentum import momentum_course
from glucose_core.forecast.ukf.process_model import DRIFT, GLUCOSE, GUT1, GUT2, TREND, ProcessModel
from glucose_core.forecast.ukf.rollout import KNOTS_MIN, roll_out_mean

LAGS_MIN = np.array([0.0, 5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 90, 120, 150, 180, 240, 330])
CLOCK_OFFSETS_MIN = np.array([0.0, -120, -60, -30, 30, 60, 90, 130])
LONG_AGO_MIN = 400.0
SMOOTHNESS_OVER_MIN = 600.0


class Features(NamedTuple):
    course_mgdl: Floats  # the filter's forecast, without the further effect of what is named above
    momentum_mgdl: Floats
    groups: dict[str, Floats]

    @property
    def personal_columns(self) -> int:
        """The last two groups hardly vary within a person, so personal learning leaves them out."""
        return sum(group.shape[1] for group in list(self.groups.values())[:-2])

    def table(self) -> Floats:
        return np.hstack(list(self.groups.values()), dtype=np.float32)


def features(process_model: ProcessModel, context: ForecastContext) -> Features:
    nothing = np.zeros_like(context.effects.uncovered_insulin)
    blind = context.effects._replace(
        covered=nothing, uncovered_insulin=nothing, basal=nothing, carbs=nothing, declared_carbs=nothing
    )
    course = roll_out_mean(process_model, context.state.mean, context.usual_mgdl, blind)
    groups = {
        "filter": _filter(context, course),
        "past": _past(context),
        "sensor": _sensor(context),
        "boluses": _boluses(context),
        "clock": _clock(context.clock),
        "usual": _usual(context),
        "sampling": [*_sampling(context), *_arrow(context)],
        "person": _person(context),
    }
    return Features(
        course, momentum_course(context), {name: np.column_stack(columns) for name, columns in groups.items()}
    )


def _filter(context: ForecastContext, course: Floats) -> list[Floats]:
    mgdl, (mean, covariance) = context.mgdl, context.state
    return [
        mgdl,
        np.log(mgdl),
        np.maximum(85 - mgdl, 0),
        np.maximum(mgdl - 200, 0),
        mgdl - context.usual_mgdl,
        mean[:, GLUCOSE] - mgdl,
        mean[:, [TREND, GUT1, GUT2, DRIFT]],
        np.log(covariance[:, TREND, TREND]),
        course[:, np.isin(KNOTS_MIN, (5, 30, 60, 120))] - mgdl[:, None],
    ]


def _past(context: ForecastContext) -> list[Floats]:
    """The shape of the last hours."""
    past, readings = context.past, context.timeline.readings
    back = np.maximum(past.time[past.newest] - LAGS_MIN[:, None], past.time[past.oldest])
    above_now = np.interp(back, past.time, past.mgdl) - past.mgdl[past.newest]
    hour, hours = above_now[LAGS_MIN <= 60], above_now[LAGS_MIN <= 180]

    end = np.searchsorted(readings.time, context.time, "right")
    start = np.searchsorted(readings.time, context.time - np.array([[LONG_AGO_MIN], [DAY_MIN], [3 * DAY_MIN]]))
    totals, counts = running_total(readings.mgdl), end - start
    return [
        (-np.diff(above_now, axis=0) / np.diff(LAGS_MIN)[:, None]).T,
        hour.min(axis=0),
        hours.min(axis=0),
        hours.max(axis=0),
        np.maximum(85 - context.mgdl - above_now[LAGS_MIN <= 90].min(axis=0), 0),
        ((totals[end] - totals[start] - counts * context.usual_mgdl) / (counts + 3)).T,
    ]


def _sensor(context: ForecastContext) -> list[Floats]:
    """The last changes and innovations, and how smooth this sensor has been: they differ much."""
    past = context.past
    newest, before = past.newest, past.previous
    change = np.clip(np.diff(past.mgdl, prepend=0), -25, 25)
    innovation = np.clip(past.innovation_mgdl, -20, 20)
    spans = np.array([[30.0], [120], [SMOOTHNESS_OVER_MIN]])
    # The first two readings of a run are left out, because their neighbours belong to another run.
    first = np.clip(np.searchsorted(past.time, past.time[newest] - spans + 0.01), past.oldest + 2, newest + 1)

    def recent(values: Floats) -> Floats:
        totals = running_total(values)
        return np.asarray(totals[newest + 1] - totals[first])

    power = recent(innovation**2)[-1] + 200
    autocorrelation, autocorrelation_2 = (recent(innovation * np.roll(innovation, lag))[-1] / power for lag in (1, 2))
    return [
        recent(change * np.roll(change, 1))[-1] / (recent(change**2)[-1] + 100),
        autocorrelation,
        innovation[newest],
        autocorrelation * innovation[newest],
        autocorrelation_2 * innovation[newest],
        autocorrelation_2 * innovation[before],
        np.log1p((recent(np.minimum(np.abs(past.innovation_mgdl), 50)) + 2) / (newest + 1.5 - first)).T,
    ]


def _sampling(context: ForecastContext) -> list[Floats]:
    """How far apart the readings are."""
    past = context.past
    earlier = np.maximum(past.newest[:, None] - np.arange(4), past.oldest[:, None])
    gaps = np.where(np.diff(earlier) < 0, np.minimum(-np.diff(past.time[earlier]), LONG_AGO_MIN), LONG_AGO_MIN)
    first = np.searchsorted(past.time, past.time[past.newest] - np.array([[120], [LONG_AGO_MIN]]) + 0.01)
    # A sensor that reads every minute is shown as one that reads every five, which the fit has seen.
    steady = gaps.sum(axis=1, keepdims=True) < 8
    return [
        np.log1p(np.where(steady, 5, gaps)),
        np.where(steady, 5 / gaps / 3, 1 / np.sqrt(gaps + 4))[:, :2] * -np.diff(past.mgdl[earlier])[:, :2],
        np.log(np.minimum(past.newest + 1 - first, [[24], [80]])).T,
    ]


def _arrow(context: ForecastContext) -> list[Floats]:
    arrow, given, level = np.nan_to_num(context.arrow), np.isfinite(context.arrow) * 1.0, context.mgdl - 140
    return [given, arrow, np.abs(arrow), np.sign(arrow), arrow * level, given * level]


def _boluses(context: ForecastContext) -> list[Floats]:
    """Boluses with food not known: their sizes by age, and where glucose stood when they were given."""
    therapy, readings = context.therapy, context.timeline.readings
    boluses, moment = therapy.boluses, therapy.boluses.pairs.moment
    typical_u = 0.8 * context.profile.typical_bolus_u[context.profile_rows] + 0.02 * therapy.tdd_u
    ages, size = by_age(boluses.age_min), boluses.assumed / typical_u[moment]
    shares = boluses.pairs.add_up(ages * boluses.assumed[:, None]) / therapy.tdd_u[:, None]

    given = therapy.now[moment] - np.maximum(boluses.age_min, 0)
    then = np.maximum(np.searchsorted(readings.time, given + 1e-4) - 1, 0)
    seen = np.abs(readings.time[then] - given) < 30
    eras = np.add.reduceat(ages[:, :7], [0, 3, 5], axis=1) * (np.tanh(1.5 * size) * seen)[:, None]
    return [
        shares,
        np.tanh(shares / 0.03),
        boluses.pairs.add_up(ages * np.tanh(2 * size**2)[:, None]),
        boluses.pairs.add_up(eras * (readings.mgdl[then] - 140)[:, None]),
        boluses.pairs.add_up(eras[:, 1:] * (context.mgdl[moment] - readings.mgdl[then])[:, None]),
        context.effects.assumed[:, -2],
    ]


def _clock(clock: Floats) -> list[Floats]:
    turn = 2 * np.pi * (clock % DAY_MIN) / DAY_MIN
    weekend = ((clock // DAY_MIN + 3) % 7 >= 5) * 1.0  # 1970 began on a Thursday
    sine, cosine = np.sin(turn), np.cos(turn)
    return [sine, cosine, np.sin(2 * turn), np.cos(2 * turn), weekend, weekend * sine, weekend * cosine]


def _usual(context: ForecastContext) -> list[Floats]:
    """The person's usual glucose and boluses around this hour."""
    profile, rows, clock = context.profile, context.profile_rows, context.clock[:, None]
    course = at_clock(profile.course_mgdl, rows, clock + CLOCK_OFFSETS_MIN)
    boluses = at_clock(profile.bolus_share, rows, clock + CLOCK_OFFSETS_MIN[[0, 2, 4, 5, 6]])
    return [course[:, 0], course[:, 1:] - course[:, :1], boluses]


def _person(context: ForecastContext) -> list[Floats]:
    profile, rows = context.profile, context.profile_rows
    return [
        np.minimum(np.log1p(profile.weight[rows]), 7),
        profile.sd_mgdl[rows],
        np.log1p(np.minimum(profile.boluses_per_day[rows], 20)),
        np.tanh(profile.rate_changes_per_day[rows] / 15),
        np.minimum(profile.typical_bolus_u[rows] / context.therapy.tdd_u, 0.4),
    ]
