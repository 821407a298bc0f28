import asyncio
import contextlib
import logging
import sys
from datetime import UTC, datetime, timedelta
from functools import partial

import flet as ft
import matplotlib
import pytest

from app.shell import app_state, launch, logs
from glucose_core import Accounts, Entry
from glucose_core.settings import Settings
from tests.app.people import FakeClock
from tests.conftest import NAME, PASSWORD
from tests.phone.shell import Bridge, Shell
from tests.phone.system import System

BRIDGE = Bridge()  # Flet keeps the module that it first imported


class Handset:
    """The app's process on a phone. It is started by `launch`, as main.py starts it."""

    def __init__(self, name, container, monkeypatch):
        self.container, self.monkeypatch = container, monkeypatch
        self.clock = FakeClock(datetime(2026, 6, 10, 12).astimezone(UTC))
        self.system = System(name, container, self.clock)
        self.accounts = Accounts(container / "data" / "accounts")
        self.shells, self._python = [], None

    def create_account(self, readings=(), entries=(), name=NAME, **settings):
        """`readings` are five minutes apart, and the last is of now."""
        self.accounts.create(name, PASSWORD, Settings(**settings))
        now = self.clock()
        timed = [Entry(now - timedelta(minutes=5 * n), "cgm", mgdl) for n, mgdl in enumerate(reversed(readings))]
        with contextlib.closing(self.accounts.login(name, PASSWORD)) as book:
            book.add([*timed, *entries])

    def add_reading(self, mgdl):
        """From outside the screens, as if another window had saved it."""
        with contextlib.closing(self.accounts.login(NAME, PASSWORD)) as book:
            book.add([Entry(self.clock(), "cgm", mgdl)])

    async def open(self, size=(390, 844)):
        """Tap the icon. Python is started unless it still runs."""
        if self._python is None:
            self._start_python()
        self.shells.append(shell := Shell(BRIDGE, self.system))
        await shell.open(size)
        return shell

    async def signed_in(self, readings=(), entries=(), *, stay=False, **settings):
        self.create_account(readings, entries, **settings)
        shell = await self.open()
        await shell.sign_in(NAME, PASSWORD, stay=stay)
        return shell

    async def kill(self):
        """End Flutter and Python, as the system may at any time."""
        for shell in self.shells:
            shell.end()
        if self._python:
            self._python.cancel()
            await asyncio.wait([self._python])
            await asyncio.sleep(0.02)  # the page's close event runs, or accounts would stay open between tests
            left = [task for task in asyncio.all_tasks() if "anyio" not in repr(task.get_coro().cr_code)]
            for task in left:
                task.cancel()
            await asyncio.gather(*left, return_exceptions=True)
        self._python = None

    def pass_time(self, minutes):
        self.clock.move(minutes)
        self.system.fire_what_is_due()

    def _start_python(self):
        def run(main, **options):
            self._python = asyncio.create_task(ft.run_async(partial(main, clock=self.clock), **options))

        BRIDGE.__init__()
        self.monkeypatch.setattr(ft, "run", run)
        self.monkeypatch.setenv("FLET_PLATFORM", self.system.name)
        self.monkeypatch.setenv("FLET_DART_BRIDGE_PORT", "1")
        self.monkeypatch.setenv("FLET_APP_STORAGE_DATA", str(self.container / "data"))
        self.monkeypatch.setenv("FLET_APP_STORAGE_CACHE", str(self.system.cache))
        self.monkeypatch.setenv("MPLCONFIGDIR", matplotlib.get_cachedir())  # or each run would list the fonts again
        launch.launch()


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
def system_name():
    """Parametrize this to run a test on iOS."""
    return "android"


@pytest.fixture
async def handset(system_name, tmp_path, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "dart_bridge", BRIDGE)
    monkeypatch.setattr(logs, "keep_logs_private", lambda: None)  # it would replace pytest's handlers
    monkeypatch.setattr(app_state, "TICK_S", 0.03)
    handset = Handset(system_name, tmp_path / "container", monkeypatch)
    yield handset
    await handset.kill()
    assert not [crash for shell in handset.shells for crash in shell.crashes]
    assert not [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
