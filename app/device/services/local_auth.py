"""The phone's fingerprint or face check."""

import asyncio
from typing import Any

from flet_local_auth import LocalAuthentication, LocalAuthException

PATIENCE_S = 5
PROMPT_PATIENCE_S = 120
FAILURES = (LocalAuthException, RuntimeError, TimeoutError, ValueError)


class PlatformBiometrics:
    def __init__(self) -> None:
        self._service: Any = LocalAuthentication()

    async def is_available(self) -> bool:
        try:
            return bool(await asyncio.wait_for(self._service.get_available_biometrics(), PATIENCE_S))
        except FAILURES:
            return False

    async def confirm(self, reason: str) -> bool:
        """The phone's PIN does not count: others in a family often know it."""
        try:
            prompt = self._service.authenticate(reason, biometric_only=True)
            return bool(await asyncio.wait_for(prompt, PROMPT_PATIENCE_S))
        except FAILURES:  # the password still works
            return False
