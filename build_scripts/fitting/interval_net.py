"""Fit the network for the band, and for the odds of a low or a high."""

from collections.abc import Sequence

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from build_scripts.fitting.examples import Examples, sampling_probabilities
from build_scripts.fitting.residual_net import joined, noise_sds
from build_scripts.fitting.training import Batch, Hyperparameters, train
from glucose_core.forecast.alerts import WARN_WITHIN_MIN
from glucose_core.forecast.inputs.timeline import Floats, day_of
from glucose_core.forecast.knot_forecast import within_bounds
from glucose_core.forecast.learned import interval_net as model
from glucose_core.forecast.learned.network import Network
from glucose_core.forecast.learned.personal_ridge import fit_ridge
from glucose_core.forecast.learned.residual_net import TYPICAL_CHANGE_MGDL, forecast_terms
from glucose_core.forecast.ukf.rollout import SOON

HYPERPARAMETERS = Hyperparameters(hidden=(64, 32), steps=3000, learning_rate=4e-3, weight_decay=0.7)
TAIL = 0.096  # a little under a tenth, because errors are larger for new people than for those in the fit
# The odds are trained at thresholds that people choose, and hold between them.
LOWS_MGDL, LOWS_WEIGHT = torch.tensor([55.0, 63, 70, 70, 80, 90]), 3.0
HIGHS_MGDL, HIGHS_WEIGHT = torch.tensor([160.0, 180, 220, 250, 300]), 1.0
_TYPICAL = torch.from_numpy(TYPICAL_CHANGE_MGDL)


def fit_interval_net(
    examples: Sequence[Examples],
    correction: Network,
    rng: np.random.Generator,
    hyperparameters: Hyperparameters = HYPERPARAMETERS,
) -> Network:
    columns = joined(_columns(log, correction) for log in examples)
    inputs = columns.pop("inputs")
    noise = np.pad(noise_sds(examples[0]), (0, inputs.shape[1] - len(correction.centre)))
    return train(hyperparameters, inputs, noise, model.OUTPUTS, columns, sampling_probabilities(examples), _loss, rng)


def _columns(examples: Examples, correction: Network) -> dict[str, Floats]:
    training, population = examples.training, forecast_terms(correction, examples.features, examples.inputs)
    personal = fit_ridge(np.unique(day_of(training.time)), population, training).applied(population, training.time)
    mgdl = within_bounds(personal.mgdl(), training.mgdl)
    soon = examples.person.outcomes(training.time[:, None] + np.arange(5, WARN_WITHIN_MIN + 1, 5))
    return {
        "inputs": model.interval_inputs(population, training.mgdl),
        "reading": training.mgdl[:, None],
        "residual": np.nan_to_num(examples.outcomes - mgdl),
        "measured": np.isfinite(examples.outcomes) * 1.0,
        "course": np.column_stack([mgdl[:, SOON].min(axis=1), mgdl[:, SOON].max(axis=1)]),
        "extremes": np.nan_to_num(np.column_stack([np.fmin.reduce(soon, axis=1), np.fmax.reduce(soon, axis=1)])),
        "observable": np.isfinite(soon[:, -2:]).any(axis=1, keepdims=True) * 1.0,
    }


def _loss(outputs: torch.Tensor, batch: Batch) -> torch.Tensor:
    outputs = outputs.clamp(-model.OUTPUT_LIMIT, model.OUTPUT_LIMIT)
    residual = batch["residual"] / _TYPICAL
    beyond = torch.stack([-residual - outputs[:, model.BELOW].exp(), residual - outputs[:, model.ABOVE].exp()])
    loss = (torch.maximum((1 - TAIL) * beyond, -TAIL * beyond) * batch["measured"]).mean()
    for side, first, sign, thresholds, weight in (
        (slice(0, 1), model.LOWEST, 1, LOWS_MGDL, LOWS_WEIGHT),
        (slice(1, 2), model.HIGHEST, -1, HIGHS_MGDL, HIGHS_WEIGHT),
    ):
        centre = batch["course"][:, side] + model.EXTREME_UNIT_MGDL * outputs[:, first, None]
        odds = sign * (thresholds - centre) / (model.EXTREME_SCALE_MGDL * outputs[:, first + 1, None].exp())
        crossed = (sign * (thresholds - batch["extremes"][:, side]) > 0).float()
        not_yet = batch["observable"] * (sign * (batch["reading"] - thresholds) >= 0)
        loss = loss + weight * binary_cross_entropy_with_logits(odds, crossed, not_yet)
    return loss
