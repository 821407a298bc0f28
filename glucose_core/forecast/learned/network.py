"""A small feed-forward network: a few matrix products."""

# not translated

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from glucose_core.forecast.inputs.timeline import Floats

INPUT_SDS = 6.0  # inputs are cut off here, so that a situation unlike any in the fit is not extrapolated
HAS_BLAS: bool = np.show_config("dicts")["Build Dependencies"]["blas"].get("found", False)


@dataclass(frozen=True)
class Network:
    centre: Floats
    spread: Floats
    layers: tuple[tuple[Floats, Floats], ...]  # weights and biases

    def standardised(self, inputs: Floats) -> Floats:
        return np.clip((inputs - self.centre) / self.spread, -INPUT_SDS, INPUT_SDS)

    def run(self, standardised: Floats) -> tuple[Floats, Floats]:
        """The last hidden layer and the outputs."""
        hidden = standardised
        for weights, biases in self.layers[:-1]:
            half = (product(hidden, weights) + biases) / 2
            hidden = half * (1 + np.tanh(half))  # SiLU
        weights, biases = self.layers[-1]
        return hidden, product(hidden, weights) + biases


def product(left: NDArray[Any], right: NDArray[Any]) -> Floats:
    """A matrix product. Without BLAS, as on a phone, `einsum` is several times faster than `@`."""
    return np.asarray(left @ right if HAS_BLAS else np.einsum("ij,jk->ik", left, right))


def softplus(x: Floats) -> Floats:
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def sigmoid(x: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(x / 2)
