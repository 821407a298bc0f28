"""How often this person takes long-acting insulin, and so when a dose is early or overdue."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median_low
from typing import TYPE_CHECKING

from glucose_core.entries import Entry

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

DAY = timedelta(days=1)
DOSES_SEARCHED = 9
ENOUGH_GAPS = 3
TWICE_DAILY_UNDER = timedelta(hours=18)
TWICE_DAILY_INSULINS = ("detemir", "nph")  # until the person's own doses show their habit
EARLY_SHARE = 0.75  # of the usual interval
OVERDUE_AFTER = timedelta(hours=3)
MORE_THAN_USUAL = 1.4  # times the largest earlier dose


@dataclass(frozen=True)
class LongActingHabit:
    last: Entry
    interval: timedelta
    was_more_than_usual: bool = False  # the last dose, together with any that it repeated

    @property
    def due(self) -> datetime:
        return self.last.time + self.interval

    def is_overdue(self, now: datetime) -> bool:
        return now > self.due + OVERDUE_AFTER


def long_acting_habit(book: "Logbook", now: datetime) -> LongActingHabit | None:
    """From the doses up to `now`. None without one."""
    doses = [dose for dose in book.page(now + timedelta.resolution, DOSES_SEARCHED, ["basal_dose"]) if dose.value]
    if not doses:
        return None
    gaps = [later.time - earlier.time for later, earlier in pairwise(doses)]
    if len(gaps) >= ENOUGH_GAPS:
        twice_daily = median_low(gaps) < TWICE_DAILY_UNDER
    else:
        twice_daily = any(choice.long_acting in TWICE_DAILY_INSULINS for choice in book.insulins()[-1:])
    interval = DAY / 2 if twice_daily else DAY
    latest = [dose.value for dose in doses if doses[0].time - dose.time < interval / 2]
    largest_u = max(dose.value for dose in doses[len(latest) :] or doses)
    return LongActingHabit(doses[0], interval, sum(latest) > MORE_THAN_USUAL * largest_u)


def doses_too_near(book: "Logbook", time: datetime) -> list[Entry]:
    """The long-acting doses that one at this time would repeat, before it or after."""
    habit = long_acting_habit(book, time + DAY)
    reach = EARLY_SHARE * (habit.interval if habit else DAY)
    return [dose for dose in book.entries(time - reach, time + reach, ["basal_dose"]) if dose.value]
