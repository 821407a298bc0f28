"""Basal insulin, which moves glucose only as far as it differs from the person's usual."""

import numpy as np

from glucose_core.delivery import RENEWED_WITHIN_MIN, PumpDelivery, first_after, moved_to_pens
from glucose_core.forecast.inputs.action_curves import (
    LONG_ACTING_CURVES,
    LONG_ACTING_LASTS_MIN,
    PUMPED_CURVES,
    RAPID_CURVES,
    DoseMomentPairs,
)
from glucose_core.forecast.inputs.timeline import DAY_MIN, Bools, Floats, Timeline, running_total

USUAL_OVER_MIN = 7 * DAY_MIN
_SLICE_EDGES_MIN = np.array([0, 10, 20, 30, 45, 60, 80, 100, 125, 150, 180, 220, 270, 360.0])
_SLICE_AGES_MIN = (_SLICE_EDGES_MIN[:-1] + _SLICE_EDGES_MIN[1:]) / 2
# A long-acting dose that is missing from a log was far more often taken than left out.
MISSING_DOSE_BELIEF = 0.1
# A standing rate of 0 is a suspend for this long, unless a long-acting dose is this near. Otherwise the pump is off
# and insulin comes some other way, so its lack is no longer expected to raise glucose.
LONGEST_SUSPEND_MIN = 360
NEW_DOSE_MIN = 360  # a dose this new does not yet count towards the usual one


class Pump:
    """The insulin that the pump has delivered and is set to deliver, against the person's usual rate."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._rates = rates = timeline.series("basal_rate")
        if not len(rates.time):
            return
        time, injections = rates.time, timeline.injection_times
        # The report knows in hindsight that a rate ended at the first injection. A forecast knows after three days.
        lapses = np.maximum(moved_to_pens(time, rates.minutes, injections, np.inf), time + RENEWED_WITHIN_MIN)
        taken_off = np.minimum(first_after(injections, time - LONGEST_SUSPEND_MIN), time + LONGEST_SUSPEND_MIN)
        lapses = np.where(rates.value == 0, taken_off, lapses)
        self._delivery = delivery = PumpDelivery.of(
            time, rates.value, rates.minutes, float(time[-1]) + 1000 * USUAL_OVER_MIN, lapses
        )
        spans = np.diff(delivery.edges)
        known = spans * np.isfinite(delivery.u_per_h)
        # The hours between stopping a pump and taking it to be off are no part of the usual rate.
        usual_part = (delivery.u_per_h != 0) | (np.roll(spans, -1) == 0) | (np.arange(len(spans)) % 3 != 1)
        self._totals = [
            running_total(amount)
            for amount in (np.nan_to_num(delivery.u_per_h) / 60 * known, known, known * usual_part)
        ]

    def running(self, now: Floats) -> Bools:
        """Whether the pump has a known rate, which may be a suspend."""
        if not len(self._rates.time):
            return np.zeros(len(now), bool)
        return np.isfinite(self._delivery.u_per_h[self._delivery.stretch_at(now)])

    def usual_u_per_min(self, now: Floats) -> Floats:
        """The mean rate of the last week, without a suspend that still lasts; at first, the rate itself; else 0."""
        if not len(self._rates.time):
            return np.zeros(len(now))
        stretch = self._delivery.stretch_at(now)
        current = np.nan_to_num(self._delivery.u_per_h[stretch]) / 60
        until = np.where(self._delivery.u_per_h[stretch] == 0, self._delivery.edges[stretch], now)
        units, _, minutes = self._between(np.array([until, np.minimum(now - USUAL_OVER_MIN, until)]))
        return np.asarray(np.where(minutes[0] > 1, units[0] / np.maximum(minutes[0], 1), current))

    def extra_acted_u(self, now: Floats, offsets: Floats, usual: Floats) -> Floats:
        """Units above the usual that have acted by `now + offsets`, if the pump goes on as it is set now."""
        rates = self._rates
        if not len(rates.time):
            return np.zeros((len(now), len(offsets)))
        units, minutes, _ = self._between(now - _SLICE_EDGES_MIN[:, None])
        past = (units - usual * minutes).T
        insulin = self._timeline.rapid_at(now)
        acted = np.zeros((len(now), len(offsets)))
        for row in set(insulin.tolist()):
            acted[insulin == row] = past[insulin == row] @ RAPID_CURVES.acted(row, _SLICE_AGES_MIN[:, None] + offsets)

        stretch, u_per_h = self._delivery.stretch_at(now), self._delivery.u_per_h
        temporary = stretch % 3 == 0
        own, standing = (np.nan_to_num(u_per_h[at] / 60 - usual)[:, None] for at in (stretch, stretch + temporary))
        own_left = np.maximum(rates.time[stretch // 3] + rates.minutes[stretch // 3] - now, 0)[:, None]
        acted += own * PUMPED_CURVES.acted(insulin[:, None], offsets)
        acted += (standing - own) * PUMPED_CURVES.acted(insulin[:, None], offsets - own_left)
        return acted

    def _between(self, times: Floats) -> list[Floats]:
        """Between each row of times and the earlier next row: units, minutes with a known rate, and usual minutes."""
        return [-np.diff(np.interp(times, self._delivery.edges, total), axis=0) for total in self._totals]


class Injections:
    """Long-acting doses."""

    def __init__(self, timeline: Timeline) -> None:
        doses = timeline.series("basal_dose")
        self._doses = doses.only(doses.value > 0)
        self._insulin = timeline.long_acting_at(self._doses.time)

    def established(self, now: Floats) -> Bools:
        """Whether the last week has a dose that is no longer new."""
        return self._doses.count_until(now - NEW_DOSE_MIN) > self._doses.count_until(now - USUAL_OVER_MIN)

    def latest(self, now: Floats) -> Floats:
        """The time of the last dose, or minus infinity."""
        return np.append(-np.inf, self._doses.time)[self._doses.count_until(now)]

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
        known = self.established(now)
        extra = np.where(known[:, None], acted - usual[:, None] * (offsets - offsets[0]), MISSING_DOSE_BELIEF * acted)
        return np.asarray(np.where(extra > 0, extra, MISSING_DOSE_BELIEF * extra))
