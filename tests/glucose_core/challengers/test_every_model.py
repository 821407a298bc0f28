"""What every method must do: learn, ignore the future, and survive odd logs."""

import subprocess
import sys
from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np
import pytest

from glucose_core.challengers import registry
from glucose_core.challengers.log import Log
from glucose_core.challengers.registry import MODELS, ModelError, prepare, run
from glucose_core.entries import Entry
from tests.glucose_core.challengers.logs import at, gain, readings, routine, simulated

FILTERS = ["kf", "kf-stationary", "ekf", "ukf-mvp"]


@cache
def predictor(name):
    for library in MODELS[name].libraries:
        pytest.importorskip(library)
    others = [Log.of(simulated(3, seed)) for seed in (1, 2)]
    if name == "tg-danet":
        from glucose_core.challengers.tg_danet.training import TrainingBudget, fit

        return fit(others, TrainingBudget(trials=2, trial_samples=500, final_samples=6000))
    return prepare(name, others)


def with_activity(entries):
    random = np.random.default_rng(0)
    times = [entry.time for entry in entries if entry.kind == "cgm"]
    steps = [Entry(time, "steps", float(random.integers(400))) for time in times]
    return [*entries, *steps, *(Entry(time, "heart_rate", float(random.integers(60, 120))) for time in times)]


@pytest.mark.parametrize("name", [*FILTERS, "rocket", "lightgbm", "tg-danet"])
def test_a_model_beats_the_last_value_on_a_simulated_person_it_has_not_seen(name):
    log = Log.of(simulated(4))
    assert gain(log, run(predictor(name), log).mgdl, 30, from_day=2) > 0.1


@pytest.mark.parametrize("name", ["svr", "svr-literal"])
def test_svr_learns_a_daily_routine_once_it_has_five_days(name):
    log = Log.of(routine(8))
    prediction = run(predictor(name), log)
    assert gain(log, prediction.mgdl, 60, from_day=5) > 0.8
    assert np.array_equal(prediction.fallback, log.time < 5 * 1440)
    assert (prediction.mgdl[prediction.fallback] == log.mgdl[prediction.fallback, None]).all()


def test_the_baselines_hold_the_reading_and_continue_its_slope():
    log = Log.of(readings(100 + 2.5 * np.arange(20)))
    assert (run(prepare("last"), log).mgdl[-1] == 147.5).all()
    assert run(prepare("linear"), log).mgdl[-1] == pytest.approx([150, 155, 162.5, 170, 177.5, 192.5, 207.5])


@pytest.mark.parametrize("name", MODELS)
def test_changing_or_removing_the_future_changes_no_forecast(name):
    entries = with_activity(simulated(7, sensor_min=15) if name.startswith("svr") else simulated(1.5))
    now = Log.of(entries).readings[-50].time
    past = [entry for entry in entries if entry.time <= now]
    soon = now + timedelta(seconds=1)
    other_future = [
        *(Entry(soon, kind, 39) for kind in ("bolus", "carbs", "basal_rate", "basal_dose", "steps", "heart_rate")),
        *(replace(entry, value=500 - entry.value) for entry in entries if entry.time > now and entry.kind == "cgm"),
    ]
    alone = run(predictor(name), Log.of(past))
    assert not alone.fallback[-1]
    for future in ([entry for entry in entries if entry.time > now], other_future):
        with_future = run(predictor(name), Log.of(past + future))
        np.testing.assert_allclose(with_future.mgdl[: len(alone.mgdl)], alone.mgdl, atol=0.01)


def test_a_population_model_without_other_people_learns_from_the_past_alone():
    pytest.importorskip("lightgbm")
    entries = simulated(4.5, sensor_min=15)
    log = Log.of(entries)
    whole = run(prepare("lightgbm"), log)
    assert np.array_equal(whole.fallback, log.time < log.time[0] + 2 * 1440)
    assert gain(log, whole.mgdl, 30, from_day=2) > 0
    just_refitted = log.readings[2 * 96].time
    early = run(prepare("lightgbm"), Log.of(entry for entry in entries if entry.time <= just_refitted))
    np.testing.assert_allclose(early.mgdl, whole.mgdl[: len(early.mgdl)])


def test_rocket_learns_from_steps_where_they_lower_glucose():
    walking = np.repeat(np.random.default_rng(0).random(144) < 0.2, 6)
    fall = np.convolve(walking, np.r_[np.zeros(6), np.hanning(14) * 6])[: len(walking)]
    glucose = readings(160 - fall + np.random.default_rng(1).normal(0, 1, len(fall)))
    steps = [Entry(reading.time, "steps", 500.0 * moved) for reading, moved in zip(glucose, walking, strict=True)]
    without, with_steps = (
        gain(log, run(prepare("rocket"), log).mgdl, 45) for log in map(Log.of, (glucose, glucose + steps))
    )
    assert with_steps > without + 0.2


ODD_LOGS = {
    "no readings": [Entry(at(0), "bolus", 3)],
    "one reading": readings([20]),
    "one minute apart": readings(100 + np.arange(100), every_min=1),
    "typed": readings([90, 250, 60, 180, 120] * 3, every_min=410),
    "a month's gap": [*readings([120] * 30), Entry(at(43_200), "cgm", 300), Entry(at(43_205), "cgm", 305)],
    "the same instant twice": [*readings([120] * 30), *readings([125] * 30), Entry(at(100), "bolus", 5)],
    "absurd doses": [
        *readings([18, 600] * 40),
        *(
            Entry(at(minute), kind, value)
            for minute in range(70, 80)
            for kind, value in (("bolus", 200), ("carbs", 1000))
        ),
    ],
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", MODELS)
def test_odd_logs_give_a_forecast_in_range_for_every_reading(name):
    for case, entries in ODD_LOGS.items():
        log = Log.of(entries)
        mgdl, now = run(predictor(name), log).mgdl, log.mgdl[:, None]
        assert mgdl.shape == (len(log.readings), 7), case
        assert ((mgdl >= np.minimum(now, 40)) & (mgdl <= np.maximum(now, 400))).all(), case


def test_a_model_that_cannot_run_says_why(monkeypatch):
    with pytest.raises(ModelError, match=r"no model 'lstm'.*rocket"):
        prepare("lstm")
    monkeypatch.setitem(MODELS, "heavy", registry.Model("boosting.fit", ("cgm",), libraries=("not_installed",)))
    with pytest.raises(ModelError, match=r"needs not_installed.*research"):
        prepare("heavy")


def test_the_personal_models_import_no_optional_library():
    script = """
import sys
from glucose_core.challengers.registry import MODELS, prepare
for name, model in MODELS.items():
    if not model.libraries:
        prepare(name)
print({"torch", "optuna", "lightgbm", "sklearn"} & set(sys.modules))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
