import numpy as np
import pytest

from glucose_core.challengers.kalman.bank import TimeSteps
from glucose_core.challengers.log import Log
from glucose_core.challengers.population import split
from glucose_core.entries import Entry
from tests.glucose_core.challengers.logs import at, readings, simulated


def log_with(*entries):
    return Log.of([*readings([100]), *entries])


def test_a_standing_rate_set_during_a_temporary_one_takes_over_when_that_ends():
    log = log_with(Entry(at(0), "basal_rate", 1), Entry(at(60), "basal_rate", 0, 60), Entry(at(90), "basal_rate", 2))
    assert log.basal.until(np.array([-5.0, 60, 120, 180])) == pytest.approx([0, 1, 1, 3])
    assert log.basal.rate_at(np.array([0.0, 100, 120])) * 60 == pytest.approx([1, 0, 2])


def test_a_long_acting_dose_is_basal_spread_over_a_day():
    log = log_with(Entry(at(0), "basal_dose", 24))
    assert log.basal.until(np.array([60.0, 1440, 3000])) == pytest.approx([1, 24, 24])
    assert log.bolus.until(np.array([3000.0])) == 0


def test_a_bolus_counts_from_its_own_stamp_and_an_extended_one_gradually():
    log = log_with(Entry(at(10), "bolus", 3), Entry(at(20), "bolus", 2, 60))
    assert log.bolus.until(np.array([9.99, 10, 50, 200])) == pytest.approx([0, 3, 4, 5])


def test_the_filters_steps_lose_no_insulin_between_irregular_readings():
    times = [0, 1, 1, 8.5, 23, 200]
    log = Log.of(
        [*(Entry(at(t), "cgm", 100) for t in times), *(Entry(at(t), "bolus", 1) for t in (0, 1, 8.6, 90, 200))]
    )
    steps = TimeSteps.along(log)
    assert steps.end[steps.of_reading].tolist() == times
    assert steps.amounts(log.bolus).cumsum()[steps.of_reading] == pytest.approx([1, 2, 2, 2, 3, 5])


def test_labels_bridge_a_short_gap_but_not_a_long_one():
    log = Log.of([Entry(at(0), "cgm", 100), Entry(at(15), "cgm", 130), Entry(at(90), "cgm", 200)])
    labels, known_at = log.label_at(np.array([5.0, 40, 90, 95]))
    np.testing.assert_array_equal(labels, [110, np.nan, 200, np.nan])
    assert known_at.tolist() == [15, 90, 90, np.inf]


def test_tuning_samples_begin_after_the_last_label_of_the_fitting_samples():
    fitting, tuning = split([Log.of(simulated(2))], lambda log: log.time[:, None])
    assert fitting.features.max() + 120 < tuning.features.min()
