"""Unlocking by fingerprint or face. The system answers yes or no, and releases no key."""

from typing import Protocol


class Biometrics(Protocol):
    async def is_available(self) -> bool:
        """Whether a fingerprint or a face is enrolled on this phone."""

    async def confirm(self, reason: str) -> bool:
        """Shows the system's prompt. False if it is cancelled, locked out or fails."""
