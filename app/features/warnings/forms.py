"""The hours of night mode."""

from app.shared.clock_fields import clock_field, minute_of_day
from app.shared.fields import all_valid
from app.shell.session import Session
from glucose_core.i18n import _


class NightForm:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.start = clock_field(session.settings.night_from, session.settings)
        self.end = clock_field(session.settings.night_until, session.settings)

    async def save(self) -> None:
        start, end = self.start.read(minute_of_day), self.end.read(minute_of_day)
        if all_valid(self.start, self.end) and start is not None and end is not None:
            await self._session.update_settings(night_from=start, night_until=end)
            settings = self._session.settings
            self.start.text, self.end.text = clock_field(start, settings).text, clock_field(end, settings).text
            self._session.prompts.say(
                _("Night mode is from {start} to {end}", start=self.start.text, end=self.end.text)
            )
