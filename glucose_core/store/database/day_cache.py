"""The days that were read last, already decrypted and parsed, which is most of the cost of a read."""

from collections import OrderedDict
from collections.abc import Callable

from glucose_core.store.entries.records import Record

MOST_DAYS = 64  # those that a forecast depends on, and a report's on top


class DayCache:
    """A day is known by its sealed bytes, so neither a change by another process nor damage can go unseen."""

    def __init__(self) -> None:
        self._days: OrderedDict[int, tuple[bytes, list[Record]]] = OrderedDict()

    def records(self, day: int, sealed: bytes, unseal: Callable[[], list[Record]]) -> list[Record]:
        known = self._days.pop(day, None)
        records = known[1] if known and known[0] == sealed else unseal()
        self._days[day] = sealed, records
        if len(self._days) > MOST_DAYS:
            self._days.popitem(last=False)
        return list(records)

    def forget(self, day: int) -> None:
        self._days.pop(day, None)
