import numpy as np
import pytest

from glucose_core.analysis.accuracy.low_chances import auc, chance_records, lows_that_followed, miscalibration

DAY = np.arange(0.0, 1440, 5)


def low_at(*minutes, times=DAY):
    return np.where(np.isin(times, minutes), 60.0, 120.0)


def test_a_low_is_two_readings_in_a_row_after_the_start():
    starts = np.array([0.0, 175, 180, 295, 300, 500, 1400])
    followed = lows_that_followed(DAY, low_at(300, 305, 600), starts, 120)
    np.testing.assert_array_equal(followed, [0, 0, 1, 1, 0, 0, np.nan])


def test_a_span_with_a_long_gap_is_not_judged():
    times = DAY[(DAY < 30) | (DAY > 90)]
    np.testing.assert_array_equal(
        lows_that_followed(times, low_at(times=times), np.array([0.0, 100]), 120), [np.nan, 0]
    )


def test_ranking_and_calibration_are_worked_out_as_on_paper():
    chance, followed = np.array([0.1, 0.2, 0.2, 0.6, 0.9]), np.array([0.0, 0, 1, 0, 1])
    assert auc(chance, followed) == pytest.approx(4.5 / 6)
    assert miscalibration(chance, followed) == pytest.approx((0.1 + 0.2 + 0.8 + 0.6 + 0.1) / 5)


def test_a_night_is_judged_once_from_the_last_reading_before_local_midnight():
    times = np.arange(0.0, 3 * 1440, 5)
    chances = np.column_stack([np.full(len(times), 0.05), np.where(times == 1375, 0.4, 0.2)])
    hours, nights = chance_records(times, times + 60, low_at(1600, 1605, times=times), chances)
    assert [(group.count, group.lows) for group in nights.groups] == [(0, 0), (1, 0), (1, 1)]
    assert nights.expected_lows == pytest.approx(0.6)
    assert (hours.lows, hours.groups[0].count) == (4, hours.count)
