"""Entries that are possible but more likely a slip of the finger. The person is asked once."""

import asyncio
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from app.shared import formatting
from app.shared.fields import HIGHEST_MMOL
from app.shell.session import Session
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.settings import Settings
from glucose_core.units import Unit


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
SAME_DOSE_WITHIN = timedelta(hours=6)  # twice-daily long-acting doses lie further apart


async def confirm_if_implausible(session: Session, entries: Sequence[Entry], replacing: Sequence[Entry] = ()) -> bool:
    """One question for all that is doubtful. A value that was already there is not asked about again."""
    known = {(entry.kind, entry.value) for entry in replacing}
    new = [entry for entry in entries if (entry.kind, entry.value) not in known]
    earlier: list[Entry] = []
    if kinds := {entry.kind for entry in new} & DOSE_LIMITS.keys():
        moment = new[0].time
        earlier = await asyncio.to_thread(session.book.entries, moment - HISTORY, moment + SAME_DOSE_WITHIN, kinds)
    found = list(plausibility_questions(new, [entry for entry in earlier if entry not in replacing], session.settings))
    return not found or await session.prompts.ask("Is this right?", "\n\n".join(found), "Yes, save", "Go back")


def plausibility_questions(new: Sequence[Entry], earlier: Sequence[Entry], settings: Settings) -> Iterator[str]:
    for entry in new:
        words = formatting.describe(entry, settings)
        if entry.kind in READING_KINDS and settings.unit is Unit.MGDL and entry.value <= HIGHEST_MMOL:
            yield f"{words} is extremely low. If your meter shows mmol/L, change the unit in Settings first."
        if entry.kind not in DOSE_LIMITS:
            continue
        same_kind = [other for other in earlier if other.kind == entry.kind and other.value]
        if entry.value > _largest_usual(entry.kind, sorted(other.value for other in same_kind)):
            yield f"{words} is unusually large."
        near = [other for other in same_kind if abs(other.time - entry.time) < SAME_DOSE_WITHIN]
        if entry.kind == "basal_dose" and near:
            when = formatting.clock(near[-1].time, settings)
            yield f"{formatting.describe(near[-1], settings)} is already logged at {when}."


def _largest_usual(kind: str, ascending: Sequence[float]) -> float:
    large = DOSE_LIMITS[kind]
    if len(ascending) < ENOUGH_HISTORY:
        return max([large.without_history, *ascending])
    ninth_decile = ascending[(len(ascending) - 1) * 9 // 10]  # one earlier slip does not raise it
    return max(large.never_below, large.times_usual * ninth_decile)
