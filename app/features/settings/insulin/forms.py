"""Pump or pens, the basal schedule and the usual long-acting dose."""

from functools import partial

from app.features.entry.plausibility import confirm_if_implausible
from app.shared import formatting
from app.shared.clock_fields import clock_field, minute_of_day
from app.shared.fields import Field, all_valid, parse_amount
from app.shared.observable import Observable
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.i18n import _
from glucose_core.i18n.formats import number
from glucose_core.schedule import BasalSchedule


async def switch_therapy(session: Session, therapy: str) -> None:
    """A pump's rate holds until the next, so a move to pens must end it or it would run on for ever."""
    basal = session.snapshot.basal
    if therapy == "pens" and session.settings.therapy == "pump" and basal and basal.standing_u_per_h:
        text = _("Your pump's basal is logged as stopped from now, and its schedule ends. Earlier entries stay.")
        if not await session.prompts.ask(_("Switch to pens?"), text, _("Switch")):
            return

        def stop_pump() -> None:
            now = session.clock()
            session.book.set_basal_schedule(None, now)
            session.book.add([Entry(now, "basal_rate", 0)])

        await session.change(stop_pump)
    await session.update_settings(therapy=therapy)


class UsualDoseForm:
    def __init__(self, session: Session) -> None:
        self._session = session
        usual = session.settings.usual_basal_dose_u
        self.units = Field(formatting.amount(usual) if usual else "")

    async def save(self) -> None:
        units = self.units.read_optional(partial(parse_amount, kind="basal_dose", example="18"))
        if all_valid(self.units):
            await self._session.update_settings(usual_basal_dose_u=units or None)
            self._session.prompts.say(_("Saved"))


class ScheduleForm(Observable):
    def __init__(self, session: Session, schedule: BasalSchedule | None) -> None:
        super().__init__()
        self._session = session
        self._known = [rate for _start, rate in schedule.rates] if schedule else []
        settings = session.settings
        self.rows = tuple(
            (clock_field(start, settings), Field(formatting.amount(rate)))
            for start, rate in (schedule.rates if schedule else ())
        ) or ((clock_field(0, settings), Field()),)

    def add_row(self) -> None:
        self.rows = (*self.rows, (Field(), Field()))
        self.rows[-1][0].focus_requests += 1

    def remove_row(self, index: int) -> None:
        self.rows = self.rows[:index] + self.rows[index + 1 :]

    def read(self) -> dict[int, float] | None:
        rates: dict[int, float] = {}
        for start_field, rate_field in self.rows:
            if start_field.is_empty and rate_field.is_empty:
                start_field.error = rate_field.error = ""
                continue
            start = start_field.read(minute_of_day)
            rate = rate_field.read(partial(parse_amount, kind="basal_rate", example=number(0.8, 1)))
            if start in rates:
                start_field.error = _("Another rate starts then.")
            elif start is not None and rate is not None:
                rates[start] = rate
        return rates if all_valid(*(field for row in self.rows for field in row)) else None

    async def save(self) -> bool:
        """With no rows, the schedule stops."""
        rates, session = self.read(), self._session
        if rates is None:
            return False
        new = [Entry(session.clock(), "basal_rate", rate) for rate in set(rates.values()) - set(self._known)]
        if not await confirm_if_implausible(session, new):
            return False
        schedule = BasalSchedule(tuple(rates.items())) if rates else None
        await session.change(lambda: session.book.set_basal_schedule(schedule, session.clock()))
        session.prompts.say(
            _("Schedule saved: {units} U a day", units=number(schedule.daily_u, 2))
            if schedule
            else _("Schedule stopped")
        )
        return True
