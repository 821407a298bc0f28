"""Deduplication: finds the incoming records that are already stored, however a format has rounded them.

Each stored record matches one incoming record at most, and closer matches are made first. So two
equal boluses stay two, and a one-minute sensor loses no reading to its neighbour.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from glucose_core.store.entries.records import FEED, MINUTE_US, SECOND_US, TYPED, Record
from glucose_core.store.entries.same_event import (
    MAX_CANDIDATES,
    TOLERANCE,
    Clock,
    Dose,
    Span,
    clocks,
    dual_waves,
    single_doses,
    window_us,
    within_rounding,
)

# Two routes from one sensor stamp and smooth a reading differently.
ROUTES_DIFFER_US = 150 * SECOND_US
ROUTES_DIFFER_MGDL = 15
TYPED_READING_LAG_US = 6 * MINUTE_US  # a sensor shows a reading for five minutes, and typing takes one


@dataclass
class Matching:
    absent: list[Record]  # incoming records that no stored one accounts for
    unclaimed: list[Record]  # stored records that no incoming one accounts for
    pairs: list[tuple[Record, Record]] = field(default_factory=list)  # (incoming, stored)

    def claim(self, pairs: Sequence[tuple[Record, Record]]) -> None:
        if pairs:
            taken = {id(record) for pair in pairs for record in pair}  # by identity, since equal records stay two
            self.absent = [record for record in self.absent if id(record) not in taken]
            self.unclaimed = [record for record in self.unclaimed if id(record) not in taken]
            self.pairs += pairs


def match(
    incoming: Sequence[Record],
    stored: Iterable[Record],
    *,
    local_times: bool = False,
    span: Span | None = None,
    same_typist: bool = True,
) -> Matching:
    """`span` is the period of the whole file, if `incoming` is only a part of it.

    Without `same_typist`, two typed doses match only if their times agree.
    """
    matching = match_exact(incoming, stored, local_times=local_times)
    for clock in clocks(local_times):
        if matching.absent and matching.unclaimed:
            span = span or Span.of(incoming)
            for reach_min in (0, 1):
                matching.claim(_rounded_pairs(matching, clock, reach_min))
            for group_incoming in (dual_waves, single_doses):
                for group_stored in (dual_waves, single_doses):
                    doses = group_incoming(matching.absent), group_stored(matching.unclaimed)
                    matching.claim(_dose_pairs(*doses, clock, span, same_typist))
            matching.claim(_feed_pairs(matching, clock))
    return matching


def match_exact(incoming: Sequence[Record], stored: Iterable[Record], *, local_times: bool = False) -> Matching:
    unclaimed = defaultdict(list)
    for record in stored:
        unclaimed[record.event, local_times and record.offset_s].append(record)
    if not unclaimed:
        return Matching(list(incoming), [])
    absent, pairs = [], []
    for record in incoming:
        if identical := unclaimed.get((record.event, local_times and record.offset_s)):
            pairs.append((record, identical.pop()))
        else:
            absent.append(record)
    return Matching(absent, [record for records in unclaimed.values() for record in records], pairs)


def _rounded_pairs(matching: Matching, clock: Clock, reach_min: int) -> list[tuple[Record, Record]]:
    """Records that differ only as two formats round one event."""
    unclaimed = defaultdict(list)
    for record in matching.unclaimed if matching.absent else ():
        unclaimed[record.kind, clock(record) // MINUTE_US].append(record)
    pairs = []
    for record in matching.absent if unclaimed else ():
        time = clock(record)
        minute = time // MINUTE_US
        candidates = [
            (abs(other.time_us - record.time_us), abs(other.value - record.value), other)
            for near in range(minute - reach_min, minute + reach_min + 1)
            for other in unclaimed.get((record.kind, near), ())[:MAX_CANDIDATES]
            if abs(record.value - other.value) <= TOLERANCE[record.kind]
            and within_rounding(time, clock(other))
            and (record.kind != "basal_rate" or bool(record.minutes) == bool(other.minutes))
        ]
        if candidates:
            best = min(candidates)[-1]
            unclaimed[best.kind, clock(best) // MINUTE_US].remove(best)
            pairs.append((record, best))
    return pairs


def _dose_pairs(
    incoming: list[Dose], stored: list[Dose], clock: Clock, span: Span, same_typist: bool
) -> list[tuple[Record, Record]]:
    """Equal doses whose times differ. Each takes the earliest that fits, which leaves the fewest unmatched."""
    stored = sorted(stored, key=lambda dose: clock(dose.whole))
    times = [clock(dose.whole) for dose in stored]
    taken: set[int] = set()
    pairs = []
    for dose in sorted(incoming, key=lambda dose: clock(dose.whole)) if stored else ():
        time, window = clock(dose.whole), window_us(dose.whole)
        for index in range(bisect_left(times, time - window), bisect_right(times, time + window))[:MAX_CANDIDATES]:
            if index not in taken and _is_same_dose(dose.whole, stored[index].whole, clock, span, same_typist):
                taken.add(index)
                pairs += [(part, other) for part in dose.parts for other in stored[index].parts]
                break
    return pairs


def _is_same_dose(incoming: Record, stored: Record, clock: Clock, span: Span, same_typist: bool) -> bool:
    """For two doses within the window of each other.

    A typed time is approximate. Two devices' times are taken for one dose only if the file covers the
    stored time, since the file would then list both doses if there had been two.
    """
    if incoming.kind != stored.kind or abs(incoming.value - stored.value) > TOLERANCE[incoming.kind]:
        return False
    if within_rounding(clock(incoming), clock(stored)):
        return True
    if incoming.source == TYPED:
        return same_typist or stored.source != TYPED
    if stored.source != TYPED:
        return span.covers(clock, clock(stored))
    # Once a device has reported a typed dose, it cannot also stand for the next dose in the next file.
    reported_us = stored.reported_us
    return reported_us is None or span.covers(clock, clock(stored._replace(time_us=reported_us)), MINUTE_US)


def _feed_pairs(matching: Matching, clock: Clock) -> list[tuple[Record, Record]]:
    """A reading from the live feed, and the same reading as it was typed or imported. The closest go first."""
    pairs: list[tuple[Record, Record]] = []
    for feed_side, other_side in ((matching.absent, matching.unclaimed), (matching.unclaimed, matching.absent)):
        from_feed = [record for record in feed_side if record.source == FEED and record.kind == "cgm"]
        if not from_feed:
            continue
        others = sorted((one for one in other_side if one.source != FEED and one.kind == "cgm"), key=clock)
        times = [clock(record) for record in others]
        candidates = []
        for reading in from_feed:
            time = clock(reading)
            first, last = bisect_left(times, time - ROUTES_DIFFER_US), bisect_right(times, time + TYPED_READING_LAG_US)
            for other in others[first:last][:MAX_CANDIDATES]:
                apart_us, apart_mgdl = abs(clock(other) - time), abs(other.value - reading.value)
                if other.source == TYPED:
                    is_same = apart_mgdl <= TOLERANCE["cgm"]
                else:
                    is_same = apart_us <= ROUTES_DIFFER_US and apart_mgdl <= ROUTES_DIFFER_MGDL
                if is_same:
                    candidates.append(
                        (apart_us, (reading, other) if feed_side is matching.absent else (other, reading))
                    )
        taken: set[int] = set()
        for _, pair in sorted(candidates, key=lambda candidate: candidate[0]):
            if taken.isdisjoint(map(id, pair)):
                taken.update(map(id, pair))
                pairs.append(pair)
    return pairs
