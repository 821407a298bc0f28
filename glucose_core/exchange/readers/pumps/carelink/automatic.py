"""SmartGuard's automatic basal, which CareLink exports either as five-minute doses or as one total a day."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.rates import Segment
from glucose_core.exchange.collecting.skips import PRESET_RATE
from glucose_core.exchange.readers.pumps.carelink.events import BasalEvent
from glucose_core.i18n import _

DOSE_MIN = 5
DOSE = timedelta(minutes=DOSE_MIN)
JITTER_MIN = 0.5
# A pause has no row. A 670G leaves automatic mode after about 2.5 hours of one, so a longer gap is manual mode.
LONGEST_PAUSE = timedelta(hours=4)
SAME_DOSE = timedelta(minutes=1)
READINGS_OF_AN_AUTOMATIC_DAY = 200  # of 288; SmartGuard runs only while the sensor does
DAY = timedelta(days=1)


def automatic_runs(ordered: Sequence[BasalEvent]) -> list[list[BasalEvent]]:
    """The doses of each stay in automatic mode. A temporary rate can be set only in manual mode, so it ends one."""
    temps = [event.time for event in ordered if event.kind in ("temp", "percent") and event.minutes]
    runs: list[list[BasalEvent]] = []
    for dose in {(event.time, event.amount): event for event in ordered if event.kind == "dose"}.values():
        last = runs[-1][-1] if runs else None
        if last is None or dose.time - last.time >= LONGEST_PAUSE:
            runs.append([dose])
        elif dose.time - last.time < SAME_DOSE:
            runs[-1][-1] = last._replace(amount=last.amount + dose.amount)
        elif bisect_right(temps, last.time + DOSE) < bisect_right(temps, dose.time):
            runs.append([dose])
        else:
            runs[-1].append(dose)
    return runs


def dose_segments(run: Sequence[BasalEvent]) -> Iterator[Segment]:
    """Each dose as a rate for five minutes, or until an earlier next dose, and each pause as a rate of 0."""
    for dose, following in zip(run, [*run[1:], None], strict=True):
        gap_min = (following.time - dose.time).total_seconds() / 60 if following else DOSE_MIN
        minutes = round(gap_min, 2) if gap_min < DOSE_MIN - JITTER_MIN else DOSE_MIN
        yield Segment(dose.time, "temporary", round(dose.amount * 60 / minutes, 4), minutes, dose.origin)
        if gap_min > DOSE_MIN + JITTER_MIN:
            yield Segment(dose.time + DOSE, "temporary", 0, round(gap_min - DOSE_MIN, 2), dose.origin)


def with_daily_totals(
    out: Collector, events: Sequence[BasalEvent], totals_u: Mapping[date, float], end: datetime
) -> list[BasalEvent]:
    """The events, with one even rate in place of the presets on each day that the pump spent in automatic mode.

    The presets can be twice what the pump gave, while the total is right and lacks only its timing.
    """
    readings = Counter(entry.time.date() for entry in out.entries if entry.kind == "cgm")
    with_doses = {event.time.date() for event in events if event.kind == "dose"}
    candidates = {day for day, units in totals_u.items() if units > 0} - with_doses
    days = {day for day in candidates if readings[day] >= READINGS_OF_AN_AUTOMATIC_DAY}
    if days:
        out.notice(_("The file has SmartGuard's insulin only as daily totals. Each was spread evenly over its day."))
    if candidates - days:
        out.notice(
            _(
                "On days with few sensor readings, the file does not show when SmartGuard was on. Those days "
                "have the preset basal rates, which may differ from what the pump gave."
            )
        )
    presets = sorted((event for event in events if event.kind == "rate" and event.amount), key=lambda event: event.time)
    states = sorted((event for event in events if event.kind in ("suspend", "resume")), key=lambda event: event.time)
    suspends = [(a.time, b.time) for a, b in pairwise(states) if a.kind == "suspend"]
    kept = []
    for event in events:
        if event.kind == "rate" and event.amount and event.time.date() in days:
            out.go_to(event.origin)
            out.skip(PRESET_RATE)
        else:
            kept.append(event)
    for day in sorted(days):
        start = datetime.combine(day, time.min)
        stop = min(start + DAY, end)
        suspended_s = sum(max(0.0, (min(b, stop) - max(a, start)).total_seconds()) for a, b in suspends)
        hours = max(1.0, ((stop - start).total_seconds() - suspended_s) / 3600)
        kept.append(BasalEvent(0, start, "rate", totals_u[day] / hours))
        at = bisect_right(presets, stop, key=lambda event: event.time)
        if day + DAY not in days and stop < end and at and presets[at - 1].time < stop:
            kept.append(BasalEvent(0, stop, "rate", presets[at - 1].amount))
    return kept
