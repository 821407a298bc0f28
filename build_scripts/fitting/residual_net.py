"""Fit the network that corrects the filter's forecast."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import torch
from torch.nn.functional import huber_loss, softplus

from build_scripts.fitting.examples import Examples, sampling_probabilities
from build_scripts.fitting.training import Batch, Hyperparameters, train
from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.knot_forecast import CEILING_MGDL, FLOOR_MGDL, SOFTNESS_MGDL
from glucose_core.forecast.learned import residual_net as model
from glucose_core.forecast.learned.network import Network
from glucose_core.forecast.ukf.process_model import HALF_ACTION_MGDL

# With a few dozen people, what limits accuracy is learning them by heart. Hence the heavy decay, and the
# noise on the columns from which a person or a day could be recognised.
HYPERPARAMETERS = Hyperparameters(hidden=(96, 48), steps=4000, learning_rate=3e-3, weight_decay=1.3)
NOISE_SDS = {"person": 1.0, "usual": 0.3, "clock": 0.25, "boluses": 0.15}
HUBER_CHANGES = 2.2  # misses beyond this many typical changes count linearly
_TYPICAL = torch.from_numpy(model.TYPICAL_CHANGE_MGDL)
_HABIT_SHOWS = torch.from_numpy(model.HABIT_SHOWS.astype(np.float32))


def noise_sds(examples: Examples) -> Floats:
    groups = examples.features.groups
    return np.concatenate([np.full(group.shape[1], NOISE_SDS.get(name, 0.0)) for name, group in groups.items()])


def columns_of(examples: Examples) -> dict[str, Floats]:
    readings = examples.person.timeline.readings
    persistence_rmse = np.sqrt(np.nanmean((examples.person.outcomes(readings.time + 30) - readings.mgdl) ** 2))
    return {
        **vars(examples.inputs),
        "course": examples.features.course_mgdl,
        "momentum": examples.features.momentum_mgdl,
        "outcomes": np.nan_to_num(examples.outcomes),
        # The score is a mean of each person's RMSE, in which a calm person's squared miss weighs more.
        "weight": np.isfinite(examples.outcomes) * 25 / persistence_rmse,
    }


def joined(parts: Iterable[dict[str, Floats]]) -> dict[str, Floats]:
    columns = defaultdict(list)
    for part in parts:
        for name, column in part.items():
            columns[name].append(column.astype(np.float32, copy=False))
    return {name: np.concatenate(columns.pop(name)) for name in list(columns)}


def fit_residual_net(
    examples: Sequence[Examples], rng: np.random.Generator, hyperparameters: Hyperparameters = HYPERPARAMETERS
) -> Network:
    inputs = np.concatenate([log.features.table() for log in examples])
    outputs = model.OUTPUTS * len(_TYPICAL)
    columns = joined(map(columns_of, examples))
    return train(
        hyperparameters, inputs, noise_sds(examples[0]), outputs, columns, sampling_probabilities(examples), _loss, rng
    )


def forecast(flat: torch.Tensor, batch: Batch) -> torch.Tensor:
    """`forecast_terms` and `within_bounds`, in a form that has gradients. A test holds the two together."""
    outputs = flat.view(len(flat), model.OUTPUTS, -1)
    meals = outputs[:, model.MEALS] * _TYPICAL
    base = batch["course"] + outputs[:, model.CORRECTION] * _TYPICAL
    food = (meals.clamp(min=0) * batch["meals"][:, :, None]).sum(dim=1) + batch["least_food_mgdl"]
    food = food + model.CARBS_UNIT_MGDL * softplus(outputs[:, model.CARBS] - 1) * batch["carbs"]
    habit = _HABIT_SHOWS * (base - batch["momentum"]).clamp(min=0)
    ceiling = torch.maximum(food - batch["no_meal"] * habit, batch["latest_meal_mgdl"] - batch["explicit"] * habit)
    fed = base + torch.minimum(torch.maximum(food, batch["declared_mgdl"]), ceiling)
    fed = fed + (meals.clamp(max=0) * batch["doses"][:, :, None]).sum(dim=1)
    fall = (
        batch["uncovered_insulin_mgdl"]
        + _between(outputs[:, model.COVERED] - 1, *model.COVERED_LIMITS_MGDL) * batch["covered"]
    )
    fall = fall + _between(outputs[:, model.BASAL], *model.BASAL_LIMITS_MGDL) * batch["basal"]
    level = fed.clamp(min=1)
    mgdl = fed + level * torch.expm1((-2 * fall / (level + HALF_ACTION_MGDL)).clamp(max=1))
    over_floor, over_ceiling = (softplus((mgdl - edge) / SOFTNESS_MGDL) for edge in (FLOOR_MGDL, CEILING_MGDL))
    return FLOOR_MGDL + SOFTNESS_MGDL * (over_floor - over_ceiling)


def _between(output: torch.Tensor, least: float, most: float) -> torch.Tensor:
    return least + (most - least) * torch.sigmoid(output)


def _loss(outputs: torch.Tensor, batch: Batch) -> torch.Tensor:
    residuals = huber_loss(forecast(outputs, batch) / _TYPICAL, batch["outcomes"] / _TYPICAL, "none", HUBER_CHANGES)
    return (residuals * batch["weight"]).mean()
