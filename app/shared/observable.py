"""State that tells the screen when it has changed."""

from typing import Protocol
from weakref import WeakSet


class Observer(Protocol):
    def notify(self) -> None: ...


class Observable:
    """Assigning a public attribute notifies the observers. Assign on the event loop, never in a thread."""

    def __init__(self) -> None:
        self._observers: WeakSet[Observer] = WeakSet()

    def subscribe(self, observer: Observer) -> None:
        """The observer is held weakly, so a screen that is gone needs no clean-up."""
        self._observers.add(observer)

    def __setattr__(self, name: str, value: object) -> None:
        unchanged = name in self.__dict__ and self.__dict__[name] is value
        super().__setattr__(name, value)
        if not unchanged and not name.startswith("_"):
            self.redraw()

    def redraw(self) -> None:
        for observer in list(self._observers):
            observer.notify()
