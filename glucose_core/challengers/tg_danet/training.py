"""Choosing TG-DANet's settings with Optuna, and fitting it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
import optuna
import torch

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import Log, Predictor, Singles, no_forecasts
from glucose_core.challengers.population import Samples, split
from glucose_core.challengers.tg_danet.network import ACTIVATIONS, TgDanet, TgDanetSettings
from glucose_core.challengers.tg_danet.windows import windows

OPTIMIZERS = {"adam": torch.optim.Adam, "sgd": torch.optim.SGD, "rmsprop": torch.optim.RMSprop}
OUTPUT_SCALE_MGDL = np.array([6, 14, 23, 30, 36, 44, 50], np.float32)  # typical changes, so horizons count alike
MOST_TUNING_SAMPLES = 6000
ROWS_AT_ONCE = 512
CHECKS = 8  # of the tuning samples during the final fit; the best weights are kept
LARGEST_GRADIENT = 1.0


@dataclass(frozen=True)
class TrainingBudget:
    """Lengths of training are counted in samples seen, and never exceed `most_epochs`."""

    trials: int = 6
    trial_samples: int = 40_000
    final_samples: int = 450_000
    most_epochs: int = 20


def outputs(network: TgDanet, features: Singles) -> Singles:
    network.eval()
    with torch.no_grad():
        return torch.cat([network(rows) for rows in torch.split(torch.from_numpy(features), ROWS_AT_ONCE)]).numpy()


def train(
    settings: TgDanetSettings, fitting: Samples, tuning: Samples, samples: int, checks: int
) -> tuple[TgDanet, float]:
    """The network and its loss on the tuning samples. The learning rate falls to zero along a cosine."""
    torch.manual_seed(0)
    network = TgDanet(settings)
    optimizer = OPTIMIZERS[settings.optimizer](network.parameters(), lr=settings.learning_rate)
    features, targets = torch.from_numpy(fitting.features), torch.from_numpy(fitting.changes / OUTPUT_SCALE_MGDL)
    order = torch.cat([torch.randperm(len(features)) for _ in range(samples // len(features) + 1)])
    batches = torch.split(order[:samples], settings.batch)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, len(batches))
    least, best = np.inf, network.state_dict()
    for stage in np.array_split(np.arange(len(batches)), checks):
        network.train()
        for rows in (batches[index] for index in stage):
            optimizer.zero_grad()
            torch.autograd.backward(torch.nn.functional.mse_loss(network(features[rows]), targets[rows]))
            torch.nn.utils.clip_grad_norm_(network.parameters(), LARGEST_GRADIENT)
            optimizer.step()
            schedule.step()
        loss = float(np.mean((outputs(network, tuning.features) - tuning.changes / OUTPUT_SCALE_MGDL) ** 2))
        if loss < least:
            least, best = loss, {name: values.clone() for name, values in network.state_dict().items()}
    network.load_state_dict(best)
    return network, least


def search(fitting: Samples, tuning: Samples, trials: int, samples: int) -> TgDanetSettings:
    """The paper's table 7, less the corners that a short search cannot afford. The first trial is the paper's own."""

    def loss(trial: optuna.Trial) -> float:
        settings = TgDanetSettings(
            hidden=trial.suggest_categorical("hidden", (32, 64, 128)),
            learning_rate=trial.suggest_float("learning_rate", 3e-4, 2e-2, log=True),
            dropout=trial.suggest_float("dropout", 0.1, 0.5),
            activation=trial.suggest_categorical("activation", tuple(ACTIVATIONS)),
            batch=trial.suggest_categorical("batch", (64, 128, 256)),
            optimizer=trial.suggest_categorical("optimizer", tuple(OPTIMIZERS)),
            decay=trial.suggest_float("decay", 0.0, 0.9),
        )
        return train(settings, fitting, tuning, samples, checks=1)[1]

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(n_startup_trials=trials // 2, seed=0))
    study.enqueue_trial(asdict(TgDanetSettings()))
    study.optimize(loss, n_trials=trials)
    return TgDanetSettings(**study.best_params)


def fit(people: Sequence[Log], budget: TrainingBudget = TrainingBudget()) -> Predictor:
    samples = split(people, windows)
    if samples is None:
        return no_forecasts
    torch.set_num_threads(1)  # the matrices are small, and `glucast evaluate` runs folds side by side
    fitting, stride = samples[0], len(samples[1].changes) // MOST_TUNING_SAMPLES + 1
    tuning = Samples(samples[1].features[::stride], samples[1].changes[::stride])
    final_samples = min(budget.final_samples, budget.most_epochs * len(fitting.changes))
    settings = search(fitting, tuning, budget.trials, min(budget.trial_samples, final_samples // 4))
    network, _ = train(settings, fitting, tuning, final_samples, CHECKS)

    def predict(log: Log) -> Floats:
        return log.mgdl[:, None] + outputs(network, windows(log)) * OUTPUT_SCALE_MGDL

    return predict
