"""The steps that the filter takes: one for each reading, and more to bridge long gaps."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.profile import PersonalProfile
from glucose_core.forecast.inputs.therapy import Effects, Therapy
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Ints, Readings, Timeline
from glucose_core.forecast.ukf.process_model import LONGEST_STEP_MIN

# The filter forgets within hours, so each day gets a run of its own that starts this long before it. A
# forecast is then an exact function of a bounded past, and all days can be filtered side by side.
WARM_UP_MIN = 720
SLOPE_SEEN_MIN = (8, 16)  # two readings of the last 16 minutes, one of them 8 minutes old, say more than an arrow
SAME_GLUCOSE_MIN = 15  # a meter and a sensor that differ within this time differ in calibration, not in glucose


@dataclass(frozen=True)
class FilterSteps:
    """`mgdl` and `arrow` are NaN where there is none. `of_reading` gives the step of each of `readings`."""

    readings: Readings
    of_reading: Ints
    time: Floats
    minutes: Floats
    mgdl: Floats
    arrow: Floats
    other_device: Bools
    usual_mgdl: Floats
    effects: Effects
    meals_begun: Floats


def plan_steps(timeline: Timeline, profile: PersonalProfile, start: float) -> FilterSteps:
    """The steps for the readings from `start` on."""
    everything = timeline.readings
    first = np.searchsorted(everything.time, start)
    readings = Readings(*(column[first:] for column in vars(everything).values()))
    gap = np.diff(readings.time, prepend=-np.inf)
    bridged = np.where(gap > DAY_MIN + WARM_UP_MIN, 0, gap)  # no run spans a longer gap
    counts = np.maximum(np.ceil(bridged / LONGEST_STEP_MIN), 1).astype(np.intp)
    of_reading = np.cumsum(counts) - 1
    minutes = np.repeat(bridged / counts, counts)
    time = np.repeat(readings.time, counts) - (np.repeat(of_reading, counts) - np.arange(len(minutes))) * minutes

    mgdl, arrow, other_device = np.full(len(time), np.nan), np.full(len(time), np.nan), np.zeros(len(time), bool)
    mgdl[of_reading] = readings.mgdl
    recent, oldest = (np.searchsorted(everything.time, readings.time - age, "right") for age in SLOPE_SEEN_MIN)
    slope_seen = (recent > oldest) & (first + np.arange(len(gap)) - oldest >= 2)
    arrow[of_reading] = np.where(slope_seen, np.nan, readings.arrow)
    other_device[of_reading[1:]] = (readings.by_meter[1:] != readings.by_meter[:-1]) & (gap[1:] <= SAME_GLUCOSE_MIN)
    rows = profile.rows(time)
    therapy = Therapy(time, timeline, profile, rows)
    effects = Effects(*(effect[:, 0] for effect in therapy.behind(minutes)))
    usual = profile.mean_mgdl[rows]
    return FilterSteps(
        readings, of_reading, time, minutes, mgdl, arrow, other_device, usual, effects, therapy.meals_begun(minutes)
    )
