"""When Glucast cannot warn, in sentences for the person (safety rule 9)."""

from app.shared.observable import Observable


class WarningLimits(Observable):
    """`app.features.notifications.limits` keeps these true for the device that the session runs on."""

    def __init__(self) -> None:
        super().__init__()
        self.faults: tuple[str, ...] = ()  # what is wrong now, and can be mended
        self.when_closed = ""
        self.sound_detail = ""  # it promises vibration only where there will be some
