import numpy as np
import pytest
from filterpy.kalman import JulierSigmaPoints, UnscentedKalmanFilter

from glucose_core.filters.unscented import KAPPA, Gaussian, predict, update, update_component
from glucose_core.forecast.ukf.process_model import GLUCOSE, STATES, advance
from glucose_core.forecast.weights import shipped_weights


def test_a_linear_model_gives_the_answer_worked_out_on_paper():
    # Position and speed, one time unit on. P = F I F' + I = [[3, 1], [1, 2]]; with R = 1 the gain is (3/4, 1/4).
    motion = np.array([[1.0, 1], [0, 1]])
    prior = predict(Gaussian(np.array([0.0, 1]), np.eye(2)), lambda points: points @ motion.T, np.eye(2))
    np.testing.assert_allclose(prior.mean, [1, 1])
    np.testing.assert_allclose(prior.covariance, [[3, 1], [1, 2]])
    value, variance = np.array(5.0), np.array(1.0)
    for posterior in (update(prior, lambda p: p[..., 0], value, variance), update_component(prior, 0, value, variance)):
        np.testing.assert_allclose(posterior.mean, [4, 2])
        np.testing.assert_allclose(posterior.covariance, [[0.75, 0.25], [0.25, 1.75]])


def test_the_mean_of_a_square_includes_the_variance():
    squared = predict(Gaussian(np.array([3.0]), np.array([[4.0]])), np.square, np.zeros((1, 1)))
    assert squared.mean == pytest.approx([13])


@pytest.mark.parametrize("measured", ["glucose", "slope"])
def test_the_glucose_model_follows_filterpy_for_a_day(measured):
    process_model, rng = shipped_weights().process_model, np.random.default_rng(1)
    transition, noise = process_model.step(np.array(5.0))
    usual, rise, fall = np.array([150.0]), np.array([2.0]), np.array([6.0])

    def move(points):
        return advance(points, transition, usual, rise, fall)

    def measure(points):
        return points[..., GLUCOSE] if measured == "glucose" else process_model.slope(points, usual, rise / 5, fall / 5)

    ours = Gaussian(np.array([140.0, 0, 0, 0, 0, 0]), process_model.stationary_covariance)
    points = JulierSigmaPoints(STATES, KAPPA)
    theirs = UnscentedKalmanFilter(STATES, 1, 5.0, lambda x: measure(x[None]), lambda x, _: move(x[None])[0], points)
    theirs.x, theirs.P, theirs.Q, theirs.R = ours.mean.copy(), ours.covariance.copy(), noise, np.array([[4.0]])
    values = 140 + np.cumsum(rng.normal(0, 3, 288)) if measured == "glucose" else rng.normal(0, 1, 288)
    for value in values:
        ours = update(predict(ours, move, noise), measure, np.array(value), np.array(4.0))
        theirs.predict()
        theirs.sigmas_f = points.sigma_points(theirs.x, theirs.P)  # drawn anew, so that they carry the process noise
        theirs.update(np.array([value]))
    np.testing.assert_allclose(ours.mean, theirs.x, atol=1e-7)
    np.testing.assert_allclose(ours.covariance, theirs.P, atol=1e-7)


def test_filters_side_by_side_do_not_touch_each_other():
    rng = np.random.default_rng(2)
    roots = rng.normal(size=(4, 3, 3))
    many, values = Gaussian(rng.normal(size=(4, 3)), roots @ roots.mT + np.eye(3)), rng.normal(size=4)

    def step(state, value):
        return update(predict(state, np.sin, np.eye(3)), lambda p: p[..., 0] * p[..., 1], value, np.ones_like(value))

    together = step(many, values)
    for i in range(4):
        alone = step(Gaussian(many.mean[i], many.covariance[i]), np.array(values[i]))
        np.testing.assert_allclose(together.mean[i], alone.mean)
        np.testing.assert_allclose(together.covariance[i], alone.covariance)


def test_an_infinite_variance_changes_nothing():
    prior = Gaussian(np.array([1.0, 2]), np.array([[2.0, 1], [1, 2]]))
    after = update_component(prior, 0, np.array(99.0), np.array(np.inf))
    np.testing.assert_array_equal(after.mean, prior.mean)
    np.testing.assert_array_equal(after.covariance, prior.covariance)
