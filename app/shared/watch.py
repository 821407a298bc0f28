"""Waiting for a change of state, in a task that belongs to no screen."""

import asyncio

from app.shared.observable import Observable


class Watch:
    def __init__(self, *states: Observable) -> None:
        self._changed = asyncio.Event()
        for state in states:
            state.subscribe(self)

    def notify(self) -> None:
        self._changed.set()

    async def changed(self) -> None:
        """Returns once any of the states has changed since the last call."""
        await self._changed.wait()
        self._changed.clear()
