"""Run the filter along the readings."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

import numpy as np

from glucose_core.filters.unscented import Gaussian, predict, update, update_component
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, day_of
from glucose_core.forecast.ukf.process_model import DRIFT, GLUCOSE, GUT1, STATES, ProcessModel, advance
from glucose_core.forecast.ukf.steps import WARM_UP_MIN, FilterSteps

# A reading further from the expected than this is partly taken as a jump: a spike, a new sensor or a slip
# of the finger. At `WHOLE_JUMP` times as far it wholly is. A jump moves the level but not the trend.
JUMP_SDS, JUMP_AT_LEAST_MGDL, WHOLE_JUMP = 4.0, 30.0, 1.3
FASTEST_FALL_MGDL_PER_MIN = 6.0  # a fall that a body could make is never taken for a jump

_MINUTES, _MGDL, _ARROW, _OTHER_DEVICE, _USUAL, _RISE, _FALL, _MEAL_SD = range(8)
_INNOVATION, _INNOVATION_SD, _JUMP = range(3)


@dataclass(frozen=True)
class FilterRuns:
    """Runs of the filter side by side: every array is (step, run, ...)."""

    inputs: Floats
    mean: Floats
    covariance: Floats
    innovations: Floats

    def last(self) -> "FilterRuns":
        return FilterRuns(*(array[:, -1:].copy() for array in vars(self).values()))

    def shared_steps(self, inputs: Floats) -> int:
        """How many first steps of a run over `inputs` have been taken here already."""
        count = min(len(inputs), len(self.inputs))
        if inputs.shape[1] != self.inputs.shape[1]:
            return 0
        same = np.isclose(inputs[:count], self.inputs[:count], rtol=0, atol=1e-7, equal_nan=True).all(axis=(1, 2))
        return count if same.all() else int(same.argmin())


@dataclass(frozen=True)
class FilterTrack:
    """The filter's posterior and innovation at each step. Each of `days` has a run of its own."""

    runs: FilterRuns
    first_steps: Ints
    days: Ints

    def places(self, steps: Ints, day: Ints) -> tuple[Ints, Ints]:
        """Where these steps stand in the runs of these days."""
        run = np.searchsorted(self.days, day)
        return steps - self.first_steps[run], run

    def state(self, places: tuple[Ints, Ints]) -> Gaussian:
        return Gaussian(self.runs.mean[places], self.runs.covariance[places])

    def arrow(self, places: tuple[Ints, Ints]) -> Floats:
        return self.runs.inputs[..., _ARROW][places]

    def innovation_mgdl(self, places: tuple[Ints, Ints]) -> Floats:
        return self.runs.innovations[..., _INNOVATION][places]

    def innovation_sd_mgdl(self, places: tuple[Ints, Ints]) -> Floats:
        return self.runs.innovations[..., _INNOVATION_SD][places]

    def jump_mgdl(self, places: tuple[Ints, Ints]) -> Floats:
        return self.runs.innovations[..., _JUMP][places]


def run_filter(
    process_model: ProcessModel, steps: FilterSteps, days: Ints, earlier: Collection[FilterRuns] = ()
) -> FilterTrack:
    """Filter each of `days`, which must have readings. Steps that an `earlier` run took are not taken again."""
    readings = steps.readings
    first = steps.of_reading[np.searchsorted(readings.time, days * DAY_MIN - WARM_UP_MIN)]
    last = steps.of_reading[np.searchsorted(day_of(readings.time), days, "right") - 1]
    rise, fall = process_model.drive(steps.effects)
    meal_sd = process_model.meal_sd_mgdl * np.minimum(steps.meals_begun, 0.5)
    table = np.column_stack(
        [steps.minutes, steps.mgdl, steps.arrow, steps.other_device, steps.usual_mgdl, rise, fall, meal_sd]
    )
    inputs = table[np.minimum(first + np.arange((last - first).max() + 1)[:, None], last)]
    inputs[0, :, [_MINUTES, _OTHER_DEVICE, _RISE, _FALL, _MEAL_SD]] = 0  # a run knows nothing from before its start
    return FilterTrack(_filter(process_model, inputs, earlier), first, days)


def _filter(process_model: ProcessModel, inputs: Floats, earlier: Collection[FilterRuns]) -> FilterRuns:
    shape = inputs.shape[:2]
    runs = FilterRuns(inputs, np.empty((*shape, STATES)), np.empty((*shape, STATES, STATES)), np.zeros((*shape, 3)))
    done, known = max(((run.shared_steps(inputs), run) for run in earlier), key=lambda pair: pair[0], default=(0, runs))
    if done:
        runs.mean[:done], runs.covariance[:done] = known.mean[:done], known.covariance[:done]
        runs.innovations[:done] = known.innovations[:done]
        state = Gaussian(runs.mean[done - 1], runs.covariance[done - 1])
    else:
        mean = np.zeros((shape[1], STATES))
        mean[:, GLUCOSE] = inputs[0, :, _USUAL]
        state = Gaussian(mean, np.tile(process_model.stationary_covariance, (shape[1], 1, 1)))

    minutes, mgdl, arrow, other_device, usual, rise, fall, meal_sd = np.moveaxis(inputs[done:], -1, 0)
    transitions, noises = process_model.step(minutes)
    noises[..., GUT1, GUT1] += meal_sd**2
    has_reading, has_arrow = np.isfinite(mgdl), np.isfinite(arrow)
    variance = np.where(has_reading, process_model.sensor_sd_mgdl**2, np.inf)
    arrow_variance = np.where(has_arrow, process_model.arrow_sd_mgdl_per_min**2, np.inf)
    mgdl, arrow, any_arrow = np.nan_to_num(mgdl), np.nan_to_num(arrow), has_arrow.any(axis=1)
    usual, rise, fall = usual[..., None], rise[..., None], fall[..., None]
    any_other_device = other_device.any(axis=1)

    for i, step in enumerate(range(done, len(inputs))):
        move = partial(advance, transition=transitions[i], usual_mgdl=usual[i], rise_mgdl=rise[i], fall_mgdl=fall[i])
        state = predict(state, move, noises[i])
        innovation = (mgdl[i] - state.mean[:, GLUCOSE]) * has_reading[i]
        sd = np.sqrt(state.covariance[:, GLUCOSE, GLUCOSE] + process_model.sensor_sd_mgdl**2)
        runs.innovations[step, :, _INNOVATION], runs.innovations[step, :, _INNOVATION_SD] = innovation, sd
        if step and (any_other_device[i] or np.abs(innovation).max() > JUMP_AT_LEAST_MGDL):
            jump = _jump(innovation, sd, runs.innovations[step - 1, :, _JUMP], minutes[i], other_device[i])
            runs.innovations[step, :, _JUMP] = jump
            state.mean[:, GLUCOSE] += jump
            state.mean[:, DRIFT] += jump / process_model.pull_min  # or the pull to the usual level would undo it
        state = update_component(state, GLUCOSE, mgdl[i], variance[i])
        if any_arrow[i]:
            span = np.maximum(minutes[i], 1)[:, None]
            slope = partial(
                process_model.slope, usual_mgdl=usual[i], rise_per_min=rise[i] / span, fall_per_min=fall[i] / span
            )
            state = update(state, slope, arrow[i], arrow_variance[i])
        runs.mean[step], runs.covariance[step] = state
    return runs


def _jump(innovation: Floats, sd: Floats, last_jump: Floats, minutes: Floats, other_device: Floats) -> Floats:
    """The part of an innovation that is a jump."""
    share = np.interp(np.abs(innovation) / np.maximum(JUMP_SDS * sd, JUMP_AT_LEAST_MGDL), [1, WHOLE_JUMP], [0, 1])
    could_fall = (innovation < 0) & (innovation > -FASTEST_FALL_MGDL_PER_MIN * minutes) & (last_jump <= 0)
    share = np.where(could_fall | (last_jump * innovation > 0), 0, share)  # twice the same way is real, however fast
    return np.asarray(innovation * np.maximum(share, other_device))
