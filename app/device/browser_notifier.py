"""A browser's notifications. Flet has none, so assets/notifications.js shows them for the tab."""

import asyncio
from collections.abc import Callable
from datetime import datetime
from weakref import WeakValueDictionary

from app.device.notifier import Channel, Notification, Permission
from glucose_core.i18n import _

PERMISSIONS = {"granted": Permission.GRANTED, "default": Permission.MISSING, "denied": Permission.MISSING}
Order = dict[str, object]

BY_SESSION: WeakValueDictionary[str, "BrowserNotifier"] = WeakValueDictionary()  # by Flet's session id


class BrowserNotifier:
    """What is scheduled waits in this process, and so ends with the tab's session."""

    def __init__(self, session_id: str, clock: Callable[[], datetime]) -> None:
        self.on_change: Callable[[], object] = lambda: None
        self._clock = clock
        self._permission = Permission.UNAVAILABLE
        self._send: Callable[[Order], None] | None = None
        self._watch: Order | None = None
        self._timers: dict[int, asyncio.TimerHandle] = {}
        BY_SESSION[session_id] = self

    def connected(self, send: Callable[[Order], None], permission: str) -> None:
        """The tab's script has told how its permission stands."""
        self._send, self._permission = send, PERMISSIONS.get(permission, Permission.UNAVAILABLE)
        if self._watch:
            self._order(self._watch)
        self.on_change()

    def disconnected(self, send: Callable[[Order], None]) -> None:
        if self._send == send:  # a reloaded tab may have connected already
            self._send, self._permission = None, Permission.UNAVAILABLE
            self.on_change()

    def close(self) -> None:
        self.on_change = lambda: None
        while self._timers:
            self._timers.popitem()[1].cancel()

    async def permission(self) -> Permission:
        return self._permission

    async def ask_permission(self) -> None:
        self._order({"do": "ask"})

    async def post(self, number: int, notification: Notification) -> None:
        self._stop_timer(number)
        order = {
            "do": "show",
            "tag": str(number),
            "title": notification.title,
            "body": notification.text,
            "silent": notification.channel is Channel.VIBRATION,
            "onlyIfHidden": notification.at is None,  # a tab in view shows the warning itself
        }
        if notification.at is None:
            self._order(order)
        else:
            wait_s = (notification.at - self._clock()).total_seconds()
            self._timers[number] = asyncio.get_running_loop().call_later(wait_s, self._order, order)

    async def cancel(self, number: int) -> None:
        self._stop_timer(number)
        self._order({"do": "close", "tag": str(number)})

    async def keep_running(self, notice: Notification | None) -> None:
        """A hidden tab goes on by itself. It is given the words with which to sound if it loses this process."""
        words = {
            "title": _("Glucast has stopped"),
            "body": _("It cannot warn you. Start Glucast again and sign in."),
            "button": _("Got it"),
        }
        self._watch = {"do": "watch", "words": words} if notice else None
        self._order(self._watch or {"do": "watch"})

    def _stop_timer(self, number: int) -> None:
        if timer := self._timers.pop(number, None):
            timer.cancel()

    def _order(self, order: Order) -> None:
        if self._send:
            self._send(order)
