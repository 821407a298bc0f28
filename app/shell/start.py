"""Ties a Flet page to an `AppState`: theme, errors, the back button, idle time and the app's life cycle."""

import asyncio
import sys
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

import flet as ft

from app.device.biometrics import Biometrics
from app.device.browser_notifier import BrowserNotifier
from app.device.keychain import Keychain
from app.device.outputs import Device
from app.device.services.device import attach_device
from app.device.services.events import EventQueue
from app.device.services.screen_reader import ask_about_screen_reader
from app.features.language.widgets import ask_device_language, attach_language
from app.shared.widgets.layout import MESSAGES, notice
from app.shared.widgets.theme import DARK, FONTS, LIGHT, theme
from app.shell.app_state import AppState, device_clock
from app.shell.frame import App
from app.shell.garbage_collection import collect_less_often
from app.shell.session import Clock
from app.shell.signals import run_signals
from app.shell.widgets import MessageBar
from glucose_core import Accounts
from glucose_core.errors import GlucastError
from glucose_core.i18n import _

TOUCH_EVENTS = {"click", "change", "submit", "tap_down", "long_press", "scroll", "scale_start"}


async def start(page: ft.Page, *, data_dir: Path, keychain: bool = False, clock: Clock = device_clock) -> None:
    """`keychain` offers "stay signed in". It is for phones: a browser has no secure storage."""
    collect_less_often()
    attach_language(page, data_dir)
    page.title = "Glucast"  # not translated
    page.fonts = FONTS
    page.theme, page.dark_theme = theme(LIGHT), theme(DARK)
    biometrics = _biometrics() if keychain and not page.web else None
    try:
        app_state = AppState(Accounts(data_dir), clock, _keychain() if keychain else None, biometrics)
    except GlucastError as error:
        page.add(ft.SafeArea(notice(str(error), title=_("Glucast cannot start"), icon=ft.Icons.ERROR_OUTLINE)))
        return
    page.session.store.set(MESSAGES, partial(MessageBar, app_state.prompts, errors=False))
    _show_errors_as_messages(page, app_state)
    _queue_events(page, app_state)
    leave = _follow_life_cycle(page, app_state, attach_device(page, clock))
    page.on_view_pop = lambda event: app_state.nav.popped(event.route)
    page.on_resize = app_state.redraw
    page.render_views(App, app_state, leave)
    await asyncio.gather(ask_device_language(page), app_state.start(), ask_about_screen_reader())


def _keychain() -> Keychain:
    from app.device.services.secure_storage import PlatformKeychain

    return PlatformKeychain()


def _biometrics() -> Biometrics:
    from app.device.services.local_auth import PlatformBiometrics

    return PlatformBiometrics()


def _show_errors_as_messages(page: ft.Page, app_state: AppState) -> None:
    """Flet calls `session.error` while it handles any handler's exception, to cover the app with a traceback."""

    def error(message: str) -> None:
        app_state.prompts.report(sys.exception() or RuntimeError())

    page.session.error = error  # type: ignore[method-assign]


def _queue_events(page: ft.Page, app_state: AppState) -> None:
    asking: set[asyncio.Task[None]] = set()

    async def before_each(event_name: str) -> None:
        if event_name in TOUCH_EVENTS:
            app_state.touched()
        # Flet has no event for a screen reader being switched on, which in a browser happens after the
        # start. Waiting for the answer delays the tap a little, so that is done only before sign-in.
        if event_name == "click":
            asking.add(question := asyncio.create_task(ask_about_screen_reader()))
            question.add_done_callback(asking.discard)
            if page.web and app_state.session is None:
                await question

    EventQueue(page, before_each)


def _follow_life_cycle(page: ft.Page, app_state: AppState, device: Device) -> Callable[[], Awaitable[None]]:
    """Returns what to await when the page ends. Flet cancels nothing by itself, and on Android Python lives on."""
    tasks = [asyncio.create_task(app_state.keep_time()), asyncio.create_task(run_signals(app_state, device))]

    async def changed(event: ft.AppLifecycleStateChangeEvent) -> None:
        if event.state in (ft.AppLifecycleState.SHOW, ft.AppLifecycleState.RESUME):
            device.in_front = True
            device.redraw()  # a permission may have been changed meanwhile
            await app_state.tick()
        elif event.state is ft.AppLifecycleState.HIDE:
            device.in_front = False
            await app_state.paused()
        elif event.state is ft.AppLifecycleState.DETACH and not page.web:
            await leave()

    def disconnected() -> None:
        device.in_front = False  # so that a reloaded tab is asked again to stay awake

    async def reconnected() -> None:
        device.in_front = True
        app_state.redraw()  # Flet drops redraws while the page is away
        await app_state.tick()

    async def leave() -> None:
        for task in tasks:
            task.cancel()
        if isinstance(device.notifier, BrowserNotifier):
            device.notifier.close()
        await app_state.close()

    page.on_app_lifecycle_state_change = changed
    page.on_disconnect = disconnected
    page.on_connect = reconnected
    page.on_close = leave
    return leave
