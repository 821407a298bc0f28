"""The guard against a double tap."""

from collections.abc import Awaitable, Callable, Coroutine
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakSet

P = ParamSpec("P")
S = TypeVar("S")
T = TypeVar("T")

_busy: WeakSet[Any] = WeakSet()


def single_flight(
    method: Callable[Concatenate[S, P], Awaitable[T]],
) -> Callable[Concatenate[S, P], Coroutine[Any, Any, T | None]]:
    """While one such method of an object is running, a call to any of them does nothing and returns None."""

    @wraps(method)
    async def guarded(self: S, /, *args: P.args, **kwargs: P.kwargs) -> T | None:
        if self in _busy:
            return None
        _busy.add(self)
        try:
            return await method(self, *args, **kwargs)
        finally:
            _busy.discard(self)

    return guarded
