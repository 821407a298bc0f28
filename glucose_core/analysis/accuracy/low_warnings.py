"""How well warnings foretold lows."""

from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import NDArray

from glucose_core.analysis.accuracy.outcomes import Floats

SHORTEST_LOW_MIN = 9  # three 5-minute readings, with room for their jitter
LONGEST_GAP_MIN = 20  # after a longer one, nobody can tell when a low began
SAME_EPISODE_MIN = 30  # lows, or warnings, this close together are one
NOTICE_MIN = 45  # a warning and a low further apart have nothing to do with each other
EARLY_MIN = 14  # three 5-minute readings ahead, with room for their jitter
SLOPE_SPAN_MIN = 15


@dataclass(frozen=True)
class LowCount:
    """Counts over `days`. Those of several people add up with `+`."""

    lows: int = 0
    caught: int = 0  # a reading that was not yet low carried a warning in the 45 minutes before
    early: int = 0  # and did so 15 minutes before or more
    false_warnings: int = 0  # runs of warnings with no low reading during them or in the 45 minutes after
    warnings: int = 0  # runs of warnings, true or false
    warned_readings: int = 0
    days: float = 0.0

    def __add__(self, other: "LowCount") -> "LowCount":
        return LowCount(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))


def _runs(times_min: Floats, joined: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The first and last time of each run. `joined` says of each pair of neighbours whether they share one."""
    if len(times_min) == 0:
        return times_min, times_min
    return times_min[np.append(True, ~joined)], times_min[np.append(~joined, True)]


def low_onsets(times_min: Floats, mgdl: Floats, low_mgdl: float = 70.0) -> Floats:
    """When each low began that lasted three 5-minute readings, was seen to begin, and was not a relapse."""
    low = np.flatnonzero(mgdl < low_mgdl)
    first, last = _runs(times_min[low], (np.diff(low) == 1) & (np.diff(times_min[low]) <= LONGEST_GAP_MIN))
    reading_before = np.append(-np.inf, times_min)[np.searchsorted(times_min, first)]
    low_before = np.append(-np.inf, last)[:-1]
    lasting = last - first >= SHORTEST_LOW_MIN
    onsets: Floats = first[
        lasting & (first - reading_before <= LONGEST_GAP_MIN) & (first - low_before > SAME_EPISODE_MIN)
    ]
    return onsets


def count_lows(
    times_min: Floats,
    mgdl: Floats,
    warned: NDArray[np.bool_],
    *,
    low_mgdl: float = 70.0,
    after_min: float | None = None,
) -> LowCount:
    """Scores the readings that carried a low warning, from `after_min` on: by default, from the second day."""
    if len(times_min) == 0:
        return LowCount()
    after_min = times_min[0] + 1440 if after_min is None else after_min
    onsets = low_onsets(times_min, mgdl, low_mgdl)
    onsets = onsets[onsets > after_min]
    warnings = times_min[warned & (mgdl >= low_mgdl) & (times_min > after_min)]
    lead_min = onsets - np.append(warnings, np.inf)[np.searchsorted(warnings, onsets - NOTICE_MIN)]
    first, last = _runs(warnings, np.diff(warnings) <= SAME_EPISODE_MIN)
    low_times = times_min[mgdl < low_mgdl]
    next_low = np.append(low_times, np.inf)[np.searchsorted(low_times, first, side="right")]
    return LowCount(
        lows=len(onsets),
        caught=int(np.sum(lead_min > 0)),
        early=int(np.sum(lead_min >= EARLY_MIN)),
        false_warnings=int(np.sum(next_low > last + NOTICE_MIN)),
        warnings=len(first),
        warned_readings=len(warnings),
        days=max(float(times_min[-1] - after_min) / 1440, 0.0),
    )


def slope_warnings(times_min: Floats, mgdl: Floats, low_mgdl: float = 70.0) -> NDArray[np.bool_]:
    """The rule to beat: warn when the last 15 minutes' change, once more, would end in a low."""
    return mgdl + (mgdl - np.interp(times_min - SLOPE_SPAN_MIN, times_min, mgdl)) < low_mgdl
