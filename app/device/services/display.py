"""Keeping the screen on, and dimming it."""

from typing import Any

import flet as ft

from app.device.services.sound import succeeds

DIM = 0.03  # of full brightness; 0 turns some screens off


class PlatformDisplay:
    def __init__(self, *, can_dim: bool) -> None:
        self._wakelock: Any = ft.Wakelock()
        self._brightness: Any = ft.ScreenBrightness() if can_dim else None
        self._awake = self._dim = False

    async def hold(self, *, awake: bool, dim: bool) -> bool:
        """What is held is asked for again each time, since the system drops it while the app is hidden."""
        was_awake, was_dim, self._awake, self._dim = self._awake, self._dim, awake, dim
        if self._brightness and dim:
            await succeeds(self._brightness.set_application_screen_brightness(DIM))
        elif self._brightness and was_dim:
            await succeeds(self._brightness.reset_application_screen_brightness())
        if was_awake and not awake:
            await succeeds(self._wakelock.disable())
        return not awake or await succeeds(self._wakelock.enable())
