"""What "stay signed in" keeps in the platform's secure storage."""

from dataclasses import dataclass
from datetime import datetime
from typing import Protocol


@dataclass(frozen=True, repr=False)
class SavedSignIn:
    key: str
    last_touch: datetime


class Keychain(Protocol):
    async def load(self) -> SavedSignIn | None: ...

    async def save(self, remembered: SavedSignIn | None) -> None: ...
