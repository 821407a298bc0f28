"""Training examples: each person's log in the several ways that people keep one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from build_scripts.fitting.people import TrainingLog, one_day, some_days, thinned, without
from glucose_core.forecast.context import contexts_along
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Timeline, day_of
from glucose_core.forecast.learned.features import Features, features
from glucose_core.forecast.learned.residual_net import EnteredEffects
from glucose_core.forecast.learned.training_set import TrainingSet, sampled
from glucose_core.forecast.ukf.process_model import ProcessModel
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

# How much of the training each way of keeping a log gets.
SHARES = {"three": 0.26, "carbs": 0.25, "sensor only": 0.03, "15 minutes": 0.14, "typed": 0.29, "first day": 0.03}
# Minutes between typed readings, the least at a bolus, and the share that have an arrow.
TYPISTS = (
    (180, 60, 1.0),
    (240, 20, 1.0),
    (120, 60, 0.5),
    (60, 5, 0.8),
    (180, 60, 1.0),
    (30, 20, 0.7),
    (360, 120, 0.5),
    (150, 30, 0.0),
)
EXAMPLE_EVERY_MIN = 15
THINNED_DAYS = 35  # of each thinned copy of a log
LONG_LOGS_COUNT = 0.15  # a person's weight is the length of their log to this power


@dataclass(frozen=True)
class Examples:
    """The sampled moments of one log, and what the person's own sensor measured after each.

    Only what training needs is kept, in single precision, so that everyone's examples fit in memory together.
    """

    person: TrainingLog
    way: str
    training: TrainingSet
    features: Features
    inputs: EnteredEffects
    outcomes: Floats

    @staticmethod
    def of(process_model: ProcessModel, person: TrainingLog, way: str, timeline: Timeline) -> "Examples":
        context = contexts_along(
            process_model,
            timeline,
            int(day_of(timeline.readings.time[0])),
            partial(sampled, every_min=EXAMPLE_EVERY_MIN),
        )
        outcomes = person.outcomes(context.time[:, None] + KNOTS_MIN)
        shown, inputs = features(process_model, context), EnteredEffects(**_single(vars(EnteredEffects.of(context))))
        return Examples(
            person, way, TrainingSet.of(context), shown._replace(groups=_single(shown.groups)), inputs, outcomes
        )


def _single(columns: dict[str, Floats]) -> dict[str, Any]:
    return {name: column.astype(np.float32) for name, column in columns.items()}


def make_examples(
    process_model: ProcessModel, people: Sequence[TrainingLog], rng: np.random.Generator
) -> list[Examples]:
    logs = ((person, way, log) for person in people for way, log in _logs(person, rng) if len(log.readings.time))
    return [Examples.of(process_model, *log) for log in logs]


def sampling_probabilities(examples: Sequence[Examples]) -> Floats:
    """For each moment of each log, in order."""
    sizes: dict[tuple[str, str], int] = {}
    for log in examples:
        sizes[log.person.name, log.way] = sizes.get((log.person.name, log.way), 0) + len(log.outcomes)
    totals = {way: sum(size**LONG_LOGS_COUNT for (_, w), size in sizes.items() if w == way) for way in SHARES}
    each = [SHARES[e.way] * sizes[e.person.name, e.way] ** (LONG_LOGS_COUNT - 1) / totals[e.way] for e in examples]
    chances = np.repeat(each, [len(log.outcomes) for log in examples])
    return np.asarray(chances / chances.sum())


def _logs(person: TrainingLog, rng: np.random.Generator) -> Iterator[tuple[str, Timeline]]:
    full, three = person.timeline, without(person.timeline, "carbs")

    def either() -> Timeline:
        return full if rng.random() < 0.4 else three

    yield "three", three
    if len(full.series("carbs").time):
        yield "carbs", full
    sensor = without(three, "bolus", "basal_rate", "basal_dose")
    if len(sensor.rows) < len(three.rows):
        yield "sensor only", sensor.between(sensor.readings.time[0], sensor.readings.time[0] + 14 * DAY_MIN)
    if person.has_fast_sensor:
        yield "15 minutes", thinned(some_days(either(), THINNED_DAYS, rng), 15, 15, 0, rng)
    for habit in TYPISTS:
        typed = thinned(some_days(either(), THINNED_DAYS, rng), *habit, rng)
        if len(typed.readings.time):
            yield "typed", typed
            yield "first day", one_day(typed, rng)
            yield "first day", one_day(typed, rng)
    for every_min in (10, 15):
        yield "first day", thinned(one_day(either(), rng), every_min, every_min, 0.8, rng)
