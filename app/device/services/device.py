"""The `Device` behind a page."""

# not translated

import asyncio
import logging
from collections.abc import Callable
from contextvars import copy_context
from datetime import datetime
from functools import partial

import flet as ft

from app.device.browser_notifier import BrowserNotifier
from app.device.notifier import Notifier
from app.device.outputs import Device, System
from app.device.services.display import PlatformDisplay
from app.device.services.sound import PlatformSpeaker

KEY = "device"
PHONES = {ft.PagePlatform.ANDROID: System.ANDROID, ft.PagePlatform.IOS: System.IOS}


def attach_device(page: ft.Page, clock: Callable[[], datetime]) -> Device:
    system = PHONES.get(page.platform, System.BROWSER) if page.platform and not page.web else System.BROWSER
    browser = BrowserNotifier(page.session.id, clock) if system is System.BROWSER else None
    notifier = _android_notifier() if system is System.ANDROID else browser
    device = Device(system, PlatformSpeaker(), PlatformDisplay(can_dim=system is not System.BROWSER), notifier)
    if browser:
        # The script's socket is served outside the page's context, which a redraw needs.
        browser.on_change = partial(asyncio.get_running_loop().call_soon, device.redraw, context=copy_context())
    page.session.store.set(KEY, device)
    return device


def current_device() -> Device:
    device: Device = ft.context.page.session.store.get(KEY)
    return device


def _android_notifier() -> Notifier | None:
    try:
        from app.device.services.android_notifier import AndroidNotifier

        return AndroidNotifier()
    except Exception:  # the rest of the app must start without it
        logging.getLogger(__name__).warning("no notifications", exc_info=True)
        return None
