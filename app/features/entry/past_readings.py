"""Several evenly spaced readings, copied from a sensor's own screen in one go."""

from datetime import datetime, timedelta
from functools import partial

from app.features.entry.plausibility import confirm_if_implausible
from app.features.entry.saving import SavingForm
from app.shared.fields import all_valid, parse_glucose
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.i18n import _, ngettext
from glucose_core.words import duration

SPACINGS_MIN = (5, 15, 30, 60)
FIRST_ROWS = 4


class PastReadings(SavingForm):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.unit = session.settings.unit
        self.spacing_min = SPACINGS_MIN[0]
        self.fields = tuple(self._field() for _row in range(FIRST_ROWS))

    @property
    def is_blank(self) -> bool:
        return all(field.is_empty for field in self.fields)

    def label(self, row: int) -> str:
        return _("{duration} before", duration=duration(row * self.spacing_min)) if row else _("Newest")

    def add_row(self) -> None:
        self.fields = (*self.fields, self._field())
        self.fields[-1].focus_requests += 1

    def next_row(self, row: int) -> None:
        if row + 1 < len(self.fields):
            self.fields[row + 1].focus_requests += 1
        else:
            self.add_row()

    def read(self, now: datetime) -> list[Entry] | None:
        """An empty row is a reading that is not known; the rows after it keep their times."""
        newest = self.when.read(now)
        values = [field.read_optional(partial(parse_glucose, unit=self.unit)) for field in self.fields]
        if self.is_blank:
            self.fields[0].error = _("Enter at least one reading.")
        if not all_valid(self.when.clock, *self.fields) or newest is None:
            return None
        step = timedelta(minutes=self.spacing_min)
        return [Entry(newest - row * step, "cgm", mgdl) for row, mgdl in enumerate(values) if mgdl is not None]

    async def _write(self) -> bool:
        session = self._session
        entries = self.read(session.clock())
        if not entries or not await confirm_if_implausible(session, entries):
            return False
        await session.add(entries, self._token)
        session.prompts.say(ngettext("Saved {count} reading", "Saved {count} readings", len(entries)))
        return True
