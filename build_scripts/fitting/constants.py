"""Fit the filter's constants by least squares on its forecasts at every horizon at once."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
from scipy.optimize import least_squares

from build_scripts.fitting.people import TrainingLog, thinned, without
from glucose_core.forecast.inputs.profile import learn_profile
from glucose_core.forecast.inputs.therapy import Effects, Therapy
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, Readings, Timeline, day_of
from glucose_core.forecast.ukf.filter_run import run_filter
from glucose_core.forecast.ukf.process_model import ProcessModel
from glucose_core.forecast.ukf.rollout import KNOTS_MIN, roll_out_mean
from glucose_core.forecast.ukf.steps import FilterSteps, plan_steps

HORIZONS = np.isin(KNOTS_MIN, (5, 30, 60, 120))
PEOPLE_APART_DAYS = 40_000
# Left free, a fit to logs in which insulin goes with meals and highs makes insulin powerless.
AT_LEAST = {"meal_insulin_mgdl": 400.0, "basal_mgdl": 250.0, "carbs_mgdl": 400.0, "sensor_sd_mgdl": 1.0}
FREEDOM = 8.0  # each constant stays within this factor of where it starts


@dataclass(frozen=True)
class Sample:
    """Some days of many people, laid end to end so that one call filters them all."""

    steps: FilterSteps
    days: Ints
    scored_steps: Ints
    effects: Effects
    outcomes: Floats
    weights: Floats

    def residuals(self, process_model: ProcessModel) -> Floats:
        filtered = run_filter(process_model, self.steps, self.days)
        places = filtered.places(self.scored_steps, day_of(self.steps.time[self.scored_steps]))
        usual = self.steps.usual_mgdl[self.scored_steps]
        course = roll_out_mean(process_model, filtered.state(places).mean, usual, self.effects)[:, HORIZONS]
        # The forecasts do not change when all noises grow together; this term sets their scale.
        spread = np.mean(np.minimum((filtered.innovation_mgdl(places) / filtered.innovation_sd_mgdl(places)) ** 2, 25))
        return np.append(np.nan_to_num(course - self.outcomes) * self.weights, 0.1 * np.log(spread))


def fit_constants(people: Sequence[TrainingLog], rng: np.random.Generator, rounds: int) -> ProcessModel:
    mixed = [p.timeline if i % 3 == 0 else without(p.timeline, "carbs") for i, p in enumerate(people)]
    samples = [
        (_sample(people, mixed, 3, rng), 1.0),
        (_sample(people, [thinned(timeline, 180, 60, 0.8, rng) for timeline in mixed], 12, rng), 0.5),
    ]
    names, start = zip(*asdict(ProcessModel()).items(), strict=True)

    def process_model(logs: Floats) -> ProcessModel:
        return ProcessModel(**dict(zip(names, (np.exp(logs) * start).tolist(), strict=True)))

    def residuals(logs: Floats) -> Floats:
        candidate = process_model(logs)
        return np.concatenate([0.005 * logs, *(weight * sample.residuals(candidate) for sample, weight in samples)])

    lowest = [np.log(AT_LEAST.get(name, value / FREEDOM) / value) for name, value in zip(names, start, strict=True)]
    fit = least_squares(
        residuals, np.full(len(names), 0.1), bounds=(lowest, np.log(FREEDOM)), max_nfev=rounds, ftol=2e-4
    )
    return process_model(fit.x)


def _sample(
    people: Sequence[TrainingLog], timelines: Sequence[Timeline], days_each: int, rng: np.random.Generator
) -> Sample:
    parts = []
    for i, (person, timeline) in enumerate(zip(people, timelines, strict=True)):
        day = day_of(timeline.readings.time)
        profile = learn_profile(timeline, day[0], day[-1])
        steps = plan_steps(timeline, profile, -np.inf)
        days = np.sort(rng.permutation(np.unique(day)[1:])[:days_each])
        scored = np.flatnonzero(np.isin(day, days))[:: max(1, round(10 / np.median(np.diff(timeline.readings.time))))]
        time = steps.readings.time[scored]
        outcomes = person.outcomes(time[:, None] + KNOTS_MIN[HORIZONS])
        everything = person.timeline.readings
        still = person.outcomes(everything.time[:, None] + KNOTS_MIN[HORIZONS]) - everything.mgdl[:, None]
        counts = np.isfinite(outcomes).sum(axis=0)
        scale = np.sqrt((np.nansum(still**2, axis=0) + 100) / (np.isfinite(still).sum(axis=0) + 1))
        weights = np.isfinite(outcomes) / (scale * np.sqrt(np.maximum(counts, len(time) / 2) * len(people)))
        effects = Therapy(time, timeline, profile, profile.rows(time)).ahead(np.append(0, KNOTS_MIN))
        shift = i * PEOPLE_APART_DAYS
        parts.append(
            Sample(_later(steps, shift * DAY_MIN), days + shift, steps.of_reading[scored], effects, outcomes, weights)
        )
    return _joined(parts)


def _later(steps: FilterSteps, minutes: float) -> FilterSteps:
    readings = Readings(**{**vars(steps.readings), "time": steps.readings.time + minutes})
    return FilterSteps(**{**vars(steps), "readings": readings, "time": steps.time + minutes})


def _joined(parts: Sequence[Sample]) -> Sample:
    starts = np.cumsum([0, *(len(part.steps.time) for part in parts)])[:-1]
    all_steps = [part.steps for part in parts]
    plain = {
        name: np.concatenate([vars(steps)[name] for steps in all_steps])
        for name in vars(all_steps[0]).keys() - {"readings", "of_reading", "effects"}
    }
    steps = FilterSteps(
        readings=Readings(*map(np.concatenate, zip(*(vars(s.readings).values() for s in all_steps), strict=True))),
        of_reading=np.concatenate([s.of_reading + start for s, start in zip(all_steps, starts, strict=True)]),
        effects=Effects(*map(np.concatenate, zip(*(s.effects for s in all_steps), strict=True))),
        **plain,
    )
    return Sample(
        steps,
        np.concatenate([part.days for part in parts]),
        np.concatenate([part.scored_steps + start for part, start in zip(parts, starts, strict=True)]),
        Effects(*map(np.concatenate, zip(*(part.effects for part in parts), strict=True))),
        np.concatenate([part.outcomes for part in parts]),
        np.concatenate([part.weights for part in parts]),
    )
