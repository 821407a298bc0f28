"""What the store's tests share."""

import os
import time
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone

import pytest

from glucose_core import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.logbook import Logbook
from glucose_core.settings import Settings
from glucose_core.store.vault import new_vault

NOW = datetime(2025, 3, 12, 12, 0, tzinfo=timezone(timedelta(hours=3)))


def ago(minutes=0.0, days=0.0):
    return NOW - timedelta(minutes=minutes, days=days)


def readings(count, end=NOW, every_min=5):
    """A wave of distinct-looking values, oldest first."""
    return [
        Entry(end - timedelta(minutes=every_min * back), "cgm", 100.0 + 4 * abs(back % 40 - 20))
        for back in reversed(range(count))
    ]


def in_memory():
    return Logbook(new_vault(None, "Fresh", Settings()))


def file_of(accounts):
    (path,) = accounts.data_dir.glob("*.sqlite")
    return path


def assert_same_forecast(got, expected):
    """The replay rule: within 0.1 mg/dL everywhere."""
    assert (got is None) == (expected is None)
    if got:
        for one, other in zip(got.curve, expected.curve, strict=True):
            values = [[point.mgdl, point.low, point.high, point.no_food] for point in (one, other)]
            assert values[0] == pytest.approx(values[1], abs=0.1)
        assert got.insulin_on_board_u == pytest.approx(expected.insulin_on_board_u)


def assert_equals_replay(book, now=NOW):
    expected = Forecaster(book.entries(), book.insulins()).forecast(now)
    assert_same_forecast(book.forecast(now), expected)


@contextmanager
def device_zone(name):
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change its zone within a process")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "TZ", name)
        time.tzset()
        try:
            yield
        finally:
            patch.undo()
            time.tzset()
