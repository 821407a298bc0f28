"""One person's entries as arrays, and the views of their past that the methods share."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike, NDArray

from glucose_core.analysis.accuracy.outcomes import Floats
from glucose_core.challengers.flow import Flow, TimedAmount, doses, pump_rates
from glucose_core.entries import Entry

HORIZONS_MIN = (5, 15, 30, 45, 60, 90, 120)
DAY_MIN = 1440
USUAL_SPAN_MIN = 7 * DAY_MIN  # "usual" is a mean over this much past: a whole week's routine
LONGEST_BRIDGED_GAP_MIN = 31  # one missed reading of a 15-minute sensor
SAME_READINGS = 12  # two people do not share so many readings in a row by chance

Singles = NDArray[np.float32]


@dataclass(frozen=True)
class Log:
    """Times are minutes since the midnight before the first reading. Readings are the `cgm` entries."""

    entries: list[Entry]
    readings: list[Entry]
    time: Floats
    mgdl: Floats
    minute_of_day: Floats
    basal: Flow
    bolus: Flow
    carbs: Flow
    steps: Flow
    heart_rate_sum: Flow
    heart_rate_count: Flow

    @staticmethod
    def of(entries: Iterable[Entry]) -> "Log":
        ordered = sorted(entries, key=lambda entry: entry.time)
        readings = [entry for entry in ordered if entry.kind == "cgm"]
        origin = readings[0].time.replace(hour=0, minute=0, second=0, microsecond=0).timestamp() if readings else 0.0
        rows: dict[str, list[TimedAmount]] = defaultdict(list)
        for entry in ordered:
            rows[entry.kind].append(TimedAmount((entry.time.timestamp() - origin) / 60, entry.value, entry.minutes))

        def at_once(kind: str) -> Flow:
            return Flow.of(doses(TimedAmount(row.time, row.value) for row in rows[kind]))

        long_acting = doses(TimedAmount(row.time, row.value, DAY_MIN) for row in rows["basal_dose"])
        return Log(
            entries=ordered,
            readings=readings,
            time=np.array([row.time for row in rows["cgm"]], float),
            mgdl=np.array([row.value for row in rows["cgm"]], float),
            minute_of_day=np.array([entry.time.hour * 60 + entry.time.minute for entry in readings], float),
            basal=Flow.of([*pump_rates(rows["basal_rate"]), *long_acting]),
            bolus=Flow.of(doses(rows["bolus"])),
            carbs=at_once("carbs"),
            steps=at_once("steps"),
            heart_rate_sum=at_once("heart_rate"),
            heart_rate_count=Flow.of(doses(TimedAmount(row.time, 1.0) for row in rows["heart_rate"])),
        )

    def stretches(self) -> set[tuple[datetime, bytes]]:
        """Every short run of readings. Two logs that have one in common are of the same person and days."""
        firsts = range(len(self.readings) - SAME_READINGS + 1)
        return {(self.readings[first].time, self.mgdl[first : first + SAME_READINGS].tobytes()) for first in firsts}

    def earlier(self, lags_min: ArrayLike) -> Floats:
        """Glucose so long before each reading. A line between two past readings looks at no future."""
        return np.asarray(np.interp(self.time[:, None] - np.asarray(lags_min), self.time, self.mgdl))

    def amounts(self, flow: Flow, edges_min: ArrayLike) -> Floats:
        """What flowed between neighbouring edges, which count back from each reading, oldest first."""
        return np.diff(flow.until(self.time[:, None] - np.asarray(edges_min)), axis=1)

    def heart_rate(self, edges_min: ArrayLike) -> Floats:
        """The mean between neighbouring edges; NaN where none was recorded."""
        count = self.amounts(self.heart_rate_count, edges_min)
        return self.amounts(self.heart_rate_sum, edges_min) / np.where(count > 0, count, np.nan)

    def usual_rate(self, flow: Flow, time: Floats, shortest_min: float = DAY_MIN) -> Floats:
        """The mean amount per minute up to `time`. Early on, `shortest_min` keeps one dose from dominating."""
        span = np.clip(time - self.time[0], shortest_min, USUAL_SPAN_MIN)
        return np.asarray(flow.between(time - span, time) / span)

    def usual_mgdl(self) -> Floats:
        """The mean of the readings up to each one."""
        sums = np.concatenate([[0.0], np.cumsum(self.mgdl)])
        first, after = np.searchsorted(self.time, self.time - USUAL_SPAN_MIN), np.arange(1, len(self.time) + 1)
        return np.asarray((sums[after] - sums[first]) / (after - first))

    def label_at(self, time: Floats) -> tuple[Floats, Floats]:
        """Glucose at `time` to learn from (NaN in a gap), and when the reading came that made it known.

        Short gaps are bridged, so that a 15-minute sensor teaches every horizon. Scoring never uses this.
        """
        padded = np.concatenate([[-np.inf], self.time, [np.inf]])
        after = np.searchsorted(padded, time)
        known = (padded[after] == time) | (padded[after] - padded[after - 1] <= LONGEST_BRIDGED_GAP_MIN)
        return np.where(known, np.interp(time, self.time, self.mgdl), np.nan), padded[after]

    def labels(self) -> tuple[Floats, Floats]:
        """`label_at` every horizon of every reading."""
        return self.label_at(self.time[:, None] + np.array(HORIZONS_MIN))


Predictor = Callable[[Log], Floats]


def no_forecasts(log: Log) -> Floats:
    return np.full((len(log.time), len(HORIZONS_MIN)), np.nan)
