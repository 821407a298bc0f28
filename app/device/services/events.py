"""Delivers a page's events so that a tap does what the person saw, however far the app is behind.

Flet runs each event as it arrives and redraws later, and it numbers controls by their position. So
a second tap can reach a handler that was drawn before the first, a button that has been replaced,
or another button that has moved into its place. This module uses private parts of Flet's session,
and tests/phone/test_taps.py holds it to the pinned version.
"""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import flet as ft
from flet.controls.context import _context_page
from flet.messaging.protocol import InvokeMethodRequestBody, Message, MessageAction

from app.device.services.screen_reader import semantics_service
from app.shared.widgets.taps import Tap, tap_of

RECEIPT = "receipt "
MOST_REDRAW_ROUNDS = 10  # one redraw may call for another


@dataclass
class _Redraw:
    number: int = 0
    moves: dict[int, int | None] = field(default_factory=dict)  # a button's old id and its new one, if it has one
    next: "_Redraw | None" = None


class EventQueue:
    def __init__(self, page: ft.Page, before_each: Callable[[str], Awaitable[None]]) -> None:
        """`before_each` gets the name of every event."""
        session: Any = page.session
        self._session, self._before_each = session, before_each
        self._turn = asyncio.Lock()
        self._shown = self._newest = _Redraw()
        self._dispatch, session.dispatch_event = session.dispatch_event, self._deliver
        self._answer, session.handle_invoke_method_results = session.handle_invoke_method_results, self._answered
        self._diff = session._Session__get_update_control_patch
        session._Session__get_update_control_patch = self._diff_and_note_moves
        self._receipts = semantics_service()

    def _deliver(self, control_id: int, name: str, data: Any) -> Awaitable[None]:
        """Not a coroutine itself, so that it notes what was on screen before a later receipt is read."""
        if name == "connect":  # the page is sent anew, and no receipt from before will come
            self._shown = self._newest
        return self._in_turn(self._shown, control_id, name, data)

    async def _in_turn(self, shown: _Redraw, control_id: int, name: str, data: Any) -> None:
        _context_page.set(self._session.page)
        async with self._turn:
            await self._before_each(name)
            for _ in range(MOST_REDRAW_ROUNDS):
                if self._session._Session__pending_updates:
                    await asyncio.sleep(0)
            target = _follow(shown, control_id) if name == "click" else control_id
            if target is None:
                return
            # The next event waits until this one's handler has begun, and no longer: it may be asking a question.
            handling = asyncio.create_task(self._dispatch(target, name, data))
            await asyncio.sleep(0)
        await handling

    def _diff_and_note_moves(self, *args: Any, **kwargs: Any) -> Any:
        patch, added, removed = self._diff(*args, **kwargs)
        if (moves := _moves(_taps(removed), _taps(added))) and self._session.connection:
            self._newest.next = self._newest = _Redraw(self._newest.number + 1, moves)
            # Any call will do. Taps that arrive before its answer were made on the screen as it was.
            call_id = f"{RECEIPT}{self._newest.number}"
            call = InvokeMethodRequestBody(self._receipts._i, call_id, "get_accessibility_features", {})
            self._session.connection.send_message(Message(MessageAction.INVOKE_METHOD, call))
        return patch, added, removed

    def _answered(self, control_id: int, call_id: str, result: Any, error: str | None) -> None:
        if not call_id.startswith(RECEIPT):
            self._answer(control_id, call_id, result, error)
            return
        while self._shown.next and self._shown.number < int(call_id.removeprefix(RECEIPT)):
            self._shown = self._shown.next


def _taps(controls: Iterable[Any]) -> dict[int, Tap]:
    return {control._i: tap for control in controls if (tap := tap_of(control))}


def _moves(before: dict[int, Tap], after: dict[int, Tap]) -> dict[int, int | None]:
    stayed = {number for number, tap in before.items() if number in after and tap.means_the_same_as(after[number])}
    newcomers: dict[str, list[int]] = {}
    for number in after.keys() - stayed:
        newcomers.setdefault(after[number].label, []).append(number)
    moves: dict[int, int | None] = {}
    for number in before.keys() - stayed:
        tap = before[number]
        found = [other for other in newcomers.get(tap.label, ()) if tap.is_redrawn_as(after[other])]
        moves[number] = found[0] if len(found) == 1 else None
    return moves


def _follow(shown: _Redraw, control_id: int) -> int | None:
    """The present id of the button that had this one when it was tapped. None if it has gone."""
    target: int | None = control_id
    while target is not None and shown.next:
        shown = shown.next
        target = shown.moves.get(target, target)
    return target
