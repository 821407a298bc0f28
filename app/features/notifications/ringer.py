"""Turns the alarm's rings into sound and vibration. It needs no screen, so it goes on while the app is hidden."""

import asyncio

from app.device.outputs import Device
from app.shared.watch import Watch
from app.shell.session import Session

REPEAT_S = 3


async def ring_warnings(session: Session, device: Device) -> None:
    alarm = session.alarm
    watch = Watch(alarm)
    device.speaker.prepare()

    def state() -> tuple[int, bool, bool]:
        return alarm.rings, alarm.pending, alarm.insistent

    heard = 0
    while True:
        rings, pending, insistent = began = state()
        async with asyncio.TaskGroup() as tasks:
            if insistent:
                repeating = tasks.create_task(_repeat(device))
            elif pending and rings != heard:
                await _ring(device, night=False, audible=session.settings.sound)
            heard = rings
            while state() == began:
                await watch.changed()
            if insistent:
                repeating.cancel()
        if insistent:
            await device.speaker.stop()


async def _repeat(device: Device) -> None:
    while True:
        await asyncio.gather(_ring(device, night=True, audible=True), asyncio.sleep(REPEAT_S))


async def _ring(device: Device, *, night: bool, audible: bool) -> None:
    await asyncio.gather(device.speaker.vibrate(), *([device.play(night=night)] if audible else []))
