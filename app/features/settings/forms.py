"""The glucose levels of the target range and of warnings, which are typed and so must be checked."""

from functools import partial

from app.shared.fields import Field, all_valid, parse_glucose
from app.shell.session import Session
from glucose_core.i18n import _

# In mg/dL. Each pair's limits do not overlap, so the low line always lies under the high one.
LEVEL_LIMITS = {
    "target_low_mgdl": (54, 110),
    "target_high_mgdl": (120, 300),
    "warn_low_mgdl": (54, 110),
    "warn_high_mgdl": (120, 400),
}


class LevelsForm:
    """A low and a high glucose level. One that is left alone is not rounded through the display unit."""

    def __init__(self, session: Session, *names: str) -> None:
        self._session = session
        self.unit = session.settings.unit
        self.fields = {name: Field(self.unit.as_typed(getattr(session.settings, name))) for name in names}

    async def save(self) -> None:
        changes = {}
        for name, field in self.fields.items():
            field.error = ""
            if field.text != self.unit.as_typed(getattr(self._session.settings, name)):
                lowest, highest = LEVEL_LIMITS[name]
                changes[name] = field.read(
                    partial(parse_glucose, unit=self.unit, lowest_mgdl=lowest, highest_mgdl=highest)
                )
        if all_valid(*self.fields.values()):
            await self._session.update_settings(**changes)
            self._session.prompts.say(_("Saved"))
