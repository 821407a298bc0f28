"""What is usual for a person, from the three weeks before each day."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.bolus import MEAL_REACH_MIN
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, Series, Timeline, day_of, running_total
from glucose_core.forecast.lookback import PROFILE_DAYS

SLOTS = 48  # half hours of the local clock
FULL_WEIGHT_GAP_MIN = 15  # readings closer than this share their weight, so that no sensor counts more

# The population prior, and its weight as a number of readings, meals or grams.
PRIOR_MEAN_MGDL, PRIOR_SD_MGDL, PRIOR_WEIGHT = 150.0, 48.0, 10.0
PRIOR_LOG_RATIO_SD, PRIOR_MEALS, PRIOR_GRAMS = 0.22, 5, 100.0
FLAT_DAY_WEIGHT = 8.0  # the same for the belief that no hour differs from the others
_SLOT_DISTANCE = np.abs((np.arange(SLOTS)[:, None] - np.arange(SLOTS) + SLOTS // 2) % SLOTS - SLOTS // 2)
_NEARBY = np.exp(-0.5 * _SLOT_DISTANCE**2.0)


@dataclass(frozen=True)
class PersonalProfile:
    """One row for each day from `first_day` on, made from earlier days alone."""

    first_day: int
    weight: Floats  # readings of full weight behind the row
    mean_mgdl: Floats
    sd_mgdl: Floats
    course_mgdl: Floats  # by slot: how far glucose usually lies above the mean
    bolus_share: Floats  # by slot: how much more than an even share of the boluses is usually given
    boluses_per_day: Floats
    typical_bolus_u: Floats  # weighted by size, so that it tells of meals rather than of small corrections
    carb_grams: Floats  # of the meals that had a bolus
    carb_units: Floats  # the boluses that went with those grams
    unbolused_share: Floats  # of all grams
    log_ratio_sd: Floats  # the standard deviation of the logarithm of units per gram
    rate_changes_per_day: Floats

    def rows(self, time: Floats) -> Ints:
        return day_of(time) - self.first_day


def at_clock(by_slot: Floats, rows: Ints, clock: Floats) -> Floats:
    """A table by day and slot, read at local times of shape (len(rows), any)."""
    place = clock * (SLOTS / DAY_MIN) - 0.5
    whole = np.floor(place)
    cell = rows[:, None] * (SLOTS + 1) + whole.astype(np.intp) % SLOTS
    wrapped = np.hstack([by_slot, by_slot[:, :1]]).ravel()
    before = wrapped[cell]
    return np.asarray(before + (place - whole) * (wrapped[cell + 1] - before))


def learn_profile(timeline: Timeline, first_day: int, last_day: int) -> PersonalProfile:
    timeline = timeline.between((first_day - PROFILE_DAYS) * DAY_MIN, last_day * DAY_MIN)
    days = last_day - first_day + PROFILE_DAYS

    def earlier(time: Floats, clock: Floats, values: Floats) -> Floats:
        """By day and slot, the sum of the values of the `PROFILE_DAYS` before."""
        day = day_of(time) - first_day + PROFILE_DAYS
        inside = (day >= 0) & (day < days)
        cell = day * SLOTS + (clock * (SLOTS / DAY_MIN)).astype(np.intp) % SLOTS
        sums = running_total(np.bincount(cell[inside], values[inside], days * SLOTS).astype(float).reshape(days, SLOTS))
        return sums[PROFILE_DAYS:] - sums[:-PROFILE_DAYS]

    readings = timeline.readings
    gap = np.minimum(np.diff(readings.time, prepend=-np.inf), FULL_WEIGHT_GAP_MIN)
    share = np.where(np.diff(day_of(readings.time), prepend=-1) > 0, 1, gap / FULL_WEIGHT_GAP_MIN)
    off = readings.mgdl - PRIOR_MEAN_MGDL
    weight, total, squares = (earlier(readings.time, readings.clock, share * off**power) for power in range(3))
    all_weight = weight.sum(axis=1)
    mean = total.sum(axis=1) / (all_weight + PRIOR_WEIGHT)
    second_moment = (squares.sum(axis=1) + PRIOR_WEIGHT * PRIOR_SD_MGDL**2) / (all_weight + PRIOR_WEIGHT)

    boluses, carbs, rates = timeline.boluses, timeline.series("carbs"), timeline.series("basal_rate")
    count, units, unit_squares = (earlier(boluses.time, boluses.clock, boluses.value**power) for power in range(3))
    all_units = units.sum(axis=1)
    typical = unit_squares.sum(axis=1) / (all_units + 0.1)
    spread_units = units @ _NEARBY / _NEARBY[0].sum() * SLOTS
    grams, meal_units = _same_meal(carbs, boluses.time), _same_meal(boluses, boluses.time)
    fed_units = boluses.value * (grams > 1e-3)
    log_ratio = np.log(np.maximum(meal_units, 1e-3) / np.maximum(grams, 1e-3))
    carb_units, ratios, ratio_squares = (
        earlier(boluses.time, boluses.clock, fed_units * log_ratio**power).sum(axis=1) for power in range(3)
    )
    scatter = np.maximum(ratio_squares - ratios**2 / (carb_units + 1e-9), 0)
    belief = PRIOR_MEALS * typical + 0.1
    dosed = _same_meal(boluses, carbs.time)
    carb_grams, all_grams = (
        earlier(carbs.time, carbs.clock, grams).sum(axis=1) for grams in (carbs.value * (dosed > 1e-4), carbs.value)
    )
    days_seen = _days_with(readings.time, first_day, days) + 0.5
    return PersonalProfile(
        first_day=first_day,
        weight=all_weight,
        mean_mgdl=PRIOR_MEAN_MGDL + mean,
        sd_mgdl=np.sqrt(second_moment - mean**2),
        course_mgdl=(total - mean[:, None] * weight) @ _NEARBY / (weight @ _NEARBY + FLAT_DAY_WEIGHT),
        bolus_share=(spread_units - all_units[:, None]) / (all_units + 10 * typical + 0.1)[:, None],
        boluses_per_day=count.sum(axis=1) / days_seen,
        typical_bolus_u=typical,
        carb_grams=carb_grams,
        unbolused_share=(all_grams - carb_grams) / (all_grams + PRIOR_GRAMS),
        carb_units=carb_units,
        log_ratio_sd=np.sqrt((scatter + belief * PRIOR_LOG_RATIO_SD**2) / (carb_units + belief)),
        rate_changes_per_day=earlier(rates.time, rates.clock, np.ones(len(rates.time))).sum(axis=1) / days_seen,
    )


def _same_meal(series: Series, time: Floats) -> Floats:
    """The total near each time. It stays within that time's day, so that no row depends on a later day."""
    day_start = day_of(time) * DAY_MIN - 1e-6
    after = np.maximum(time - MEAL_REACH_MIN - 1e-6, day_start)
    return series.total(after, np.minimum(time + MEAL_REACH_MIN, day_start + DAY_MIN))


def _days_with(time: Floats, first_day: int, days: int) -> Floats:
    seen = running_total(np.bincount(day_of(time) - first_day + PROFILE_DAYS, minlength=days)[:days].clip(0, 1) * 1.0)
    return seen[PROFILE_DAYS:] - seen[:-PROFILE_DAYS]
