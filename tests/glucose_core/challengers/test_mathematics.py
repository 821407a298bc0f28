"""The filters and solvers against independent answers."""

import numpy as np
import pytest
from filterpy.kalman import KalmanFilter
from scipy import signal
from scipy.integrate import solve_ivp
from sklearn.linear_model import Ridge
from sklearn.svm import SVR

from glucose_core.challengers.kalman import linear, stationary
from glucose_core.challengers.kalman.bank import SENSOR_VARIANCE, filtered_means
from glucose_core.challengers.kalman.extended import ExtendedFilters
from glucose_core.challengers.kalman.unscented import UnscentedFilters
from glucose_core.challengers.kalman.virtual_patient import SENSOR, SETTINGS
from glucose_core.challengers.log import HORIZONS_MIN, Log
from glucose_core.challengers.regression import rocket, support_vectors
from glucose_core.challengers.tg_danet.windows import smooth
from glucose_core.challengers.tuning import best_so_far
from glucose_core.entries import Entry
from tests.glucose_core.challengers.logs import at, readings, simulated

MEDIAN_PATIENT = np.array([[0.7], [46], [30], [6]])


def steady(*extra):
    """A day at 140 mg/dL on 1 U/h, ending at minute 1440."""
    return Log.of([*readings([140] * 289), Entry(at(-10), "basal_rate", 1), *extra])


def last_forecast(bank):
    return next(bank.forecasts(filtered_means(bank)))[-1]


def test_the_linear_filter_agrees_with_filterpy():
    log = Log.of(simulated(1))
    bank = linear.LinearFilters(log, linear.SETTINGS[:, :1])
    reference = KalmanFilter(7, 1)
    reference.x, reference.P = (part[0] for part in bank.start())
    reference.H, reference.R, reference.Q = np.eye(7)[:1], np.eye(1) * SENSOR_VARIANCE, bank.noise[0] * 5
    reading_of_step = dict(zip(bank.steps.of_reading, log.mgdl, strict=True))
    for step, acted in enumerate(bank.acted):
        reference.F = bank.transition(5.0)[0].copy()
        reference.F[0, 3:] = acted
        reference.predict()
        reference.update(reading_of_step.get(step))
    np.testing.assert_allclose(filtered_means(bank)[-1, 0], reference.x, atol=1e-6)


def test_the_linear_filter_finds_a_persons_response_to_carbs():
    minutes, meals = np.arange(0, 3 * 1440, 5), np.arange(100, 3 * 1440, 370)
    since = np.maximum(minutes[:, None] - meals, 0) / 30
    eaten = np.diff(50 * (1 - (1 + since) * np.exp(-since)).sum(axis=1), prepend=0)
    mgdl = [120.0]
    for grams in eaten[1:]:
        mgdl.append(120 + (mgdl[-1] - 120) * np.exp(-5 / 200) + 2.0 * grams)
    log = Log.of([*readings(mgdl), *(Entry(at(minute), "carbs", 50) for minute in meals)])
    noiseless_trend = np.array([[15], [0.0], [200]])
    assert filtered_means(linear.LinearFilters(log, noiseless_trend))[-1, 0, -1] == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("sampling_min", [5, 15])
def test_the_riccati_gain_is_the_limit_of_the_ordinary_filters(sampling_min):
    matrix, column = stationary.discrete(np.array(50.0), sampling_min)
    reference = KalmanFilter(2, 1)
    reference.F, reference.Q = matrix, np.outer(column, column) * 1e4 * 5 / sampling_min
    reference.H, reference.R = np.array([[0.0, 1.0]]), np.eye(1) * SENSOR_VARIANCE
    for _ in range(300):
        reference.predict()
        reference.update(0.0)
    np.testing.assert_allclose(stationary.stationary_gain(50.0, 1e4, sampling_min), [0, 0, *reference.K.ravel()])


def test_the_stationary_model_is_the_papers_two_transfer_functions():
    bank = stationary.StationaryFilters(steady(), np.array([[50.0], [1e4], [40.0]]))
    for which, (time_constant, peak_mgdl) in enumerate([(140, -40), (50, 4)]):
        transfer = ([bank.input_gains[0, which]], np.polymul([time_constant, 1], [time_constant, 1]))
        response = [stationary.OUTPUT @ bank.system(minutes)[1][0, :, which] for minutes in (0.0, 60.0, 120.0)]
        assert response == pytest.approx(signal.step(transfer, T=[0, 60, 120])[1])
        assert signal.impulse(transfer, T=[0, time_constant])[1][1] == pytest.approx(peak_mgdl)


@pytest.mark.parametrize("filters", [ExtendedFilters, UnscentedFilters])
def test_the_virtual_patient_holds_steady_falls_with_insulin_and_rises_with_food(filters):
    held, dosed, fed = (
        last_forecast(filters(steady(*extra), MEDIAN_PATIENT))
        for extra in ([], [Entry(at(1440), "bolus", 5)], [Entry(at(1440), "carbs", 40)])
    )
    assert held == pytest.approx(140, abs=0.1)
    assert dosed[-1] < 130
    assert fed[-1] > 190


def test_the_virtual_patient_follows_the_published_equations_in_their_own_units():
    uptake, basal_uu_per_min, clearance = 1.03 / 140, 1e6 / 60, 1295
    plasma = basal_uu_per_min / clearance
    sensitivity = 0.7 * uptake / plasma

    def published(_, x):
        under_skin, in_plasma, effect, glucose, sensor, stomach, gut = x
        return [
            (basal_uu_per_min / clearance - under_skin) / 64,
            (under_skin - in_plasma) / 46.5,
            0.0103 * (sensitivity * in_plasma - effect),
            1.03 - (0.3 * uptake + effect) * glucose + gut / (202 * 46),
            (glucose - sensor) / 10,
            -stomach / 46,
            (stomach - gut) / 46,
        ]

    start = [6 * plasma, plasma, sensitivity * plasma, 140, 140, 30_000, 0]
    expected = solve_ivp(published, (0, 120), start, t_eval=HORIZONS_MIN, rtol=1e-8).y[4]
    means = np.tile([6, 1, 1, 140, 140, 30_000 / 202, 0], (289, 1, 1))
    assert next(ExtendedFilters(steady(), MEDIAN_PATIENT).forecasts(means))[-1] == pytest.approx(expected, abs=0.7)


def test_the_extended_and_unscented_predictions_agree_without_process_noise():
    log = Log.of(simulated(1))
    priors = []
    for bank in (ExtendedFilters(log), UnscentedFilters(log)):
        bank.noise *= 0
        priors.append(bank.predict(bank.predict(bank.start(), 0), 1))
    np.testing.assert_allclose(priors[0][0], priors[1][0], atol=0.01)
    np.testing.assert_allclose(priors[0][1], priors[1][1], atol=0.01)


@pytest.mark.parametrize("filters", [ExtendedFilters, UnscentedFilters])
def test_the_joseph_update_keeps_the_covariance_positive_definite(filters):
    bank = filters(Log.of(readings([40, 400] * 100)), SETTINGS)
    state = bank.start()
    for step in range(200):
        state = bank.update(bank.predict(state, step), step)
    assert (np.linalg.eigvalsh(state[1]) > 0).all()
    assert (state[1][:, SENSOR, SENSOR] < 1.5 * SENSOR_VARIANCE).all()


@pytest.mark.parametrize(("gamma", "penalty"), [(2**-7, 8), (2**-3, 0.5), (2, 8), (2, 2**-4), (16, 0.5)])
def test_the_batched_svr_agrees_with_libsvm(gamma, penalty):
    random = np.random.default_rng(0)
    samples = random.normal(0, 0.08, (30, 22, 6))
    labels = samples[:, :21, :1] + random.normal(0, 0.05, (30, 21, 1))
    usable = (np.arange(21) < 21 - 2 * random.integers(8, size=(30, 1))).astype(bool)
    kernels = np.exp(-gamma * np.square(samples[:, :, None] - samples[:, None]).sum(-1))
    weights, intercepts = support_vectors.fit(kernels[:, :21, :21], labels, usable, penalty, 0.001)
    ours = (kernels[:, 21:, :21] @ weights)[:, 0, 0] + intercepts[:, 0]
    theirs = [
        SVR(gamma=gamma, C=penalty, epsilon=0.001, tol=1e-6).fit(x[:21][kept], y[kept, 0]).predict(x[21:])[0]
        for x, y, kept in zip(samples, labels, usable, strict=True)
    ]
    assert np.abs(ours - theirs).mean() * 360 < 1


def test_the_running_ridge_agrees_with_scikit_learn():
    random = np.random.default_rng(0)
    features, labels = random.normal(3, 5, (200, 9)), random.normal(size=(200, 7))
    ridge = rocket.Ridge(9)
    ridge.add(features[:80], labels[:80])
    ridge.add(features[80:], labels[80:])
    standard = (features - features.mean(0)) / features.std(0)
    expected = Ridge(rocket.RIDGE_PENALTIES[0]).fit(standard, labels).predict(standard)
    np.testing.assert_allclose(ridge.forecasts(features)[0], expected, atol=1e-5)


def test_rockets_matrix_product_is_a_convolution():
    kernels = rocket.Kernels.draw(20, channels=1)
    window = np.random.default_rng(0).normal(size=13)
    maxima, positive = kernels.transform(window[None]).reshape(2, 20)
    for kernel in range(20):
        taps = kernels.weights.reshape(13, 13, 20)[:, 6, kernel]
        outputs = np.correlate(window, taps, "same") + kernels.biases[:, kernel]
        outputs = outputs[np.isfinite(outputs)]
        assert (maxima[kernel], positive[kernel]) == pytest.approx((outputs.max(), np.mean(outputs > 0)), abs=1e-5)


def test_double_exponential_smoothing_follows_the_papers_equations():
    # By hand: levels 109 and 118.99, trends 0.9 and 1.809.
    assert smooth(np.array([[100.0, 110.0, 120.0]]))[0] == pytest.approx([100, 109.9, 120.799])


def test_tuning_switches_to_a_better_candidate_only_once_an_outcome_shows_it():
    log = Log.of(readings([100] * 40))
    chosen = best_so_far(log, [np.full((40, 7), 150.0), np.full((40, 7), 101.0)])
    assert np.array_equal(chosen == 101, log.time[:, None] >= np.array(HORIZONS_MIN))
