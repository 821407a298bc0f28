"""Android's notifications and its foreground service, through flet-android-notifications."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Any

from flet_android_notifications import FletAndroidNotifications, NotificationError

from app.device.notifier import Channel, Notification, NotifierError, Permission
from glucose_core.i18n import N_, _

PATIENCE_S = 5
DIALOG_PATIENCE_S = 300
SERVICE_NOTIFICATION = 1
VIBRATION_MS = [0, 600, 300, 600, 300, 600]  # pauses and pulses in turn
# Android fixes a channel's sound and importance when it first sees its id.
CHANNELS: dict[Channel, dict[str, Any]] = {
    Channel.WARNING: {
        "channel_id": "warnings",
        "channel_name": N_("Warnings"),
        "channel_description": N_("Low and high warnings, and requests to check your glucose."),
        "importance": "max",
        "category": "alarm",
        "vibration_pattern": VIBRATION_MS,
    },
    Channel.VIBRATION: {
        "channel_id": "vibration",
        "channel_name": N_("Warnings that only vibrate"),
        "channel_description": N_("Used while Glucast is on screen, or when its sound is off."),
        "importance": "default",  # a higher one would pop up over the app's own warning
        "category": "alarm",
        "vibration_pattern": VIBRATION_MS,
        "play_sound": False,
    },
    Channel.REMINDER: {
        "channel_id": "reminders",
        "channel_name": N_("Reminders"),
        "channel_description": N_("The reminder of your long-acting insulin."),
        "importance": "high",
        "category": "reminder",
    },
}
SERVICE_CHANNEL = {
    "channel_id": "following",
    "channel_name": N_("Following your sensor"),
    "channel_description": N_("Shown for as long as Glucast reads your sensor app."),
    "importance": "low",
    "play_sound": False,
    "enable_vibration": False,
}


class AndroidNotifier:
    def __init__(self) -> None:
        self._plugin: Any = FletAndroidNotifications()
        self._exact = False

    async def permission(self) -> Permission:
        async with _answered():
            if not await self._plugin.are_notifications_enabled():
                return Permission.MISSING
            self._exact = await self._plugin.can_schedule_exact_notifications()
        return Permission.GRANTED if self._exact else Permission.INEXACT

    async def ask_permission(self) -> None:
        """After two refusals Android no longer asks, and only its settings can allow them."""
        permission = await self.permission()
        async with _answered(DIALOG_PATIENCE_S):
            if permission is Permission.INEXACT:
                await self._plugin.request_exact_alarm_permission()
            elif permission is Permission.MISSING and not await self._plugin.request_permissions():
                await self._plugin.open_app_notification_settings()

    async def post(self, number: int, notification: Notification) -> None:
        what = number, notification.title, notification.text
        how = _named(CHANNELS[notification.channel]) | {"visibility": "private"}
        async with _answered():
            if notification.at is None:
                await self._plugin.show_notification(*what, **how)
            else:
                mode = "exact_allow_while_idle" if self._exact else "inexact_allow_while_idle"
                await self._plugin.schedule_notification(*what, notification.at, schedule_mode=mode, **how)

    async def cancel(self, number: int) -> None:
        async with _answered():
            await self._plugin.cancel(number)

    async def keep_running(self, notice: Notification | None) -> None:
        async with _answered():
            if notice is None:
                await self._plugin.stop_foreground_service()
                return
            await self._plugin.start_foreground_service(
                SERVICE_NOTIFICATION,
                notice.title,
                notice.text,
                start_type="start_not_sticky",  # restarted alone, it would show its notice with nothing behind it
                foreground_service_types=["special_use"],
                ongoing=True,
                auto_cancel=False,
                **_named(SERVICE_CHANNEL),
            )


def _named(channel: dict[str, Any]) -> dict[str, Any]:
    return channel | {part: _(channel[part]) for part in ("channel_name", "channel_description")}


@contextlib.asynccontextmanager
async def _answered(patience_s: float | None = None) -> AsyncIterator[None]:
    try:
        async with asyncio.timeout(patience_s or PATIENCE_S):
            yield
    except (NotificationError, RuntimeError, TimeoutError) as error:
        raise NotifierError from error
