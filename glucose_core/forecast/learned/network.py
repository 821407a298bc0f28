"""A small feed-forward network: a few matrix products."""

from dataclasses import dataclass

import numpy as np

from glucose_core.forecast.inputs.timeline import Floats

INPUT_SDS = 6.0  # inputs are cut off here, so that a situation unlike any in the fit is not extrapolated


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
            half = (hidden @ weights + biases) / 2
            hidden = half * (1 + np.tanh(half))  # SiLU
        weights, biases = self.layers[-1]
        return hidden, hidden @ weights + biases


def softplus(x: Floats) -> Floats:
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def sigmoid(x: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(x / 2)
