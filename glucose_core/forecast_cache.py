"""Keeps a forecaster in step with the store, over just the days that a forecast depends on."""

from dataclasses import replace
from datetime import datetime
from itertools import islice

from glucose_core.delivery import LONGEST_SILENCE_DAYS, days_that_show_use
from glucose_core.entries import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.lookback import memory_start
from glucose_core.insulins import InsulinChoice
from glucose_core.store import preferences
from glucose_core.store.database.transaction import STANDING_BASAL, SealedTransaction, is_standing_basal
from glucose_core.store.entries.records import Record, day_of, micros, moment, start_of

Part = tuple[int, int]  # a day and its revision


class ForecastCache:
    """Every change, from this window or another, is found by comparing each day's revision with the one loaded."""

    def __init__(self) -> None:
        self._forecaster = Forecaster([])
        self._insulins: list[InsulinChoice] = []
        self._parts: dict[Part, list[Record]] = {}
        self._standing: list[Entry] = []
        self._seen: tuple[int, int, int] | None = None

    def forecaster(self, transaction: SealedTransaction, revision: int, now: datetime) -> Forecaster:
        first, last = day_of(micros(memory_start(now))), day_of(micros(now))
        if self._seen != (revision, first, last):
            self._load(transaction, first, last)
            self._seen = (revision, first, last)
        return self._forecaster

    def _load(self, transaction: SealedTransaction, first: int, last: int) -> None:
        wanted = set(transaction.revisions(first, last).items())
        insulins, standing = preferences.insulins(transaction), _standing_rate(transaction, first)
        kept = {part: records for part, records in self._parts.items() if part in wanted}
        loaded = {part: list(transaction.day(part[0])) for part in sorted(wanted - kept.keys())}

        if insulins != self._insulins:
            entries = [record.entry() for records in (kept | loaded).values() for record in records]
            self._forecaster = Forecaster([*standing, *entries], insulins)
        else:
            before = _by_id([records for part, records in self._parts.items() if part not in kept])
            after = _by_id(list(loaded.values()))
            changed = standing != self._standing
            if gone := _entries_only_in(before, after) + (self._standing if changed else []):
                self._forecaster.remove(gone)
            if new := _entries_only_in(after, before) + (standing if changed else []):
                self._forecaster.add(new)
        self._parts, self._insulins, self._standing = kept | loaded, insulins, standing


def _standing_rate(transaction: SealedTransaction, first: int) -> list[Entry]:
    """The basal rate that stands before the day `first`, unless it has lapsed.

    It is moved to the last earlier day with an entry, so that the days left unread do not look like a silence.
    """
    index = transaction.index
    rate_day = next(index.days([STANDING_BASAL], last=first - 1, backwards=True), None)
    if rate_day is None:
        return []
    in_use = days_that_show_use(rate_day, first - 1, lambda day: next(index.days(last=day, backwards=True)))
    last_day = max(in_use, default=rate_day)
    rate = max(filter(is_standing_basal, transaction.day(rate_day)), key=lambda record: (record.time_us, record.value))
    injected = any(
        record.kind == "basal_dose" and record.value and record.time_us > rate.time_us
        for day in islice(index.days(["basal_dose"], rate_day, first - 1, backwards=True), 1)
        for record in transaction.day(day)
    )
    if injected or first - last_day > LONGEST_SILENCE_DAYS:
        return []
    return [replace(rate.entry(), time=moment(start_of(last_day), 0))]


def _by_id(parts: list[list[Record]]) -> dict[int, Record]:
    return {record.id: record for records in parts for record in records}


def _entries_only_in(these: dict[int, Record], others: dict[int, Record]) -> list[Entry]:
    """An id never changes what it stands for: an edit makes a new one."""
    return [record.entry() for number, record in these.items() if number not in others]
