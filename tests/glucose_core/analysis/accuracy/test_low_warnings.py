import numpy as np
import pytest

from glucose_core.analysis.accuracy.low_warnings import LowCount, count_lows, slope_warnings


def count(trace, **options):
    """One letter every 5 minutes: . in range, w warned, L low, W low and warned, and a space for no reading."""
    letters = np.array(list(trace))
    times, letters = 5.0 * np.flatnonzero(letters != " "), letters[letters != " "]
    mgdl = np.where(np.isin(letters, ["L", "W"]), 60.0, 100.0)
    return count_lows(times, mgdl, np.isin(letters, ["w", "W"]), **{"after_min": 0, **options})


@pytest.mark.parametrize(
    ("trace", "lows", "caught", "early", "false"),
    [
        ("....LLL.", 1, 0, 0, 0),
        ("...wLLL.", 1, 1, 0, 0),
        (".w..LLL.", 1, 1, 1, 0),
        (".w........LLL", 1, 1, 1, 0),  # 45 minutes ahead
        (".w.........LLL", 1, 0, 0, 1),  # 50 minutes ahead
        ("....WWW.", 1, 0, 0, 0),  # a warning during the low foretold nothing
        (".w.LL...", 0, 0, 0, 0),  # too short to count as a low, but the warning was not false
        ("..LLL...LLL", 1, 0, 0, 0),  # a relapse
        ("..LLL.......LLL", 2, 0, 0, 0),
        ("..     LLL", 0, 0, 0, 0),  # it began unseen
        (".  w  L  L  .", 1, 1, 1, 0),  # a 15-minute sensor
        (".ww..w.......w..", 0, 0, 0, 2),
    ],
)
def test_lows_and_warnings_are_counted_by_episode(trace, lows, caught, early, false):
    found = count(trace)
    assert (found.lows, found.caught, found.early, found.false_warnings) == (lows, caught, early, false)


def test_the_first_day_is_left_out_by_default():
    assert count("..wLLL" + "." * 288 + "wLLL", after_min=None) == LowCount(1, 1, 0, 0, 1, 1, 45 / 1440)


def test_a_persons_own_threshold_decides_what_is_low():
    assert count("...wLLL.", low_mgdl=55) == LowCount(0, 0, 0, 1, 1, 1, 35 / 1440)


def test_counts_of_several_people_add_up():
    assert count("...wLLL.") + count("....LLL.") + count("") == LowCount(2, 1, 0, 0, 1, 1, 70 / 1440)


def test_the_slope_rule_warns_when_the_fall_would_reach_a_low():
    assert slope_warnings(np.array([0.0, 15, 30]), np.array([130.0, 100, 84])).tolist() == [False, False, True]
