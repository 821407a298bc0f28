"""Keeps a forecaster in step with the store, over just the days that a forecast depends on."""

from datetime import datetime

from glucose_core.entries import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.lookback import memory_start
from glucose_core.insulins import InsulinChoice
from glucose_core.store import preferences
from glucose_core.store.database.transaction import STANDING_BASAL, SealedTransaction, is_standing_basal
from glucose_core.store.entries.records import Record, day_of, micros

Part = tuple[int, int, bool]  # a day, its revision, and whether only its standing basal rates are wanted


class ForecastCache:
    """Every change, from this window or another, is found by comparing each day's revision with the one loaded."""

    def __init__(self) -> None:
        self._forecaster = Forecaster([])
        self._insulins: list[InsulinChoice] = []
        self._parts: dict[Part, list[Record]] = {}
        self._seen: tuple[int, int, int] | None = None

    def forecaster(self, transaction: SealedTransaction, revision: int, now: datetime) -> Forecaster:
        first, last = day_of(micros(memory_start(now))), day_of(micros(now))
        if self._seen != (revision, first, last):
            self._load(transaction, first, last)
            self._seen = (revision, first, last)
        return self._forecaster

    def _load(self, transaction: SealedTransaction, first: int, last: int) -> None:
        wanted = {(day, revision, False) for day, revision in transaction.revisions(first, last).items()}
        basal_day = next(transaction.index.days([STANDING_BASAL], last=first - 1, backwards=True), None)
        if basal_day is not None:
            wanted.add((basal_day, transaction.revisions(basal_day, basal_day)[basal_day], True))
        insulins = preferences.insulins(transaction)
        kept = {part: records for part, records in self._parts.items() if part in wanted}
        loaded = {part: _read(transaction, part) for part in sorted(wanted - kept.keys())}

        if insulins != self._insulins:
            entries = [record.entry() for records in (kept | loaded).values() for record in records]
            self._forecaster = Forecaster(entries, insulins)
        else:
            before = _by_id([records for part, records in self._parts.items() if part not in kept])
            after = _by_id(list(loaded.values()))
            if gone := _entries_only_in(before, after):
                self._forecaster.remove(gone)
            if new := _entries_only_in(after, before):
                self._forecaster.add(new)
        self._parts, self._insulins = kept | loaded, insulins


def _read(transaction: SealedTransaction, part: Part) -> list[Record]:
    day, _, basal_only = part
    return [record for record in transaction.day(day) if not basal_only or is_standing_basal(record)]


def _by_id(parts: list[list[Record]]) -> dict[int, Record]:
    return {record.id: record for records in parts for record in records}


def _entries_only_in(these: dict[int, Record], others: dict[int, Record]) -> list[Entry]:
    """An id never changes what it stands for: an edit makes a new one."""
    return [record.entry() for number, record in these.items() if number not in others]
