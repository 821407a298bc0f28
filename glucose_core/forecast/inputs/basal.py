"""Basal insulin, which moves glucose only as far as it differs from the person's usual."""

import numpy as np

from glucose_core.delivery import PumpDelivery
from glucose_core.forecast.inputs.action_curves import (
    LONG_ACTING_CURVES,
    LONG_ACTING_LASTS_MIN,
    PUMPED_CURVES,
    RAPID_CURVES,
    DoseMomentPairs,
)
from glucose_core.forecast.inputs.timeline import DAY_MIN, Floats, Timeline, running_total

USUAL_OVER_MIN = 7 * DAY_MIN
_SLICE_EDGES_MIN = np.array([0, 10, 20, 30, 45, 60, 80, 100, 125, 150, 180, 220, 270, 360.0])
_SLICE_AGES_MIN = (_SLICE_EDGES_MIN[:-1] + _SLICE_EDGES_MIN[1:]) / 2
# A long-acting dose that is missing from a log was far more often taken than left out.
MISSING_DOSE_BELIEF = 0.2
NEW_DOSE_MIN = 360  # a dose this new does not yet count towards the usual one


class Pump:
    """The insulin that the pump has delivered and is set to deliver, against the person's usual rate."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._rates = rates = timeline.series("basal_rate")
        end = float(rates.time[-1]) + 1000 * USUAL_OVER_MIN if len(rates.time) else 0.0
        delivery = PumpDelivery.of(rates.time, rates.value, rates.minutes, end)
        self._edges, self._standing, per_minute = delivery.edges, delivery.u_per_h[1::2], delivery.u_per_h / 60
        lengths = np.diff(self._edges) * np.isfinite(per_minute)
        self._delivered = running_total(np.nan_to_num(per_minute) * lengths)
        self._known = running_total(lengths)

    def usual_u_per_min(self, now: Floats) -> Floats:
        """The mean rate of the last week; at first, the rate itself; 0 without one."""
        if not len(self._rates.time):
            return np.zeros(len(now))
        units, minutes = self._between(np.array([now, now - USUAL_OVER_MIN]))
        current = np.append(0, self._rates.value)[self._rates.count_until(now)] / 60
        return np.asarray(np.where(minutes[0] > 1, units[0] / np.maximum(minutes[0], 1), current))

    def silent_min(self, now: Floats) -> Floats:
        """The time since a rate was last entered."""
        return np.asarray(now - np.append(-np.inf, self._rates.time)[self._rates.count_until(now)])

    def extra_acted_u(self, now: Floats, offsets: Floats, usual: Floats) -> Floats:
        """Units above the usual that have acted by `now + offsets`, if the pump goes on as it is set now."""
        rates = self._rates
        if not len(rates.time):
            return np.zeros((len(now), len(offsets)))
        units, minutes = self._between(now - _SLICE_EDGES_MIN[:, None])
        past = (units - usual * minutes).T
        insulin = self._timeline.rapid_at(now)
        acted = np.zeros((len(now), len(offsets)))
        for row in set(insulin.tolist()):
            acted[insulin == row] = past[insulin == row] @ RAPID_CURVES.acted(row, _SLICE_AGES_MIN[:, None] + offsets)

        latest = rates.count_until(now) - 1
        own, standing = (
            np.where(latest >= 0, np.nan_to_num(rate[latest] / 60 - usual), 0)[:, None]
            for rate in (rates.value, self._standing)
        )
        own_left = np.maximum(rates.time[latest] + rates.minutes[latest] - now, 0)[:, None]
        acted += own * PUMPED_CURVES.acted(insulin[:, None], offsets)
        acted += (standing - own) * PUMPED_CURVES.acted(insulin[:, None], offsets - own_left)
        return acted

    def _between(self, times: Floats) -> tuple[Floats, Floats]:
        """Units delivered, and minutes with a known rate, between each row of times and the earlier next row."""
        units, minutes = (
            -np.diff(np.interp(times, self._edges, total), axis=0) for total in (self._delivered, self._known)
        )
        return units, minutes


class Injections:
    """Long-acting doses."""

    def __init__(self, timeline: Timeline) -> None:
        doses = timeline.series("basal_dose")
        self._doses = doses.only(doses.value > 0)
        self._insulin = timeline.long_acting_at(self._doses.time)

    def usual_u_per_min(self, now: Floats) -> Floats:
        """The daily amount of the last week, over the days that have one; at first, the dose itself."""
        doses = self._doses
        if not len(doses.time):
            return np.zeros(len(now))
        first, until = doses.count_until(now - USUAL_OVER_MIN), now - NEW_DOSE_MIN
        until = np.where(doses.count_until(until) > first, until, now)
        end = doses.count_until(until)
        gaps = running_total(np.minimum(np.diff(doses.time), DAY_MIN))
        between = gaps[np.maximum(end - 1, 0)] - gaps[np.minimum(first, len(gaps) - 1)]
        # The last dose covers as long as the others did on average.
        covered = np.maximum(between * (end - first) / np.maximum(end - first - 1, 1), DAY_MIN)
        return np.asarray(doses.total(now - USUAL_OVER_MIN, until) / covered)

    def extra_acted_u(self, now: Floats, offsets: Floats, usual: Floats) -> Floats:
        """Units above the usual that act from `now + offsets[0]` to `now + offsets`."""
        doses = self._doses
        if not len(doses.time):
            return np.zeros((len(now), len(offsets)))
        pairs = DoseMomentPairs(now, doses.time, doses.time + LONG_ACTING_LASTS_MIN)
        age = (now[pairs.moment] - doses.time[pairs.dose])[:, None]
        share = LONG_ACTING_CURVES.acted(self._insulin[pairs.dose, None], age + offsets)
        acted = pairs.add_up(doses.value[pairs.dose, None] * (share - share[:, :1]))
        # The first dose in a log is seldom the person's first, so it is believed as little as a missing one.
        known = doses.count_until(now - NEW_DOSE_MIN) > doses.count_until(now - USUAL_OVER_MIN)
        extra = np.where(known[:, None], acted - usual[:, None] * (offsets - offsets[0]), MISSING_DOSE_BELIEF * acted)
        return np.asarray(np.where(extra > 0, extra, MISSING_DOSE_BELIEF * extra))
