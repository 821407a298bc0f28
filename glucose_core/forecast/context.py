"""Everything that is known at the moment of a forecast, for many moments at once."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from glucose_core.filters.unscented import Gaussian
from glucose_core.forecast.inputs.profile import PersonalProfile, learn_profile
from glucose_core.forecast.inputs.therapy import Effects, Therapy
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Ints, Timeline, day_of
from glucose_core.forecast.ukf.filter_run import FilterRuns, FilterTrack, run_filter
from glucose_core.forecast.ukf.process_model import (
    DECLARED_CARBS_MGDL_PER_TDD,
    GLUCOSE,
    UNCOVERED_MGDL_PER_TDD,
    ProcessModel,
    after_insulin,
)
from glucose_core.forecast.ukf.rollout import KNOTS_MIN
from glucose_core.forecast.ukf.steps import WARM_UP_MIN, FilterSteps, plan_steps

_RUN_APART_MIN = 10 * DAY_MIN


@dataclass(frozen=True)
class ReadingHistory:
    """The readings of every run, one run after another, so that no look back leaves its own run.

    `mgdl` leaves out jumps and the work of uncovered insulin and declared carbs. They are accounted for elsewhere,
    and must not be mistaken for a trend.
    """

    time: Floats
    mgdl: Floats
    jump_mgdl: Floats
    innovation_mgdl: Floats
    newest: Ints  # for each moment, its reading
    oldest: Ints  # and the first of that reading's run

    @property
    def previous(self) -> Ints:
        """The reading before each moment's; the same one where it is the first of its run."""
        return np.maximum(self.newest - 1, self.oldest)


@dataclass(frozen=True)
class ForecastContext:
    """One row for each moment."""

    timeline: Timeline
    profile: PersonalProfile
    time: Floats  # of the reading
    clock: Floats
    mgdl: Floats
    arrow: Floats
    state: Gaussian
    innovation_sd_mgdl: Floats
    past: ReadingHistory
    therapy: Therapy
    offsets_min: Floats  # of the reading and of each knot, from the moment
    effects: Effects  # from the reading to each knot
    runs: FilterRuns

    @property
    def profile_rows(self) -> Ints:
        return self.profile.rows(self.time)

    @property
    def usual_mgdl(self) -> Floats:
        return self.profile.mean_mgdl[self.profile_rows]

    @property
    def unconfirmed_jump_mgdl(self) -> Floats:
        """How far the reading has jumped, unless it only jumps back from the one before."""
        past = self.past
        jump, before = past.jump_mgdl[past.newest], past.jump_mgdl[past.previous]
        return np.where(jump * before < 0, np.sign(jump) * np.maximum(np.abs(jump) - np.abs(before), 0), jump)


def contexts_along(
    process_model: ProcessModel, timeline: Timeline, first_day: int, chosen: Callable[[Floats], Bools] | None = None
) -> ForecastContext:
    """The context at every reading from `first_day` on, or at the `chosen` ones. There must be one."""
    profile = learn_profile(timeline, first_day - 1, int(day_of(timeline.readings.time[-1])))
    steps = plan_steps(timeline, profile, first_day * DAY_MIN - WARM_UP_MIN)
    readings = np.flatnonzero(steps.readings.time >= first_day * DAY_MIN)
    if chosen:
        readings = readings[chosen(steps.readings.time[readings])]
    return _context(process_model, timeline, profile, steps, readings, steps.readings.time[readings], ())


def latest_context(
    process_model: ProcessModel,
    timeline: Timeline,
    profile: PersonalProfile,
    now: float,
    earlier: Collection[FilterRuns],
) -> ForecastContext:
    """The context at `now`, a little after the timeline's last reading."""
    steps = plan_steps(timeline, profile, int(day_of(timeline.readings.time[-1])) * DAY_MIN - WARM_UP_MIN)
    newest = np.array([len(steps.readings.time) - 1])
    return _context(process_model, timeline, profile, steps, newest, np.array([now]), earlier)


def _context(
    process_model: ProcessModel,
    timeline: Timeline,
    profile: PersonalProfile,
    steps: FilterSteps,
    readings: Ints,
    now: Floats,
    earlier: Collection[FilterRuns],
) -> ForecastContext:
    time = steps.readings.time[readings]
    day = day_of(time)
    filtered = run_filter(process_model, steps, np.unique(day), earlier)
    places = filtered.places(steps.of_reading[readings], day)
    therapy = Therapy(now, timeline, profile, profile.rows(time))
    offsets = np.append(0, KNOTS_MIN) - (now[0] - time[0])
    return ForecastContext(
        timeline=timeline,
        profile=profile,
        time=time,
        clock=steps.readings.clock[readings],
        mgdl=steps.readings.mgdl[readings],
        arrow=filtered.arrow(places),
        state=filtered.state(places),
        innovation_sd_mgdl=filtered.innovation_sd_mgdl(places),
        past=_past(steps, filtered, readings, places[1]),
        therapy=therapy,
        offsets_min=offsets,
        effects=therapy.ahead(offsets),
        runs=filtered.runs,
    )


def _past(steps: FilterSteps, filtered: FilterTrack, readings: Ints, run_of_moment: Ints) -> ReadingHistory:
    firsts = np.searchsorted(steps.of_reading, filtered.first_steps)
    counts = np.searchsorted(day_of(steps.readings.time), filtered.days, "right") - firsts
    starts = np.cumsum(counts) - counts
    run = np.repeat(np.arange(len(counts)), counts)
    reading = np.arange(counts.sum()) + (firsts - starts)[run]
    step = steps.of_reading[reading]
    places = (step - filtered.first_steps[run], run)

    mgdl, jump = steps.readings.mgdl[reading], filtered.jump_mgdl(places)
    insulin, carbs = (
        np.diff(np.cumsum(effect)[step], prepend=0) * (places[0] > 0)
        for effect in (steps.effects.uncovered_insulin, steps.effects.declared_carbs)
    )
    level = filtered.runs.mean[(*places, GLUCOSE)]
    explained = (
        jump + after_insulin(level, UNCOVERED_MGDL_PER_TDD * insulin) - level + DECLARED_CARBS_MGDL_PER_TDD * carbs
    )
    return ReadingHistory(
        time=steps.readings.time[reading] - filtered.days[run] * DAY_MIN + run * _RUN_APART_MIN,
        mgdl=mgdl - np.cumsum(explained),
        jump_mgdl=jump,
        innovation_mgdl=filtered.innovation_mgdl(places),
        newest=readings + (starts - firsts)[run_of_moment],
        oldest=starts[run_of_moment],
    )
