"""Entries that are possible, but more likely a slip of the finger or a repeat. The person is asked once."""

import asyncio
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from app.features.entry.long_acting import doses_too_near
from app.features.warnings.lows import is_implausible_step
from app.shared import formatting
from app.shared.fields import HIGHEST_MMOL
from app.shell.session import Session
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.i18n import _
from glucose_core.settings import Settings
from glucose_core.units import Unit

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook


class DoseLimit(NamedTuple):
    without_history: float
    times_usual: float
    never_below: float


DOSE_LIMITS = {
    "bolus": DoseLimit(without_history=15, times_usual=2, never_below=3),
    "basal_dose": DoseLimit(without_history=40, times_usual=1.4, never_below=4),
    "basal_rate": DoseLimit(without_history=3, times_usual=2, never_below=1),
}
HISTORY = timedelta(days=14)
ENOUGH_HISTORY = 5  # doses
NEIGHBOURS_WITHIN = timedelta(hours=1)


async def confirm_if_implausible(session: Session, entries: Sequence[Entry], replacing: Sequence[Entry] = ()) -> bool:
    """One question for all that is doubtful. What an edit leaves as it was is not asked about again."""
    found = await asyncio.to_thread(_questions, session.book, entries, replacing, session.clock(), session.settings)
    return not found or await session.prompts.ask(_("Is this right?"), "\n\n".join(found), _("Yes, save"), _("Go back"))


def _questions(
    book: "Logbook", entries: Sequence[Entry], replacing: Sequence[Entry], now: datetime, settings: Settings
) -> list[str]:
    def others(stored: Iterable[Entry]) -> list[Entry]:
        return [entry for entry in stored if entry.id not in {old.id for old in replacing}]

    values = {(entry.kind, entry.value) for entry in replacing}
    facts = {(entry.kind, entry.value, entry.time) for entry in replacing}
    new = [entry for entry in entries if (entry.kind, entry.value) not in values]
    moved = [entry for entry in entries if (entry.kind, entry.value, entry.time) not in facts]
    kinds = {entry.kind for entry in new} & DOSE_LIMITS.keys()
    earlier = others(book.entries(new[0].time - HISTORY, new[0].time + timedelta.resolution, kinds)) if kinds else []
    found = list(plausibility_questions(new, earlier, settings))
    if readings := [entry for entry in moved if entry.kind in READING_KINDS]:
        times = [reading.time for reading in readings]
        around = others(book.entries(min(times) - NEIGHBOURS_WITHIN, max(times) + NEIGHBOURS_WITHIN, READING_KINDS))
        found += implausible_steps(readings, around, now, settings)
    for entry in moved:
        repeated = doses_too_near(book, entry.time) if entry.kind == "basal_dose" else book.same_doses(entry)
        found += (
            _(
                "{entry} is already logged at {time}.",
                entry=formatting.describe(dose, settings),
                time=formatting.moment(dose.time, now, settings),
            )
            for dose in others(repeated if entry.value else ())
        )
    return found


def implausible_steps(new: Sequence[Entry], stored: Sequence[Entry], now: datetime, settings: Settings) -> list[str]:
    """A sentence for each new reading that is too far from the one before it or, failing that, the one after."""
    ordered = sorted([*stored, *new], key=lambda reading: reading.time)
    found: dict[int, str] = {}
    for earlier, later in pairwise(ordered):
        typed, other = (later, earlier) if later.id is None else (earlier, later)
        if typed.id is None and id(other) not in found and is_implausible_step(earlier, later):
            this, that = formatting.describe(typed, settings), formatting.describe(other, settings)
            at = formatting.moment(other.time, now, settings)
            found.setdefault(id(typed), _("{this} is very far from {that} at {time}.", this=this, that=that, time=at))
    return list(found.values())


def plausibility_questions(new: Sequence[Entry], earlier: Sequence[Entry], settings: Settings) -> Iterator[str]:
    for entry in new:
        words = formatting.describe(entry, settings)
        if entry.kind in READING_KINDS and settings.unit is Unit.MGDL and entry.value <= HIGHEST_MMOL:
            yield _(
                "{entry} is extremely low. If your meter shows mmol/L, change the unit in Settings first.", entry=words
            )
        if entry.kind not in DOSE_LIMITS:
            continue
        same_kind = [other for other in earlier if other.kind == entry.kind and other.value]
        if entry.value > _largest_usual(entry.kind, sorted(other.value for other in same_kind)):
            yield _("{entry} is unusually large.", entry=words)


def _largest_usual(kind: str, ascending: Sequence[float]) -> float:
    large = DOSE_LIMITS[kind]
    if len(ascending) < ENOUGH_HISTORY:
        return max([large.without_history, *ascending])
    ninth_decile = ascending[(len(ascending) - 1) * 9 // 10]  # one earlier slip does not raise it
    return max(large.never_below, large.times_usual * ninth_decile)
