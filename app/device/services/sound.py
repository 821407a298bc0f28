"""The sound and vibration of a warning."""

import asyncio
import contextlib
from collections.abc import Awaitable
from typing import Any

import flet as ft

CHIME = ("sounds/chime.wav", 0.6)  # file and volume


NIGHT_ALARM = ("sounds/night.wav", 1.0)


REPEAT_S = 3


async def sound_once(*, night: bool, audible: bool = True) -> None:
    from flet_audio import Audio

    source, volume = NIGHT_ALARM if night else CHIME
    haptics: Any = ft.HapticFeedback()
    audio = Audio(source, volume=volume, autoplay=True) if audible else None
    try:
        await asyncio.gather(_if_able(haptics.vibrate()), asyncio.sleep(REPEAT_S))
    finally:
        if audio:
            await _if_able(audio.release())


async def sound_until_cancelled() -> None:
    awake: Any = ft.Wakelock()
    try:
        await _if_able(awake.enable())
        while True:
            await sound_once(night=True)
    finally:
        await _if_able(awake.disable())


async def _if_able(call: Awaitable[Any]) -> None:
    """A device without a vibrator must still sound, and one without sound still vibrate."""
    with contextlib.suppress(RuntimeError, TimeoutError):
        await asyncio.wait_for(call, REPEAT_S)
