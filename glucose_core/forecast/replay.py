"""The forecasts that could have been made along a log, each from its own past."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from glucose_core.entries import READING_KINDS, Entry
from glucose_core.forecast import anomalies
from glucose_core.forecast.alerts import chances, warnings
from glucose_core.forecast.chance.model import chances_along
from glucose_core.forecast.context import contexts_along
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Ints, Timeline, day_of
from glucose_core.forecast.learned.model import forecast_along
from glucose_core.forecast.lookback import MEMORY_DAYS, PERSONAL_FIT_DAYS
from glucose_core.forecast.result import Thresholds
from glucose_core.forecast.ukf.rollout import KNOTS_MIN
from glucose_core.forecast.ukf.ukf_only import ukf_only_forecast
from glucose_core.forecast.weights import Weights, shipped_weights
from glucose_core.insulins import InsulinChoice

REPLAY_MIN = tuple(int(minutes) for minutes in KNOTS_MIN if minutes <= 120)
READINGS_AT_ONCE = 20_000  # bounds the memory that a log of years needs
DAYS_AT_ONCE = 100  # too few to hold a silence that ends a basal rate


@dataclass(frozen=True)
class Replay:
    """One row for each of `readings`, which are in order, and one column for each of `minutes`."""

    readings: list[Entry]
    minutes: tuple[int, ...]
    mgdl: Floats
    low: Floats
    high: Floats
    warning: list[str]
    low_chances: Floats | None = None  # if asked for: a column for 2 hours and one for 7


def replay(
    entries: Iterable[Entry],
    insulins: Sequence[InsulinChoice] = (),
    thresholds: Thresholds = Thresholds(),
    since: datetime | None = None,
    *,
    learned: bool = True,
    weights: Weights | None = None,
    with_chances: bool = False,
) -> Replay:
    """The forecast at each reading from `since` on. Without `learned` it is the filter's alone."""
    weights = weights or shipped_weights()
    timeline, readings, moments = _prepare(entries, insulins, since)
    values = np.zeros((3, len(timeline.readings.time), len(REPLAY_MIN)))
    risks = np.zeros((2, len(timeline.readings.time)))
    lows = np.zeros((len(timeline.readings.time), 2))
    for part, first_day, rows in _parts(timeline, moments):
        context = contexts_along(weights.process_model, part, first_day - PERSONAL_FIT_DAYS)
        knots = forecast_along(weights, context) if learned else ukf_only_forecast(weights.process_model, context)
        wanted = slice(rows.start - rows.stop, None)
        values[:, rows] = np.array([knots.mgdl, knots.low, knots.high])[:, wanted, : len(REPLAY_MIN)]
        risks[:, rows] = np.array(chances(knots, context.mgdl, thresholds))[:, wanted]
        if with_chances:
            lows[rows] = np.column_stack(chances_along(weights.chance, context))[wanted]
    mgdl, low, high = values[:, moments]
    return Replay(
        readings,
        REPLAY_MIN,
        mgdl,
        low,
        high,
        warnings(risks[0, moments], risks[1, moments], thresholds),
        lows[moments] if with_chances else None,
    )


def unlikely_readings(entries: Iterable[Entry], insulins: Sequence[InsulinChoice] = ()) -> list[Entry]:
    """The readings that do not fit those before them."""
    timeline, readings, moments = _prepare(entries, insulins, None)
    flagged = np.zeros(len(timeline.readings.time), bool)
    for part, first_day, rows in _parts(timeline, moments):
        flagged[rows] = anomalies.unlikely(contexts_along(shipped_weights().process_model, part, first_day))
    return [readings[i] for i in np.flatnonzero(flagged[moments])]


def _prepare(
    entries: Iterable[Entry], insulins: Sequence[InsulinChoice], since: datetime | None
) -> tuple[Timeline, list[Entry], Ints]:
    """The timeline, the readings that are asked for in order, and the place of each among the timeline's."""
    entries = list(entries)
    timeline = Timeline.of(entries, insulins)
    readings = [entry for entry in entries if entry.kind in READING_KINDS]
    times = np.array([entry.time.timestamp() / 60 for entry in readings])
    order = np.argsort(times, kind="stable")
    if since is not None:
        order = order[times[order] >= since.timestamp() / 60]
    return timeline, [readings[i] for i in order], np.searchsorted(timeline.readings.time, times[order])


def _parts(timeline: Timeline, moments: Ints) -> Iterator[tuple[Timeline, int, slice]]:
    """Spans of whole days: the entries that each needs, its first day, and its place among the readings."""
    days = day_of(timeline.readings.time)
    first = int(np.searchsorted(days, days[moments[0]])) if len(moments) else len(days)
    while first < len(days):
        last_day = min(days[min(first + READINGS_AT_ONCE, len(days) - 1)], days[first] + DAYS_AT_ONCE)
        end = int(np.searchsorted(days, last_day, "right"))
        part = timeline.between((days[first] - MEMORY_DAYS) * DAY_MIN, timeline.readings.time[end - 1])
        yield part, int(days[first]), slice(first, end)
        first = end
