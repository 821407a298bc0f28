"""Everything that is known at the moment of a forecast, for many moments at once."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from glucose_core.filters.unscented import Gaussian
from glucose_core.forecast.inputs.profile import Habits, learn_habits
from glucose_core.forecast.inputs.therapy import Effects, Therapy
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, Timeline, day_of
from glucose_core.forecast.ukf.filter_run import Runs, Track, track
from glucose_core.forecast.ukf.process_model import BARE_INSULIN_MGDL, GLUCOSE, Physiology, after_insulin
from glucose_core.forecast.ukf.rollout import KNOTS_MIN
from glucose_core.forecast.ukf.steps import WARM_UP_MIN, Steps, plan_steps

_RUN_APART_MIN = 10 * DAY_MIN


@dataclass(frozen=True)
class Past:
    """The readings of every run, one run after another, so that no look back leaves its own run.

    `mgdl` leaves out jumps and the work of bare insulin: both are accounted for elsewhere, and must not
    be mistaken for a trend.
    """

    time: Floats
    mgdl: Floats
    jump_mgdl: Floats
    surprise_mgdl: Floats
    newest: Ints  # for each moment, its reading
    oldest: Ints  # and the first of that reading's run

    @property
    def previous(self) -> Ints:
        """The reading before each moment's; the same one where it is the first of its run."""
        return np.maximum(self.newest - 1, self.oldest)


@dataclass(frozen=True)
class Situation:
    """One row for each moment."""

    timeline: Timeline
    habits: Habits
    time: Floats  # of the reading
    clock: Floats
    mgdl: Floats
    arrow: Floats
    state: Gaussian
    surprise_sd_mgdl: Floats
    past: Past
    therapy: Therapy
    effects: Effects  # from the reading to each knot
    runs: Runs

    @property
    def habit_rows(self) -> Ints:
        return self.habits.rows(self.time)

    @property
    def usual_mgdl(self) -> Floats:
        return self.habits.mean_mgdl[self.habit_rows]

    @property
    def doubt_mgdl(self) -> Floats:
        """How far the reading has jumped, unless it only jumps back from the one before."""
        past = self.past
        jump, before = past.jump_mgdl[past.newest], past.jump_mgdl[past.previous]
        return np.where(jump * before < 0, np.sign(jump) * np.maximum(np.abs(jump) - np.abs(before), 0), jump)


def situations(physiology: Physiology, timeline: Timeline, first_day: int) -> Situation:
    """The situation at every reading from `first_day` on. There must be one."""
    habits = learn_habits(timeline, first_day - 1, int(day_of(timeline.readings.time[-1])))
    steps = plan_steps(timeline, habits, first_day * DAY_MIN - WARM_UP_MIN)
    readings = np.flatnonzero(steps.readings.time >= first_day * DAY_MIN)
    return _situation(physiology, timeline, habits, steps, readings, steps.readings.time[readings], ())


def latest_situation(
    physiology: Physiology, timeline: Timeline, habits: Habits, now: float, earlier: Collection[Runs]
) -> Situation:
    """The situation at `now`, a little after the timeline's last reading."""
    steps = plan_steps(timeline, habits, int(day_of(timeline.readings.time[-1])) * DAY_MIN - WARM_UP_MIN)
    newest = np.array([len(steps.readings.time) - 1])
    return _situation(physiology, timeline, habits, steps, newest, np.array([now]), earlier)


def _situation(
    physiology: Physiology,
    timeline: Timeline,
    habits: Habits,
    steps: Steps,
    readings: Ints,
    now: Floats,
    earlier: Collection[Runs],
) -> Situation:
    time = steps.readings.time[readings]
    day = day_of(time)
    tracked = track(physiology, steps, np.unique(day), earlier)
    places = tracked.places(steps.of_reading[readings], day)
    therapy = Therapy(now, timeline, habits, habits.rows(time))
    return Situation(
        timeline=timeline,
        habits=habits,
        time=time,
        clock=steps.readings.clock[readings],
        mgdl=steps.readings.mgdl[readings],
        arrow=tracked.arrow(places),
        state=tracked.state(places),
        surprise_sd_mgdl=tracked.surprise_sd_mgdl(places),
        past=_past(steps, tracked, readings, places[1]),
        therapy=therapy,
        effects=therapy.ahead(np.append(0, KNOTS_MIN) - (now[0] - time[0])),
        runs=tracked.runs,
    )


def _past(steps: Steps, tracked: Track, readings: Ints, run_of_moment: Ints) -> Past:
    firsts = np.searchsorted(steps.of_reading, tracked.first_steps)
    counts = np.searchsorted(day_of(steps.readings.time), tracked.days, "right") - firsts
    starts = np.cumsum(counts) - counts
    run = np.repeat(np.arange(len(counts)), counts)
    reading = np.arange(counts.sum()) + (firsts - starts)[run]
    step = steps.of_reading[reading]
    places = (step - tracked.first_steps[run], run)

    mgdl, jump = steps.readings.mgdl[reading], tracked.jump_mgdl(places)
    bare = np.diff(np.cumsum(steps.effects.bare)[step], prepend=0) * (places[0] > 0)
    level = tracked.runs.mean[(*places, GLUCOSE)]
    explained = jump + after_insulin(level, BARE_INSULIN_MGDL * bare) - level
    return Past(
        time=steps.readings.time[reading] - tracked.days[run] * DAY_MIN + run * _RUN_APART_MIN,
        mgdl=mgdl - np.cumsum(explained),
        jump_mgdl=jump,
        surprise_mgdl=tracked.surprise_mgdl(places),
        newest=readings + (starts - firsts)[run_of_moment],
        oldest=starts[run_of_moment],
    )
