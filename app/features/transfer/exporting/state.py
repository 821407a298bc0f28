"""Exporting a range of days as a log."""

import io
from datetime import date, timedelta
from functools import partial

from app.shared import formatting
from app.shared.fields import InputError
from app.shared.observable import Observable
from app.shell.session import Session
from glucose_core.exchange import write_log
from glucose_core.i18n import N_, _

PERIODS = {"14": N_("14 days"), "90": N_("90 days"), "all": N_("Everything"), "dates": N_("Choose dates")}


class Exporter(Observable):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.today = formatting.local_day(session.clock())
        self.period = "all"
        self.first = self.today - timedelta(days=29)
        self.last = self.today
        self._session = session

    def set_first(self, day: date) -> None:
        self.first, self.last = day, max(day, self.last)

    def set_last(self, day: date) -> None:
        self.first, self.last = min(day, self.first), day

    async def make(self) -> tuple[str, bytes]:
        """The file's name and content."""
        if self.period == "all":
            days = None
        elif self.period == "dates":
            days = self.first, self.last
        else:
            today = formatting.local_day(self._session.clock())
            days = today - timedelta(days=int(self.period) - 1), today
        return await self._session.prompts.run(partial(self._written, days), _("Exporting"))

    def _written(self, days: tuple[date, date] | None) -> tuple[str, bytes]:
        book = self._session.book
        start, end = (
            (formatting.midnight(days[0]), formatting.midnight(days[1] + timedelta(days=1))) if days else (None, None)
        )
        entries = book.entries(start, end)
        if not entries:
            raise InputError(_("There are no entries in that period.") if days else _("There are no entries yet."))
        data = io.BytesIO()
        # Without a byte-order mark Excel garbles accents; with one, some other programs miss the first column.
        encoding = "utf-8" if all(entry.note.isascii() for entry in entries) else "utf-8-sig"
        with io.TextIOWrapper(data, encoding, "replace", newline="") as text:
            write_log(entries, text)
            text.flush()
            first, last = formatting.local_day(entries[0].time), formatting.local_day(entries[-1].time)
            return f"glucast-{'simulated-' if book.is_demo else ''}{first}-to-{last}.csv", data.getvalue()
