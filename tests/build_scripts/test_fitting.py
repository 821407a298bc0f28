from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest

torch = pytest.importorskip("torch", reason="needs the research extra")

from build_scripts.fitting import chance_net, interval_net, residual_net  # noqa: E402
from build_scripts.fitting.constants import fit_constants  # noqa: E402
from build_scripts.fitting.examples import Examples, make_examples  # noqa: E402
from build_scripts.fitting.people import TrainingLog  # noqa: E402
from glucose_core.analysis.accuracy.backtest import scores, sensor_rows  # noqa: E402
from glucose_core.forecast.chance.model import learned_log_odds  # noqa: E402
from glucose_core.forecast.inputs.timeline import Timeline  # noqa: E402
from glucose_core.forecast.knot_forecast import within_bounds  # noqa: E402
from glucose_core.forecast.learned.residual_net import forecast_terms  # noqa: E402
from glucose_core.forecast.replay import replay  # noqa: E402
from glucose_core.forecast.weights import SHIPPED_FILE, Weights, load_weights, save_weights, shipped_weights  # noqa: E402
from tests.glucose_core.forecast.logs import simulated  # noqa: E402


def person(seed, days=4):
    return TrainingLog(str(seed), 0, Timeline.of(simulated(days, seed=seed, sensor_min=15)))


def small_fit(path):
    people, rng = [person(1, 10), person(2, 10)], np.random.default_rng(0)
    process_model = fit_constants(people, rng, rounds=2)
    examples = make_examples(process_model, people, rng)
    first = residual_net.fit_residual_net(examples, rng, replace(residual_net.HYPERPARAMETERS, steps=120))
    second = interval_net.fit_interval_net(examples, first, rng, replace(interval_net.HYPERPARAMETERS, steps=120))
    third = chance_net.fit_chance_net(people, rng, replace(chance_net.HYPERPARAMETERS, steps=120))
    save_weights(Weights(process_model, first, second, third), path)
    return path


def test_a_small_fit_repeats_exactly_and_forecasts_a_stranger(tmp_path):
    first, second = small_fit(tmp_path / "first.npz"), small_fit(tmp_path / "second.npz")
    assert first.read_bytes() == second.read_bytes()
    made = replay(simulated(10, seed=9, sensor_min=15), weights=load_weights(first))
    hour = scores(sensor_rows(made))[2]
    assert hour.gain_percent > 10
    assert 65 < hour.held_percent < 92


def test_training_and_the_app_compute_the_same_forecast():
    weights, someone = shipped_weights(), person(3)
    examples = Examples.of(weights.process_model, someone, "carbs", someone.timeline)
    ours = forecast_terms(weights.correction, examples.features, examples.inputs)
    _, outputs = weights.correction.run(ours.standardised_features)
    batch = {name: torch.tensor(column) for name, column in residual_net.columns_of(examples).items()}
    theirs = residual_net.forecast(torch.tensor(outputs), batch).numpy()
    np.testing.assert_allclose(theirs, within_bounds(ours.mgdl(), np.full(len(theirs), 120)), atol=0.01)


def test_the_shipped_weights_are_under_a_megabyte():
    assert len(files("glucose_core.forecast").joinpath(SHIPPED_FILE).read_bytes()) < 1_000_000


def test_training_and_the_app_compute_the_same_chance():
    network, someone = shipped_weights().chance, person(3)
    columns = chance_net.columns_of(someone, someone.timeline, 1)
    shown = np.hstack([columns[name] for name in ("now", "recent", "clock", "usual", "person")])
    _, outputs = network.run(network.standardised(shown))
    theirs = chance_net.log_odds(torch.tensor(outputs), torch.tensor(columns["terms"]))[..., 0].numpy()
    np.testing.assert_allclose(theirs, learned_log_odds(network, shown, columns["terms"]), atol=1e-4)


def test_weights_from_before_the_chance_of_a_low_take_the_shipped_network_for_it(tmp_path):
    with files("glucose_core.forecast").joinpath(SHIPPED_FILE).open("rb") as file, np.load(file) as arrays:
        np.savez(tmp_path / "old.npz", **{name: arrays[name] for name in arrays if not name.startswith("chance")})
    assert load_weights(tmp_path / "old.npz").chance is shipped_weights().chance
