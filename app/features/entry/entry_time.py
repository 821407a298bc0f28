"""The time of an entry: now, or a day and a clock time in the past."""

from datetime import UTC, date, datetime, time, timedelta

from app.shared import formatting
from app.shared.clock_fields import parse_clock
from app.shared.fields import Field, InputError
from app.shared.observable import Observable
from glucose_core.i18n import _
from glucose_core.settings import Settings

LEFT_OPEN_AFTER = timedelta(minutes=10)


def instants(day: date, clock: time) -> list[datetime]:
    """None in the hour that clocks skip, two in the hour that they repeat."""
    wall = datetime.combine(day, clock)
    candidates = {wall.replace(fold=fold).astimezone(UTC).astimezone() for fold in (0, 1)}
    return sorted(moment for moment in candidates if moment.replace(tzinfo=None) == wall)


class EntryTime(Observable):
    def __init__(self, now: datetime, settings: Settings, original: datetime | None = None) -> None:
        super().__init__()
        self.is_now = original is None
        self.clock = Field()
        self.repeated = False  # the typed time came twice, so the form asks which is meant
        self.second: bool | None = None
        self._settings = settings
        self._original = original
        self._begun: datetime | None = None
        self._show(original or now)

    def note_typing(self, now: datetime, *, form_is_blank: bool) -> None:
        """The first thing that is typed in a form fixes what "now" meant."""
        self._begun = None if form_is_blank else self._begun or now

    def read(self, now: datetime) -> datetime | None:
        if not self.is_now:
            return self.clock.read(lambda text: self._instant(parse_clock(text, self.afternoon), now))
        begun = self._begun
        if begun is None or now - begun <= LEFT_OPEN_AFTER:
            self.clock.error = ""
            return now
        self.is_now, self._original, self._begun = False, begun, None
        self._show(begun)
        at = formatting.moment(begun, now, self._settings)
        self.clock.error = _("You began this entry at {time}. Save again to use that time, or choose another.", time=at)
        return None

    def _show(self, moment: datetime) -> None:
        local = moment.astimezone()
        self.day = local.date()
        self.afternoon = None if self._settings.clock_24h else local.hour >= 12
        self.clock.text = formatting.clock(local, self._settings).split()[0]

    def _instant(self, clock: time, now: datetime) -> datetime:
        if self._original:
            local = self._original.astimezone()
            if (local.date(), local.hour, local.minute) == (self.day, clock.hour, clock.minute):
                return self._original  # untouched: it keeps its seconds and the zone it was entered in
        candidates = instants(self.day, clock)
        if not candidates:
            raise InputError(_("The clocks skipped that time when they went forward."))
        past = [moment for moment in candidates if moment <= now]
        if not past:
            raise InputError(_("That time is in the future. Check the time and the day."))
        self.repeated = len(past) > 1
        if not self.repeated:
            return past[0]
        if self.second is None:
            raise InputError(_("That time came twice when the clocks went back. Choose which one below."))
        return past[self.second]
