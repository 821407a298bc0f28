"""Runs all that reaches the person from outside the screens, for whoever is signed in."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from functools import partial

from app.device.file_copies import erase_file_copies
from app.device.outputs import Device
from app.shared.watch import Watch
from app.shell.app_state import AppState
from app.shell.session import Session
from glucose_core.i18n import _

RESTART_AFTER_S = 3


def reason_to_stay(session: Session | None) -> str:
    """Why the back button must not close the app, if there is a reason."""
    if session and session.alarm.pending:
        return _("Answer the warning before you leave.")
    if session and session.feed.following:
        return _("Going back would stop your live readings. Leave with Home instead.")
    return ""


async def run_signals(app_state: AppState, device: Device) -> None:
    """Signing out withdraws the person's notifications. Cancelling this task leaves them with the system."""
    watch = Watch(app_state)
    while True:
        await asyncio.to_thread(erase_file_copies)
        while (session := app_state.session) is None:
            await watch.changed()
        await _serve(app_state, session, device, watch)
        del session  # nothing of the person is held while nobody is signed in


async def _serve(app_state: AppState, session: Session, device: Device, watch: Watch) -> None:
    from app.features.bedside.state import arm_alarm, hold_display
    from app.features.notifications.dispatcher import Dispatcher
    from app.features.notifications.limits import state_limits
    from app.features.notifications.ringer import ring_warnings

    dispatcher = Dispatcher(session, device, device.notifier) if device.notifier else None
    jobs: list[Callable[[], Awaitable[None]]] = [partial(arm_alarm, session)]
    jobs += (partial(job, session, device) for job in (ring_warnings, hold_display, state_limits))
    jobs += [dispatcher.run] if dispatcher else []
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(_restarting(job)) for job in jobs]
        while app_state.session is session:
            await watch.changed()
        for task in tasks:
            task.cancel()
    await device.speaker.stop()
    await device.display.hold(awake=False, dim=False)
    if dispatcher:
        await dispatcher.withdraw()


async def _restarting(job: Callable[[], Awaitable[None]]) -> None:
    """A fault in one way of warning must end neither it nor the others."""
    while True:
        try:
            await job()
        except Exception:
            logging.getLogger(__name__).exception("unexpected")
            await asyncio.sleep(RESTART_AFTER_S)
