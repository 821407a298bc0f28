"""Fit the network for the chance of a low."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits, softplus

from build_scripts.fitting.people import TrainingLog, some_days, thinned, without
from build_scripts.fitting.residual_net import joined
from build_scripts.fitting.training import Batch, Hyperparameters, train
from glucose_core.analysis.accuracy.low_chances import lows_that_followed
from glucose_core.forecast.chance import model
from glucose_core.forecast.chance.features import chance_features
from glucose_core.forecast.chance.history import LOW_MGDL, learn_low_history
from glucose_core.forecast.inputs.profile import learn_profile
from glucose_core.forecast.inputs.therapy import Therapy
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Timeline, day_of
from glucose_core.forecast.learned.network import Network

HYPERPARAMETERS = Hyperparameters(hidden=(64, 32), steps=2000, learning_rate=4e-3, weight_decay=1.5)
NOISE_SDS = {"person": 0.6, "usual": 0.3, "recent": 0.3, "clock": 0.1}
# Minutes between typed readings, the least at a bolus, and the share that have an arrow.
TYPISTS = (
    (180, 60, 1.0),
    (180, 60, 1.0),
    (180, 60, 1.0),
    (240, 30, 0.9),
    (120, 60, 0.5),
    (60, 30, 0.8),
    (360, 120, 0.5),
)
SENSOR_SAMPLE_MIN = 30
EVENING_FROM_MIN, EVENING_WEIGHT = 20 * 60, 2.0  # the 7-hour chance is for the night
# Lows are rare, so the network also learns the same question at other lines. Those outputs are then dropped.
OTHER_LINES_MGDL, OTHER_LINES_WEIGHT = (60.0, 80.0, 95.0), 0.4


def fit_chance_net(
    people: Sequence[TrainingLog], rng: np.random.Generator, hyperparameters: Hyperparameters = HYPERPARAMETERS
) -> Network:
    return train_on(
        joined(columns for person in people for columns in chance_examples(person, rng)), rng, hyperparameters
    )


def chance_examples(person: TrainingLog, rng: np.random.Generator) -> Iterator[dict[str, Floats]]:
    """The log as it is and as it might have been typed, with the lows that the whole log shows."""
    logs = [(person.timeline, 1.0), (some_days(person.timeline, 5, rng), 0.3)]
    if person.has_fast_sensor:
        logs.append((thinned(without(person.timeline, "carbs"), 15, 15, 0, rng), 0.3))
    for habit in TYPISTS:
        kept = person.timeline if rng.random() < 0.6 else without(person.timeline, "carbs")
        logs.append((thinned(kept, *habit, rng), min(habit[0] / 180, 1)))
    for timeline, weight in logs:
        if (timeline.readings.mgdl >= LOW_MGDL).any():
            yield columns_of(person, timeline, weight)


def columns_of(person: TrainingLog, timeline: Timeline, weight: float) -> dict[str, Floats]:
    readings, measured = timeline.readings, person.timeline.readings
    newest = np.flatnonzero(readings.mgdl >= LOW_MGDL)
    newest = newest[np.diff(readings.time[newest] // SENSOR_SAMPLE_MIN, prepend=-np.inf) > 0]
    time, (first_day, last_day) = readings.time[newest], day_of(readings.time[[0, -1]]).tolist()
    profile = learn_profile(timeline, first_day, last_day)
    followed = np.stack(
        [
            np.column_stack(
                [lows_that_followed(measured.time, measured.mgdl, time, span, line) for span in model.SPANS_MIN]
            )
            for line in (LOW_MGDL, *OTHER_LINES_MGDL)
        ],
        axis=-1,
    )
    weights = np.isfinite(followed) * np.array([1, *[OTHER_LINES_WEIGHT] * len(OTHER_LINES_MGDL)])
    evening = readings.clock[newest] % DAY_MIN >= EVENING_FROM_MIN
    weights[evening, 0] /= EVENING_WEIGHT
    return {
        **chance_features(readings, newest, learn_low_history(readings, first_day, last_day)),
        "terms": model.entered_terms(Therapy(time, timeline, profile, profile.rows(time)).ahead(model.OFFSETS_MIN)),
        "followed": np.nan_to_num(followed),
        "weights": weights,
        "drawn": weight * np.where(evening, EVENING_WEIGHT, 1) * np.isfinite(followed).any(axis=(1, 2)),
    }


def train_on(columns: dict[str, Floats], rng: np.random.Generator, hyperparameters: Hyperparameters) -> Network:
    targets = {name: columns[name] for name in ("terms", "followed", "weights")}
    groups = {name: group for name, group in columns.items() if name not in (*targets, "drawn")}
    noise = np.concatenate([np.full(group.shape[1], NOISE_SDS.get(name, 0.0)) for name, group in groups.items()])
    outputs = model.OUTPUTS + len(model.SPANS_MIN) * len(OTHER_LINES_MGDL)
    drawn = columns["drawn"].astype(float)
    network = train(
        hyperparameters, np.hstack(list(groups.values())), noise, outputs, targets, drawn / drawn.sum(), _loss, rng
    )
    weights, biases = network.layers[-1]
    last = (weights[:, : model.OUTPUTS].copy(), biases[: model.OUTPUTS])
    return Network(network.centre, network.spread, (*network.layers[:-1], last))


def log_odds(flat: torch.Tensor, terms: torch.Tensor) -> torch.Tensor:
    """`learned_log_odds` in a form that has gradients, by moment, span and line. A test holds the two together."""
    outputs = flat[:, : model.OUTPUTS].view(len(flat), len(model.SPANS_MIN), -1)
    entered = ((model.LEAST_GAIN + softplus(outputs[..., 1:] - 2)) * terms[:, None]).sum(dim=-1, keepdim=True)
    others = flat[:, model.OUTPUTS :].view(len(flat), len(model.SPANS_MIN), (flat.shape[1] - model.OUTPUTS) // 2)
    return outputs[..., :1] + model.USUAL_LOG_ODDS + entered + torch.nn.functional.pad(others, (1, 0))


def _loss(outputs: torch.Tensor, batch: Batch) -> torch.Tensor:
    return binary_cross_entropy_with_logits(log_odds(outputs, batch["terms"]), batch["followed"], batch["weights"])
