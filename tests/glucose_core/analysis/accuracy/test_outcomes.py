from datetime import datetime

import numpy as np
import pytest

from glucose_core.analysis.accuracy.outcomes import errors, held_percent, measured_at, series
from glucose_core.entries import Entry

NAN = np.nan


def test_a_target_takes_the_nearest_reading_and_never_one_in_between():
    times, mgdl = np.array([0.0, 5, 20]), np.array([100.0, 110, 140])
    found = measured_at(times, mgdl, np.array([[-3, -2.5, 2.5, 2.6], [7.5, 12, 22.5, 22.6]]))
    np.testing.assert_array_equal(found, [[NAN, 100, 100, 110], [110, NAN, 140, NAN]])


def test_no_reading_or_one_reading_still_pairs():
    assert np.isnan(measured_at(*series([]), np.array([5.0]))).all()
    np.testing.assert_array_equal(measured_at(np.array([5.0]), np.array([90.0]), np.array([4.0, 9])), [90, NAN])


def test_a_repeated_clock_hour_pairs_by_instant():
    stamps = ("2024-10-27T02:30+02:00", "2024-10-27T02:30+01:00")
    times, mgdl = series(Entry(datetime.fromisoformat(stamp), "cgm", 100 + i) for i, stamp in enumerate(stamps))
    np.testing.assert_array_equal(measured_at(times, mgdl, times + 60), [101, NAN])


def test_errors_match_a_sum_done_on_paper():
    found = errors(np.array([103.0, 196, 500]), np.array([100.0, 200, NAN]))
    assert (found.count, found.rmse_mgdl, found.mae_mgdl, found.mape_percent) == pytest.approx((2, 12.5**0.5, 3.5, 2.5))


def test_a_missing_forecast_is_not_excused():
    assert np.isnan(errors(np.array([NAN, 100]), np.array([100.0, 100])).rmse_mgdl)
    assert errors(np.array([100.0]), np.array([NAN])).count == 0


def test_a_range_holds_its_own_ends():
    assert held_percent(np.full(5, 90.0), np.full(5, 110.0), np.array([90, 110, 100, 111, NAN])) == 75
