"""Entries that take one tap. Each can be undone."""

from collections.abc import Hashable
from functools import partial

from app.features.entry.plausibility import confirm_if_implausible
from app.shared import formatting
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.i18n import _


def usual_long_acting_u(session: Session) -> float | None:
    habit = session.snapshot.long_acting
    return session.settings.usual_basal_dose_u or (habit.last.value if habit else None)


def bolus_with_assumed_meal(session: Session) -> Entry | None:
    """The newest of those that the forecast takes to mark a meal."""
    assumed = session.forecast.assumed_meal_time if session.forecast else None
    if assumed is None:
        return None
    boluses = [entry for entry in session.snapshot.recent if entry.kind == "bolus"]
    return min(boluses, key=lambda bolus: abs(bolus.time - assumed), default=None)


async def log_long_acting(session: Session, units: float, seen: Hashable) -> None:
    entry = Entry(session.clock(), "basal_dose", units)
    if await confirm_if_implausible(session, [entry]):
        await _log(session, entry, seen)


async def log_no_food(session: Session, bolus: Entry, seen: Hashable) -> None:
    await _log(session, Entry(bolus.time, "carbs", 0), seen)


async def log_no_insulin(session: Session, meal: Entry, seen: Hashable) -> None:
    await _log(session, Entry(meal.time, "bolus", 0), seen)


async def log_treatment(session: Session, grams: float, seen: Hashable) -> None:
    """Food for a low comes without insulin."""
    entry = Entry(session.clock(), "carbs", grams)
    if await confirm_if_implausible(session, [entry]):
        await _log(session, entry, seen, Entry(entry.time, "bolus", 0))


async def log_basal_rate(session: Session, u_per_h: float, seen: Hashable) -> None:
    await _log(session, Entry(session.clock(), "basal_rate", u_per_h), seen)


async def _log(session: Session, entry: Entry, seen: Hashable, *implied: Entry) -> None:
    """`seen` is the logbook's revision when the button was drawn, so two taps on it save once."""
    ids = await session.add([entry, *implied], f"{entry.kind}-{entry.value}-{seen}")
    said = _(
        "{entry} at {time}",
        entry=formatting.describe(entry, session.settings),
        time=formatting.clock(entry.time, session.settings),
    )

    async def undo() -> None:
        await session.change(partial(session.book.retract, ids))

    session.prompts.say(said, undo)
