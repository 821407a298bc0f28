"""Pikulin et al.'s personal model: ROCKET's random convolution kernels on the last hour, then ridge regression."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import HORIZONS_MIN, Log, Singles
from glucose_core.challengers.tuning import best_so_far, refits

LAGS_MIN = np.arange(60, -1, -5)
POINTS = len(LAGS_MIN)
KERNELS = 500  # the paper has 100,000 for a window of 3,600 points; this window has 13
KERNEL_LENGTHS = (7, 9, 11)
RIDGE_PENALTIES = (1e3, 1e1, 1e2, 1e4, 1e5)  # on standardised features
FEWEST_SAMPLES = 48
REFIT_GROWTH = 1.25  # daily for the first week, then each time the past has grown by a quarter
ROWS_AT_ONCE = 256
# Fixed centres and scales, because a log's own extremes would come from its future.
MGDL_CENTRE, MGDL_SCALE = 140.0, 40.0
BPM_CENTRE, BPM_SCALE = 75.0, 30.0
STEPS_SCALE = 300.0  # in five minutes: a slow walk


@dataclass(frozen=True)
class Kernels:
    """Every kernel at every position in the window, so that all convolutions are one matrix product."""

    weights: Singles  # (channels × points, positions × kernels)
    biases: Singles  # (positions, kernels); −∞ where an unpadded kernel does not fit

    @staticmethod
    def draw(count: int, channels: int) -> "Kernels":
        """Lengths, centred normal weights, biases, dilations and padding are drawn as ROCKET draws them."""
        random = np.random.default_rng(0)
        weights, biases = np.zeros((channels, POINTS, POINTS, count)), np.full((POINTS, count), -np.inf)
        for kernel in range(count):
            length = random.choice(KERNEL_LENGTHS)
            dilation = int(2 ** random.uniform(0, np.log2((POINTS - 1) / (length - 1))))
            chosen = random.choice(channels, int(2 ** random.uniform(0, np.log2(channels + 1))), replace=False)
            taps = random.normal(size=(len(chosen), length))
            taps -= taps.mean(axis=1, keepdims=True)
            offsets = (np.arange(length) - length // 2) * dilation
            margin, bias = offsets[-1] * random.integers(2), random.uniform(-1, 1)
            for position in range(margin, POINTS - margin):
                inside = (position + offsets >= 0) & (position + offsets < POINTS)
                weights[chosen[:, None], position + offsets[inside], position, kernel] = taps[:, inside]
                biases[position, kernel] = bias
        return Kernels(weights.reshape(channels * POINTS, -1).astype(np.float32), biases.astype(np.float32))

    def transform(self, windows: Floats) -> Singles:
        """Each kernel's maximum and its proportion of positive values."""
        positions, parts = np.isfinite(self.biases).sum(axis=0, dtype=np.float32), []
        for first in range(0, len(windows), ROWS_AT_ONCE):
            outputs = windows[first : first + ROWS_AT_ONCE].astype(np.float32) @ self.weights
            outputs = outputs.reshape(-1, *self.biases.shape) + self.biases
            parts.append(np.hstack([outputs.max(axis=1), (outputs > 0).sum(axis=1, dtype=np.uint8) / positions]))
        return np.vstack(parts)


def windows(log: Log) -> Floats:
    """Glucose, steps and heart rate side by side. Activity that is not recorded is a channel of zeros."""
    edges = np.append(LAGS_MIN[0] + 5, LAGS_MIN)
    heart_rate = np.nan_to_num((log.heart_rate(edges) - BPM_CENTRE) / BPM_SCALE)
    steps = np.sqrt(np.maximum(log.amounts(log.steps, edges), 0) / STEPS_SCALE)
    return np.hstack([(log.earlier(LAGS_MIN) - MGDL_CENTRE) / MGDL_SCALE, steps, heart_rate])


class Ridge:
    """Running sums from which a ridge regression on standardised features can be solved at any time."""

    def __init__(self, features: int) -> None:
        self.count, self.sums, self.label_sums = 0, np.zeros(features), np.zeros(len(HORIZONS_MIN))
        self.products, self.label_products = np.zeros((features, features)), np.zeros((features, len(HORIZONS_MIN)))

    def add(self, features: Floats, labels: Floats) -> None:
        self.count += len(features)
        self.sums += features.sum(axis=0)
        self.label_sums += labels.sum(axis=0)
        self.products += features.T @ features
        self.label_products += features.T @ labels

    def forecasts(self, features: Floats) -> Floats:
        """(penalties, rows, horizons)"""
        mean = self.sums / self.count
        gram = self.products - np.outer(mean, self.sums)
        moments = self.label_products - np.outer(mean, self.label_sums)
        variance = np.diag(gram) / self.count + 1e-4  # the floor keeps a feature that has been constant harmless
        weights = [cho_solve(cho_factor(gram + np.diag(penalty * variance)), moments) for penalty in RIDGE_PENALTIES]
        return np.asarray((features - mean) @ np.array(weights) + self.label_sums / self.count)


def predict(log: Log) -> Floats:
    """Kernels span the channels that had been recorded by each refit, so activity may begin at any time."""
    (labels, known_at), channels = log.labels(), windows(log).reshape(-1, 3, POINTS)
    changes = labels - log.mgdl[:, None]
    forecasts = np.full((len(RIDGE_PENALTIES), *labels.shape), np.nan)
    in_use: list[int] = []
    for time, rows in refits(log, first_day=1, growth=REFIT_GROWTH):
        recorded = [0, *(channel for channel in (1, 2) if channels[: rows.start, channel].any())]
        if recorded != in_use:
            in_use, ridge, learned = recorded, Ridge(2 * KERNELS), np.zeros(len(labels), bool)
            features = Kernels.draw(KERNELS, len(in_use)).transform(channels[:, in_use].reshape(len(labels), -1))
        new = np.isfinite(changes).all(axis=1) & (known_at[:, -1] <= time) & ~learned
        ridge.add(features[new].astype(float), changes[new])
        learned |= new
        if ridge.count >= FEWEST_SAMPLES:
            forecasts[:, rows] = log.mgdl[rows, None] + ridge.forecasts(features[rows].astype(float))
    return best_so_far(log, forecasts)
