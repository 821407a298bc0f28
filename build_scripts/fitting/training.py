"""Train a small network with PyTorch, and hand it over as plain matrices."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import torch

from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.learned.network import Network

Batch = Mapping[str, torch.Tensor]
BATCH = 512
_NOISE_ROWS = 20_000


@dataclass(frozen=True)
class Hyperparameters:
    hidden: tuple[int, int]
    steps: int
    learning_rate: float
    weight_decay: float


def train(
    hyperparameters: Hyperparameters,
    inputs: Floats,
    noise_sds: Floats,
    outputs: int,
    columns: Mapping[str, Floats],
    chances: Floats,
    loss: Callable[[torch.Tensor, Batch], torch.Tensor],
    rng: np.random.Generator,
) -> Network:
    """`loss` gets the outputs and the same rows of `columns`. Each input is blurred by its `noise_sds`.

    `inputs` is overwritten.
    """
    torch.set_num_threads(1)  # sums then run in one order, so a fit can be repeated exactly
    torch.manual_seed(int(rng.integers(2**31)))
    drawn = rng.choice(len(chances), (hyperparameters.steps, BATCH), p=chances)
    sample = inputs[drawn.ravel()[:100_000]]
    scaling = Network(sample.mean(axis=0), np.maximum(sample.std(axis=0), 1e-3), ())
    for part in np.array_split(inputs, 50):  # in place, because this is the largest array of a fit
        part[:] = scaling.standardised(part)
    table = torch.from_numpy(inputs)
    tensors = {name: torch.from_numpy(column.astype(np.float32, copy=False)) for name, column in columns.items()}
    noise = torch.randn(_NOISE_ROWS + BATCH, table.shape[1]) * torch.from_numpy(noise_sds.astype(np.float32))

    layers = [torch.nn.Linear(a, b) for a, b in pairwise((table.shape[1], *hyperparameters.hidden, outputs))]
    layers[-1].weight.data *= 0.1
    model = torch.nn.Sequential(layers[0], torch.nn.SiLU(), layers[1], torch.nn.SiLU(), layers[2])
    groups = [
        {"params": [layer.weight for layer in layers], "weight_decay": hyperparameters.weight_decay},
        {"params": [layer.bias for layer in layers], "weight_decay": 0.0},
    ]
    optimiser = torch.optim.AdamW(groups, hyperparameters.learning_rate, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, hyperparameters.learning_rate, hyperparameters.steps, pct_start=0.1
    )
    for rows, first in zip(torch.from_numpy(drawn), rng.integers(_NOISE_ROWS, size=hyperparameters.steps), strict=True):
        batch = {name: tensor.index_select(0, rows) for name, tensor in tensors.items()}
        optimiser.zero_grad()
        torch.autograd.backward(loss(model(table.index_select(0, rows) + noise[first : first + BATCH]), batch))
        optimiser.step()
        schedule.step()
    matrices = tuple((layer.weight.detach().numpy().T.copy(), layer.bias.detach().numpy().copy()) for layer in layers)
    return Network(scaling.centre, scaling.spread, matrices)
