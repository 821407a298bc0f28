"""How well the chance of a low foretold lows."""

from dataclasses import dataclass

import numpy as np

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.forecast.chance.history import LOW_MGDL
from glucose_core.forecast.chance.model import SPANS_MIN
from glucose_core.forecast.inputs.timeline import DAY_MIN, Ints, running_total

IN_A_ROW_MIN = 20
COVERED_SHARE, COVER_STEP_MIN = 0.75, 15  # a span is judged if this share of its quarter hours has a reading
SCORED_EVERY_MIN = 30
BEDTIME_FROM_MIN = 21 * 60
GROUPS_FROM = (0.1, 0.3)


def lows_that_followed(
    times_min: Floats, mgdl: Floats, starts_min: Floats, span_min: float, low_mgdl: float = LOW_MGDL
) -> Floats:
    """1 if two readings in a row were low within the span after each start, 0 if not, and NaN if too few show it."""
    is_low = mgdl < low_mgdl
    lasting = is_low & np.append(is_low[1:] & (np.diff(times_min) <= IN_A_ROW_MIN), False)[: len(mgdl)]
    first, end = (np.searchsorted(times_min, edge, "right") for edge in (starts_min, starts_min + span_min))
    lows = running_total(lasting.astype(np.float64))
    quarters = running_total((np.diff(times_min // COVER_STEP_MIN, prepend=-np.inf) > 0).astype(np.float64))
    covered = (end > first) + quarters[end] - quarters[np.minimum(first + 1, end)]
    return np.where(covered >= COVERED_SHARE * span_min / COVER_STEP_MIN, 1.0 * (lows[end] > lows[first]), np.nan)


def half_hourly(times_min: Floats) -> Ints:
    """The first reading of each half hour."""
    return np.flatnonzero(np.diff(times_min // SCORED_EVERY_MIN, prepend=-np.inf) > 0)


def bedtimes(clock_min: Floats) -> Ints:
    """Each day's last reading, if it is from 21:00 on."""
    return np.flatnonzero(
        (clock_min % DAY_MIN >= BEDTIME_FROM_MIN) & (np.diff(clock_min // DAY_MIN, append=np.inf) > 0)
    )


@dataclass(frozen=True)
class ChanceGroup:
    """Some chances that were given, and the lows that followed them."""

    count: int
    said: float  # their mean
    lows: int


@dataclass(frozen=True)
class ChanceRecord:
    """The chances for one span that could be checked, in groups from the smallest to the largest."""

    groups: tuple[ChanceGroup, ...]

    @property
    def count(self) -> int:
        return sum(group.count for group in self.groups)

    @property
    def lows(self) -> int:
        return sum(group.lows for group in self.groups)

    @property
    def expected_lows(self) -> float:
        return sum(group.count * group.said for group in self.groups)


def chance_records(
    times_min: Floats, clock_min: Floats, mgdl: Floats, chances: Floats
) -> tuple[ChanceRecord, ChanceRecord]:
    """The 2-hour chance of each half hour and the 7-hour chance of each bedtime, at readings that were not low."""

    def record(rows: Ints, column: int) -> ChanceRecord:
        rows = rows[mgdl[rows] >= LOW_MGDL]
        followed = lows_that_followed(times_min, mgdl, times_min[rows], SPANS_MIN[column])
        chance, followed = chances[rows, column][np.isfinite(followed)], followed[np.isfinite(followed)]
        place = np.searchsorted(GROUPS_FROM, chance, "right")
        members = (place == group for group in range(len(GROUPS_FROM) + 1))
        return ChanceRecord(
            tuple(
                ChanceGroup(int(m.sum()), float(chance[m].sum() / max(m.sum(), 1)), int(followed[m].sum()))
                for m in members
            )
        )

    return record(half_hourly(times_min), 0), record(bedtimes(clock_min), 1)


def auc(chance: Floats, followed: Floats) -> float:
    """How often a span with a low had a higher chance than one without. There must be one of each."""
    calm, before_lows = np.sort(chance[followed == 0]), chance[followed == 1]
    below = np.searchsorted(calm, before_lows, "left") + np.searchsorted(calm, before_lows, "right")
    return float(below.mean() / 2 / len(calm))


def miscalibration(chance: Floats, followed: Floats) -> float:
    """The mean distance between what was said and what was seen, in five equal groups by chance."""
    groups = np.array_split(np.argsort(chance, kind="stable"), 5)
    return float(np.mean([abs((chance - followed)[group].mean()) for group in groups]))
