"""Gives the local time zone to clock times that have none, also around daylight-saving changes."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple
from zoneinfo import ZoneInfo

LOCAL = "local"  # names the offsets that were supplied here and not by the file
FURTHEST_ZONE = timedelta(hours=14)
EPOCH = datetime(1970, 1, 1)
SHORTEST_INTERVAL_SHARE = 0.6  # of the usual interval: two readings this close belong to different runs
MGDL_PER_MINUTE_OFF_SCHEDULE = 20  # a sensor's timing is far steadier than glucose is


def written_time(moment: datetime) -> str:
    return (moment.replace(tzinfo=None) if moment.tzname() == LOCAL else moment).isoformat()


@cache
def fixed_zone(offset: timedelta) -> timezone:
    """One object for each offset saves memory and sorts faster."""
    return timezone(offset)


@cache
def _local(offset: timedelta) -> timezone:
    return timezone(offset, LOCAL)


@lru_cache(maxsize=64)
def zone_named(name: str) -> tzinfo | None:
    """The zone for `Europe/Berlin`, Loop's `ETC/GMT-1` or an offset such as `GMT+01:00`. None if it is unknown."""
    if match := re.fullmatch(r"(?:GMT|UTC|Z)(?:([-+])([01]?\d):?([0-5]\d)?)?", name.upper()):
        offset = timedelta(hours=int(match[2] or 0), minutes=int(match[3] or 0))
        return fixed_zone(-offset if match[1] == "-" else offset)
    if re.fullmatch(r"\w{1,30}(/[-+\w]{1,30}){0,2}", name, re.ASCII):
        for spelling in (name, name.title(), name.upper().replace("ETC/", "Etc/")):  # not translated
            with suppress(KeyError, ValueError, OSError):
                return ZoneInfo(spelling)
    return None


class LocalZone:
    """`zone`, or the device's own, with one look-up a day except around a clock change."""

    def __init__(self, zone: tzinfo | None) -> None:
        self.tzinfo = zone
        self._constant_zones: dict[date, timezone | None] = {}
        self._zones_by_utc_day: dict[date, timezone | None] = {}

    def localise(self, clock: datetime) -> tuple[datetime, datetime | None]:
        """The instant of a clock time, and its second instant if the clock showed it twice.

        A time that the clock skipped keeps the earlier offset, as on a device that was not changed.
        """
        day = clock.date()
        try:
            constant_zone = self._constant_zones[day]
        except KeyError:
            first, last = (
                self._offset(datetime.combine(day, time.min), 0),
                self._offset(datetime.combine(day, time.max), 1),
            )
            constant_zone = self._constant_zones[day] = _local(first) if first == last else None
        if constant_zone is not None:
            return datetime.combine(day, clock.time(), constant_zone), None
        before, after = self._offset(clock, 0), self._offset(clock, 1)
        return clock.replace(tzinfo=_local(before)), clock.replace(tzinfo=_local(after)) if after < before else None

    def to_local(self, instant: datetime) -> datetime:
        """The same instant, with the offset that this zone had then. `instant` has an offset of 0."""
        day = instant.date()
        try:
            zone = self._zones_by_utc_day[day]
        except KeyError:
            first, last = (self._zone_at(datetime.combine(day, edge, UTC)) for edge in (time.min, time.max))
            zone = self._zones_by_utc_day[day] = first if first is last else None
        return instant.astimezone(zone or self._zone_at(instant))

    def _zone_at(self, instant: datetime) -> timezone:
        try:
            return fixed_zone(instant.astimezone(self.tzinfo).utcoffset() or timedelta())
        except OSError:  # Windows knows no local time before 1970
            return UTC

    def _offset(self, clock: datetime, fold: int) -> timedelta:
        clock = clock.replace(microsecond=0, fold=fold)
        if self.tzinfo is not None:
            return clock.replace(tzinfo=self.tzinfo).utcoffset() or timedelta()
        try:
            return clock - EPOCH - timedelta(seconds=clock.timestamp())
        except (OSError, OverflowError, ValueError):  # Windows knows no local time before 1970
            return datetime.now().astimezone().utcoffset() or timedelta()


class TimedReading(NamedTuple):
    minute: float
    value: float


def second_run_by_order(minutes: Sequence[float], newest_first: bool) -> set[int]:
    """Which rows of a repeated hour follow the clock's step back, if the file kept their true order."""
    order = list(range(len(minutes)))[:: -1 if newest_first else 1]
    steps = [at for at, (a, b) in enumerate(pairwise(order), 1) if minutes[b] < minutes[a]]
    return set(order[steps[0] :]) if steps else set()


def second_run_by_continuity(hour: Sequence[TimedReading], before: Sequence[TimedReading]) -> set[int]:
    """Which readings of a repeated hour came second, if the file sorted both runs into one.

    The first run is the one that continues the sampling times and the level of the readings `before` the hour.
    """
    order = sorted(range(len(hour)), key=lambda at: hour[at].minute)
    gaps = [b.minute - a.minute for a, b in pairwise(before) if b.minute > a.minute]
    if not gaps:  # with no earlier readings, only a minute that occurs twice shows a second run
        return {b for a, b in pairwise(order) if hour[a].minute == hour[b].minute and hour[a] != hour[b]}
    interval, last = median(gaps), before[-1]
    if all(hour[b].minute - hour[a].minute >= SHORTEST_INTERVAL_SHARE * interval for a, b in pairwise(order)):
        return set()

    def misfit(at: int) -> float:
        off_schedule = abs((hour[at].minute - last.minute + interval / 2) % interval - interval / 2)
        return MGDL_PER_MINUTE_OFF_SCHEDULE * off_schedule + abs(hour[at].value - last.value)

    slots: dict[int, list[int]] = {}
    for at in order:
        slots.setdefault(round((hour[at].minute - last.minute) / interval), []).append(at)
    second = set(order)
    for slot, candidates in slots.items():
        if slot > 0:
            best = min(candidates, key=misfit)
            second.remove(best)
            last = hour[best]
    return second
