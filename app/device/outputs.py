"""The ways in which one window can reach a person, and how they stand."""

from enum import Enum, auto
from typing import Protocol

from app.device.notifier import Notifier, Permission
from app.shared.observable import Observable


class System(Enum):
    ANDROID = auto()
    IOS = auto()
    BROWSER = auto()


class Speaker(Protocol):
    def prepare(self) -> None:
        """Load the sounds, while the app is still in front."""

    async def play(self, *, night: bool) -> bool:
        """Start the chime or the night alarm. False if the device would not play it."""

    async def stop(self) -> None: ...

    async def vibrate(self) -> None: ...


class Display(Protocol):
    async def hold(self, *, awake: bool, dim: bool) -> bool:
        """False if the device would not stay awake."""


class Device(Observable):
    def __init__(self, system: System, speaker: Speaker, display: Display, notifier: Notifier | None) -> None:
        super().__init__()
        self.system, self.speaker, self.display, self.notifier = system, speaker, display, notifier
        self.in_front = True
        self.permission = Permission.UNKNOWN if notifier else Permission.UNAVAILABLE
        self.sound_failed = False
        self.notifier_failed = False
        self.background_failed = False
        self.may_sleep = False  # it was asked to stay awake, and would not

    async def play(self, *, night: bool) -> None:
        self.sound_failed = not await self.speaker.play(night=night)

    async def try_sound(self, *, night: bool) -> None:
        await self.speaker.vibrate()
        await self.play(night=night)
