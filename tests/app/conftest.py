import time

import pytest

from app.shell.app_state import AppState
from tests.app.people import NOON, FakeClock, FakeKeychain
from tests.conftest import NAME, PASSWORD


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture(autouse=True)
def zone(monkeypatch):
    """The device is in Berlin until a test calls this with another zone."""
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change a process's time zone")

    def move_to(name):
        monkeypatch.setenv("TZ", name)
        time.tzset()

    move_to("CET-1CEST,M3.5.0,M10.5.0/3")
    yield move_to
    monkeypatch.undo()
    time.tzset()


@pytest.fixture
def clock():
    return FakeClock(NOON)


@pytest.fixture
async def app_state(accounts, clock):
    accounts.create(NAME, PASSWORD)
    app_state = AppState(accounts, clock, FakeKeychain())
    await app_state.start()
    await app_state.enter(lambda: accounts.login(NAME, PASSWORD))
    yield app_state
    await app_state.close()


@pytest.fixture
async def session(app_state):
    return app_state.session
