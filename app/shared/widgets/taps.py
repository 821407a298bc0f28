"""What a tap on a button means, so that it can be told from another button that has taken its place."""

import inspect
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

Handler = Callable[[], Any]


@dataclass(frozen=True)
class Tap:
    label: str
    handler: Handler

    def means_the_same_as(self, other: "Tap") -> bool:
        """One method of one object may change its label, as "Delete 1" becomes "Delete 2"."""
        return self.label == other.label or (inspect.ismethod(self.handler) and self.handler == other.handler)

    def is_redrawn_as(self, other: "Tap") -> bool:
        """Stricter, for a button that is now somewhere else: two pages may each have a "Save"."""
        return self.means_the_same_as(other) and _code(self.handler) is _code(other.handler)


def on_event(handler: Handler, label: str = "") -> Callable[[], Awaitable[None]]:
    """Flet would pass its event to any spare parameter, and not await a coroutine that a lambda returns."""

    async def handle() -> None:
        result = handler()
        if inspect.isawaitable(result):
            await result

    handle.__dict__["tap"] = Tap(label, handler) if label else None
    return handle


def tap_of(control: object) -> Tap | None:
    tap: Tap | None = getattr(getattr(control, "on_click", None), "tap", None)
    return tap


def _code(handler: Callable[..., Any]) -> object:
    while isinstance(handler, partial):
        handler = handler.func
    return getattr(handler, "__code__", handler)
