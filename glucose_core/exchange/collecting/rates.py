"""Basal segments and daily schedules, turned into the rates of a log.

In a log, a rate without minutes stands until the next one, and a temporary rate gives way to it again.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo
from itertools import pairwise
from typing import Literal, NamedTuple

from glucose_core.entries import LONGEST_SPAN_MIN
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.collecting.skips import REPLACED_RATE
from glucose_core.exchange.errors import minutes_in_words
from glucose_core.i18n import N_, _

ADJOINING_MIN = 1.5  # some files round both a segment's start and its length to minutes
LONGEST_SUSPEND_MIN = 30 * 24 * 60
LONGEST_SILENCE = timedelta(days=7)  # a schedule is not written across a longer stretch without entries
OPEN_SUSPEND = N_(
    "The pump is suspended at the end of the file, so its basal counts as 0 from then on. If it has "
    "resumed since, enter its rate."
)


class Segment(NamedTuple):
    time: datetime
    type: Literal["scheduled", "temporary", "suspend"]
    u_per_h: float
    minutes: float | None  # None if it had not ended, or the file does not say
    origin: int


def add_segments(out: Collector, segments: Iterable[Segment]) -> None:
    """Of segments that start together, the longest is in force. A suspend ends where the file says that it did."""
    in_force: dict[datetime, Segment] = {}
    for segment in segments:
        other = in_force.setdefault(segment.time, segment)
        if other is not segment:
            is_longer = (segment.minutes or math.inf) > (other.minutes or math.inf)
            in_force[segment.time], replaced = (segment, other) if is_longer else (other, segment)
            out.go_to(replaced.origin)
            out.skip(REPLACED_RATE)
    ordered = sorted(in_force.values())
    for segment, taken_over in zip(ordered, _taken_over(ordered), strict=True):
        out.go_to(segment.origin)
        if segment.type == "scheduled" or not segment.minutes or (segment.type == "suspend" and taken_over):
            out.add(segment.time, "basal_rate", segment.u_per_h)
        elif segment.type == "suspend":
            add_suspend(out, segment.time, segment.minutes)
        else:
            out.add(segment.time, "basal_rate", segment.u_per_h, segment.minutes)
    if ordered and ordered[-1].type == "suspend" and not ordered[-1].minutes:
        out.notice(_(OPEN_SUSPEND))


def _taken_over(ordered: Sequence[Segment]) -> list[bool]:
    """For each segment, whether others follow it without a gap until a scheduled rate stands again."""
    answers = [False] * len(ordered)
    if not any(segment.type == "suspend" for segment in ordered):  # it matters for no other
        return answers
    for at in reversed(range(len(ordered) - 1)):
        segment, following = ordered[at], ordered[at + 1]
        until_next_min = (following.time - segment.time).total_seconds() / 60
        adjoins = not segment.minutes or until_next_min <= segment.minutes + ADJOINING_MIN
        answers[at] = adjoins and (following.type == "scheduled" or not following.minutes or answers[at + 1])
    return answers


def add_suspend(out: Collector, start: datetime, minutes: float) -> None:
    """A rate of 0 that ends by itself, in pieces if it outlasts the longest temporary rate."""
    if not 0 < minutes <= LONGEST_SUSPEND_MIN:
        out.skip(N_("an impossible duration"), minutes_in_words(minutes))
        return
    for done in range(0, int(minutes) + 1, LONGEST_SPAN_MIN):
        if left := round(min(minutes - done, LONGEST_SPAN_MIN), 2):
            out.add(start + timedelta(minutes=done), "basal_rate", 0, left)


@dataclass(frozen=True)
class DailyRates:
    """A pump's basal schedule: seconds since midnight with U/h, in order, on the clock of `zone`.

    A `zone` of None is the device's own. Clock times without a zone go in and come out as they are.
    """

    steps: tuple[tuple[float, float], ...]
    zone: tzinfo | None = None

    def rate_at(self, moment: datetime) -> float:
        clock = self._on_its_clock(moment)
        second = clock.hour * 3600.0 + clock.minute * 60 + clock.second
        return self.steps[bisect_right(self.steps, second, key=lambda step: step[0]) - 1][1]

    def changes(self, start: datetime, end: datetime) -> Iterator[tuple[datetime, float]]:
        """Each step from `start` up to and including `end`."""
        first, last = self._on_its_clock(start).date(), self._on_its_clock(end).date()
        for days in range((last - first).days + 1):
            midnight = datetime.combine(first + timedelta(days=days), time.min, self.zone)
            for second, rate in self.steps:
                moment = midnight + timedelta(seconds=second)
                moment = moment.astimezone(UTC) if start.tzinfo else moment
                if start <= moment <= end:
                    yield moment, rate

    def _on_its_clock(self, moment: datetime) -> datetime:
        return moment.astimezone(self.zone) if moment.tzinfo else moment


def periods_in_use(times: Iterable[datetime]) -> list[tuple[datetime, datetime]]:
    """From the first time to the last, except long silences, so that one wrong date cannot add years of rates."""
    ordered = sorted(times)
    breaks = [(a, b) for a, b in pairwise(ordered) if b - a > LONGEST_SILENCE]
    edges = [*ordered[:1], *(edge for pair in breaks for edge in pair), *ordered[-1:]]
    return list(zip(edges[::2], edges[1::2], strict=True))
