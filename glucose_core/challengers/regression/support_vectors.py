"""ε-support vector regression for thousands of tiny problems at once.

A log needs a model for every quarter of an hour, horizon and setting, each on 21 samples or fewer. A library
call for each would take minutes, so the duals are solved together, by the alternating direction method of
multipliers:

    minimise ½ β'Kβ − y'β + ε‖β‖₁   subject to   Σβ = 0, |β| ≤ C
"""

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.outcomes import Floats

ITERATIONS = 40  # brings forecasts within about 1 mg/dL of libsvm's
TYPICAL_RESIDUAL = 0.04  # of labels scaled to 0–1; the method converges fastest with a step of this over C


def fit(
    kernels: Floats, labels: Floats, usable: NDArray[np.bool_], penalty: float, epsilon: float
) -> tuple[Floats, Floats]:
    """The weights β and the intercepts.

    `kernels` is (problems, samples, samples), `labels` (problems, samples, outputs) and `usable`
    (problems, samples). Every problem needs a usable sample; the others get no weight.
    """
    samples, step = usable.shape[1], TYPICAL_RESIDUAL / penalty
    system = np.zeros((len(usable), samples + 1, samples + 1))
    system[:, :-1, :-1] = kernels * (usable[:, :, None] & usable[:, None, :]) + step * np.eye(samples)
    system[:, -1, :-1] = system[:, :-1, -1] = usable
    solve = np.linalg.inv(system)[:, :, :-1]
    exact = solve @ np.where(usable[..., None], labels, 0.0)

    pull, free = (step * solve[:, :-1]).astype(np.float32), exact[:, :-1].astype(np.float32)
    total, target = np.zeros_like(free), np.zeros_like(free)
    bounded = np.zeros_like(free)
    for _ in range(ITERATIONS):
        total += free + pull @ target - bounded  # the weights plus the scaled multipliers
        bounded = np.clip(total - np.clip(total, -epsilon / step, epsilon / step), -penalty, penalty)
        target = 2 * bounded - total
    solution = exact + step * solve @ target
    return solution[:, :-1], solution[:, -1]
