"""What the forms that save entries have in common."""

import uuid
from abc import ABC, abstractmethod
from datetime import datetime

from app.features.entry.entry_time import EntryTime
from app.shared.fields import Field
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.session import Session


class SavingForm(Observable, ABC):
    """A form that saves once, however often Save is tapped."""

    def __init__(self, session: Session, original_time: datetime | None = None) -> None:
        super().__init__()
        self._session = session
        self._token = uuid.uuid4().hex
        self._saved = False
        self.when = EntryTime(session.clock(), session.settings, original_time)

    @property
    @abstractmethod
    def is_blank(self) -> bool: ...

    async def save(self) -> bool:
        """True once saved. A second tap, a faulty field or a change of mind saves nothing and clears nothing."""
        return not self._saved and bool(await self._save_once())

    def _note_typing(self) -> None:
        self.when.note_typing(self._session.clock(), form_is_blank=self.is_blank)

    def _field(self, text: str = "") -> Field:
        return Field(text, self._note_typing)

    @single_flight
    async def _save_once(self) -> bool:
        self._saved = await self._write()
        return self._saved

    @abstractmethod
    async def _write(self) -> bool:
        """Check the fields, ask about what is implausible, and save. False if nothing was saved."""
