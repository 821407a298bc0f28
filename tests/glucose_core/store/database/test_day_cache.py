import sqlite3
from contextlib import closing

import pytest

from glucose_core import Entry
from glucose_core.store.database.day_cache import MOST_DAYS, DayCache
from glucose_core.store.errors import DamagedError
from tests.conftest import NAME, PASSWORD
from tests.glucose_core.store.people import NOW, ago, file_of


def unsealings(cache, *reads):
    unsealed = []
    for day, sealed in reads:
        cache.records(day, sealed, lambda day=day: unsealed.append(day) or [])
    return unsealed


def test_a_day_is_unsealed_again_only_when_its_bytes_change():
    assert unsealings(DayCache(), (1, b"a"), (2, b"a"), (1, b"a"), (1, b"b")) == [1, 2, 1]


def test_the_day_read_longest_ago_makes_room():
    cache = DayCache()
    unsealings(cache, *((day, b"") for day in range(MOST_DAYS)), (0, b""), (MOST_DAYS, b""))
    assert unsealings(cache, (0, b""), (1, b"")) == [1]


def test_a_reader_cannot_change_what_the_next_one_gets():
    cache = DayCache()
    cache.records(1, b"", lambda: ["record"]).clear()
    assert cache.records(1, b"", list) == ["record"]


def test_a_day_that_was_read_follows_another_window(accounts, book):
    book.add([Entry(ago(5), "bolus", 4)])
    assert [entry.value for entry in book.entries()] == [4]
    with closing(accounts.login(NAME, PASSWORD)) as other:
        other.add([Entry(NOW, "carbs", 30)])
    assert [entry.value for entry in book.entries()] == [4, 30]


def test_damage_to_a_day_that_was_read_is_noticed(accounts, book):
    book.add([Entry(NOW, "bolus", 4)])
    book.entries()
    with closing(sqlite3.connect(file_of(accounts))) as connection, connection:
        connection.execute("UPDATE days SET sealed = zeroblob(length(sealed))")
    with pytest.raises(DamagedError):
        book.entries()
