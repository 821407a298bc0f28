"""The sound and vibration of a warning. Its services are made once for a page, however often it rings."""

import asyncio
import contextlib
from collections.abc import Awaitable
from typing import Any

import flet as ft

CHIME = ("sounds/chime.wav", 0.6)  # file and volume
NIGHT_ALARM = ("sounds/night.wav", 1.0)
PATIENCE_S = 5


class PlatformSpeaker:
    def __init__(self) -> None:
        self._players: dict[bool, tuple[Any, asyncio.Event]] = {}
        self._haptics: Any = None

    def prepare(self) -> None:
        if not self._players:
            self._players = {False: _player(*CHIME), True: _player(*NIGHT_ALARM)}
            self._haptics = ft.HapticFeedback()

    async def play(self, *, night: bool) -> bool:
        self.prepare()
        player, loaded = self._players[night]
        await succeeds(loaded.wait())
        return await succeeds(player.play())

    async def stop(self) -> None:
        if self._players:
            await succeeds(self._players[True][0].pause())  # the chime is too short to need it

    async def vibrate(self) -> None:
        """On Android this is only touch feedback, which may be off. A notification vibrates there."""
        self.prepare()
        await succeeds(self._haptics.vibrate())


async def succeeds(call: Awaitable[Any]) -> bool:
    """A device without a vibrator must still sound, and one without sound still vibrate."""
    with contextlib.suppress(RuntimeError, TimeoutError):
        async with asyncio.timeout(PATIENCE_S):
            await call
        return True
    return False


def _player(source: str, volume: float) -> tuple[Any, asyncio.Event]:
    from flet_audio import Audio, ReleaseMode

    loaded = asyncio.Event()
    return Audio(source, volume=volume, release_mode=ReleaseMode.STOP, on_loaded=lambda: loaded.set()), loaded
