"""Training examples: each person's log in the several ways that people keep one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from build_scripts.fitting.people import TrainingLog, one_day, thinned, without
from glucose_core.forecast.context import ForecastContext, contexts_along
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Timeline, day_of
from glucose_core.forecast.learned.features import Features, features
from glucose_core.forecast.learned.residual_net import EnteredEffects
from glucose_core.forecast.ukf.process_model import ProcessModel
from glucose_core.forecast.ukf.rollout import KNOTS_MIN

# How much of the training each way of keeping a log gets.
SHARES = {"three": 0.22, "carbs": 0.27, "sensor only": 0.03, "15 minutes": 0.12, "typed": 0.33, "first day": 0.03}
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
LONG_LOGS_COUNT = 0.15  # a person's weight is the length of their log to this power


@dataclass(frozen=True)
class Examples:
    """The moments of one log, and what the person's own sensor measured after each."""

    person: TrainingLog
    way: str
    context: ForecastContext
    features: Features
    inputs: EnteredEffects
    outcomes: Floats

    @staticmethod
    def of(process_model: ProcessModel, person: TrainingLog, way: str, timeline: Timeline) -> "Examples":
        context = contexts_along(process_model, timeline, int(day_of(timeline.readings.time[0])))
        outcomes = person.outcomes(context.time[:, None] + KNOTS_MIN)
        return Examples(person, way, context, features(process_model, context), EnteredEffects.of(context), outcomes)


def make_examples(
    process_model: ProcessModel, people: Sequence[TrainingLog], rng: np.random.Generator
) -> list[Examples]:
    return [Examples.of(process_model, person, *log) for person in people for log in _logs(person, rng)]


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
    yield "carbs", full
    sensor = without(three, "bolus", "basal_rate", "basal_dose")
    yield "sensor only", sensor.between(sensor.readings.time[0], sensor.readings.time[0] + 14 * DAY_MIN)
    if person.has_fast_sensor:
        yield "15 minutes", thinned(either(), 15, 15, 0, rng)
    for habit in TYPISTS:
        typed = thinned(either(), *habit, rng)
        if len(typed.readings.time):
            yield "typed", typed
            yield "first day", one_day(typed, rng)
            yield "first day", one_day(typed, rng)
    for every_min in (10, 15):
        yield "first day", one_day(thinned(either(), every_min, every_min, 0.8, rng), rng)
