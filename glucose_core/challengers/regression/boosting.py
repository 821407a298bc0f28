"""Gradient-boosted trees on lags, doses and time of day: one LightGBM model for each horizon."""

from collections.abc import Sequence

import lightgbm
import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.log import HORIZONS_MIN, Log, Predictor, Singles, no_forecasts
from glucose_core.challengers.population import Samples, split

LAGS_MIN = (5, 10, 15, 20, 30, 45, 60, 90, 120, 180)
DOSE_EDGES_MIN = (300, 180, 120, 90, 60, 30, 15, 0)
ACTIVITY_EDGES_MIN = (360, 120, 60, 30, 15, 0)
LEAF_CHOICES = (15, 63)
TUNED_AT_MIN = 60
MOST_TREES, PATIENCE_TREES = 600, 25
SETTINGS = {
    "objective": "regression",
    "learning_rate": 0.07,
    "min_data_in_leaf": 50,
    "feature_fraction": 0.7,
    "max_bin": 127,
    "num_threads": 1,
    "deterministic": True,
    "force_row_wise": True,
    "verbosity": -1,
}
LEAST_INSULIN_U_PER_MIN = 1e-3


def features(log: Log) -> Singles:
    """Insulin is counted in minutes of the person's usual delivery, so that it means the same for everyone."""
    usual_basal = log.usual_rate(log.basal, log.time, shortest_min=5)
    usual = (usual_basal + log.usual_rate(log.bolus, log.time) + LEAST_INSULIN_U_PER_MIN)[:, None]
    earlier, usual_mgdl = log.earlier((0, *LAGS_MIN)), log.usual_mgdl()
    extra_basal = log.amounts(log.basal, DOSE_EDGES_MIN) + usual_basal[:, None] * np.diff(DOSE_EDGES_MIN)
    columns = [
        log.mgdl,
        usual_mgdl,
        log.mgdl - usual_mgdl,
        log.mgdl[:, None] - earlier[:, 1:],
        -np.diff(earlier[:, 1:5], axis=1),
        np.diff(earlier[:, :3], n=2, axis=1),
        np.diff(log.time, prepend=log.time[0]),
        log.minute_of_day,
        log.amounts(log.bolus, DOSE_EDGES_MIN) / usual,
        extra_basal / usual,
        (log.basal.rate_at(log.time) - usual_basal)[:, None] / usual,
        log.amounts(log.carbs, DOSE_EDGES_MIN),
        log.amounts(log.steps, ACTIVITY_EDGES_MIN),
        log.heart_rate(ACTIVITY_EDGES_MIN),
    ]
    return np.column_stack(columns).round(6).astype(np.float32)


def grow(fitting: Samples, tuning: Samples, horizon_min: int, leaves: int) -> lightgbm.Booster:
    """Trees are added until the tuning samples stop improving."""
    column = HORIZONS_MIN.index(horizon_min)
    data = lightgbm.Dataset(fitting.features, fitting.changes[:, column].copy())
    return lightgbm.train(
        {**SETTINGS, "num_leaves": leaves},
        data,
        MOST_TREES,
        valid_sets=[lightgbm.Dataset(tuning.features, tuning.changes[:, column].copy(), reference=data)],
        callbacks=[lightgbm.early_stopping(PATIENCE_TREES, verbose=False)],
    )


def fit(people: Sequence[Log]) -> Predictor:
    samples = split(people, features)
    if samples is None:
        return no_forecasts
    trials = {leaves: grow(*samples, TUNED_AT_MIN, leaves) for leaves in LEAF_CHOICES}
    leaves = min(trials, key=lambda choice: trials[choice].best_score["valid_0"]["l2"])
    boosters = [trials[leaves] if ahead == TUNED_AT_MIN else grow(*samples, ahead, leaves) for ahead in HORIZONS_MIN]

    def predict(log: Log) -> Floats:
        rows = features(log)
        changes: Floats = np.array([booster.predict(rows, num_threads=1) for booster in boosters]).T
        return log.mgdl[:, None] + changes

    return predict
