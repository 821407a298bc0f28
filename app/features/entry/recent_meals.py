"""Meals that the person has entered lately, to enter again with one tap. They carry no insulin (safety rule 1)."""

from collections import Counter
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple

from app.shared import formatting
from glucose_core.i18n import _

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

MEALS_SEARCHED = 24
MOST_MEALS = 4
LONGEST_NAME = 18  # characters


class RecentMeal(NamedTuple):
    grams: float
    note: str

    @property
    def label(self) -> str:
        name = " ".join(self.note.split())
        name = name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
        return " · ".join(filter(None, (name, _("{grams} g", grams=formatting.amount(self.grams)))))


def recent_meals(book: "Logbook", now: datetime) -> list[RecentMeal]:
    """Those with a note come first, then the most frequent, then the newest."""
    counts: Counter[RecentMeal] = Counter()
    for meal in book.page(now + timedelta.resolution, MEALS_SEARCHED, ["carbs"]):
        if meal.value:
            together = book.entries(meal.time, meal.time + timedelta.resolution)  # the note is on the row's first entry
            counts[RecentMeal(meal.value, meal.note or next((one.note for one in together if one.note), ""))] += 1
    return sorted(counts, key=lambda meal: (not meal.note, -counts[meal]))[:MOST_MEALS]
