"""The small figures of the first screen: the change in glucose, the last bolus and today's time in range."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from app.shared import formatting
from glucose_core.entries import LIMITS, READING_KINDS, Entry
from glucose_core.i18n import _, ngettext
from glucose_core.i18n.formats import number, percent
from glucose_core.settings import Settings
from glucose_core.words import duration

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

BOLUSES_SEARCHED = 20  # "no insulin" is stored as a bolus too
ONE_WAVE = timedelta(minutes=10)
ENOUGH_COVERAGE = 0.7  # of the day so far, as the consensus asks; fewer readings are counted, not called time


@dataclass(frozen=True)
class InRange:
    """Today's readings against the person's target range."""

    readings: int
    inside: int
    share_of_time: float | None  # None unless a sensor covered enough of the day


def read_in_range(book: "Logbook", now: datetime, settings: Settings) -> InRange | None:
    import numpy as np  # here, because the sign-in screen imports this module

    from glucose_core.analysis.trace import Trace

    start = formatting.midnight(formatting.local_day(now))
    readings = book.entries(start, now + timedelta.resolution, READING_KINDS)
    if not readings:
        return None
    trace, unit = Trace.of(readings), settings.unit
    shown = np.round(trace.mgdl / unit.to_mgdl(1), unit.decimals)  # so that it agrees with the labels Low and High
    inside = (unit.round(settings.target_low_mgdl) <= shown) & (shown <= unit.round(settings.target_high_mgdl))
    covered = len(readings) > 1 and trace.covered_min >= ENOUGH_COVERAGE * (now - start) / timedelta(minutes=1)
    return InRange(len(readings), int(inside.sum()), trace.average(inside.astype(float)) if covered else None)


def read_last_bolus(book: "Logbook", now: datetime) -> Entry | None:
    """The two parts of a dual wave are one bolus."""
    given = [bolus for bolus in book.page(now + timedelta.resolution, BOLUSES_SEARCHED, ["bolus"]) if bolus.value]
    match given[:2]:
        case [last, first] if bool(last.minutes) != bool(first.minutes) and last.time - first.time <= ONE_WAVE:
            return Entry(first.time, "bolus", min(round(first.value + last.value, 4), LIMITS["bolus"].highest))
    return next(iter(given), None)


def in_range_words(today: InRange) -> str:
    if today.share_of_time is not None:
        return percent(100 * today.share_of_time)
    return ngettext("{inside} of {count} reading", "{inside} of {count} readings", today.readings, inside=today.inside)


def change_words(reading: Entry, recent: Sequence[Entry], settings: Settings) -> str:
    """The change since the reading before, if one is recent. It is the difference of the two as they are shown."""
    before = [one for one in recent if one.kind in READING_KINDS and reading.time - one.time >= timedelta(minutes=0.5)]
    if not before:
        return ""
    unit = settings.unit
    change = round(unit.round(reading.value) - unit.round(before[-1].value), unit.decimals)
    signed = ("+" if change > 0 else "−" if change < 0 else "±") + number(abs(change), unit.decimals)
    lapse = duration(max((reading.time - before[-1].time) / timedelta(minutes=1), 1))
    # Translators: the change in glucose since the last reading, as in "+4 mg/dL in 5 min".
    return _("{change} {unit} in {duration}", change=signed, unit=unit, duration=lapse)
