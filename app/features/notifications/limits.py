"""Says when and why Glucast cannot warn (safety rule 9)."""

from collections.abc import Iterator

from app.device.notifier import Permission
from app.device.outputs import Device, System
from app.shared.watch import Watch
from app.shell.session import Session
from glucose_core.i18n import N_, _

SENSOR_ALARMS = N_("Keep your sensor's alarms on.")
NO_SOUND = N_("Glucast could not play its last warning sound. Try the sound under Warnings.")
ALLOWED = (Permission.GRANTED, Permission.INEXACT)


async def state_limits(session: Session, device: Device) -> None:
    limits, watch = session.limits, Watch(session, device, session.feed)
    while True:
        found = {
            "faults": tuple(faults(device, sound=session.settings.sound, is_demo=session.book.is_demo)),
            "when_closed": f"{when_closed(device, following=session.feed.following)} {_(SENSOR_ALARMS)}",
            "sound_detail": sound_detail(device),
        }
        for name, value in found.items():
            if getattr(limits, name) != value:
                setattr(limits, name, value)
        await watch.changed()


def faults(device: Device, *, sound: bool, is_demo: bool = False) -> Iterator[str]:
    if device.sound_failed:
        yield _(NO_SOUND)
    if not sound and not _vibrates(device) and device.permission is not Permission.UNKNOWN:
        yield _("Sound is off and this device may not vibrate, so by day a warning may only show on the screen.")
    if device.system is not System.ANDROID or is_demo:  # a hidden tab still sounds, and iOS has nothing to mend
        return
    if device.notifier_failed or device.permission is Permission.UNAVAILABLE:
        yield _("Notifications are not working, so Glucast can warn you only while it is on screen.")
    elif device.permission is Permission.MISSING:
        yield _("Notifications are not allowed, so Glucast can warn you only while it is on screen.")
    elif device.permission is Permission.INEXACT:
        yield _("Alarms and reminders are not allowed, so a request to check your glucose may come an hour late.")
    if device.background_failed:
        yield _("Android has not let Glucast run in the background, so live readings may stop when you leave it.")


def when_closed(device: Device, *, following: bool) -> str:
    if device.system is System.IOS:
        return _(
            "On an iPhone or iPad, Glucast cannot warn or remind you from the background or with the screen "
            "off. At night, bedside mode keeps it on screen."
        )
    if device.system is System.BROWSER:
        if _notifies(device):
            return _(
                "While this tab is hidden, a warning sounds and the browser shows a notification. Glucast cannot "
                "warn you once the tab is closed or the computer sleeps."
            )
        return _(
            "While this tab is hidden, a warning sounds, but there is no notification unless you allow them. "
            "Glucast cannot warn you once the tab is closed or the computer sleeps."
        )
    if not _notifies(device):
        return _("Without notifications, Glucast cannot warn you from the background or with the screen off.")
    if following:
        return _(
            "Glucast goes on following your sensor app, and warns you with a notification. If you swipe it "
            "away or Android stops it, a notification tells you so after 20 minutes."
        )
    return _(
        "Glucast knows only the readings that you enter, so it cannot see a new low coming. A "
        "notification asks you to check your glucose when your last forecast goes low, or when a recheck "
        "is due."
    )


def sound_detail(device: Device) -> str:
    if _vibrates(device):
        return _("A short chime. The phone vibrates either way, unless its own settings forbid that.")
    return _("A short chime.")


def _notifies(device: Device) -> bool:
    return device.permission in ALLOWED and not device.notifier_failed


def _vibrates(device: Device) -> bool:
    return device.system is System.IOS or (device.system is System.ANDROID and _notifies(device))
