import itertools

import pytest

from app.features.now.snapshot import read_snapshot
from app.features.warnings.levels import Level, assess
from glucose_core import Entry
from tests.app.people import at, steady


def write_before(monkeypatch, book, method, entries):
    """As the feed or another window does: each call of `method` is preceded by the next of `entries`."""
    read, entries = getattr(book, method), iter(entries)

    def written_then_read(*args, **kwargs):
        book.add(itertools.islice(entries, 1))
        return read(*args, **kwargs)

    monkeypatch.setattr(book, method, written_then_read)


@pytest.mark.parametrize("method", ["page", "entries", "forecast", "insulin_on_board"])
def test_a_reading_stored_during_the_read_is_shown_with_its_own_forecast(book, monkeypatch, method):
    book.add(steady())
    write_before(monkeypatch, book, method, [Entry(at(15), "cgm", 65)])
    snapshot = read_snapshot(book, at(15))
    assert (snapshot.reading.value, snapshot.forecast.reading_mgdl) == (65, 65)
    assert assess(snapshot, at(15), book.settings, False)[0] is Level.LOW


def test_endless_writes_do_not_hold_back_a_low_and_leave_the_snapshot_due_for_another_read(book, monkeypatch):
    book.add([*steady(), Entry(at(15), "cgm", 65)])
    write_before(monkeypatch, book, "forecast", (Entry(at(-60 - 5 * step), "cgm", 120) for step in itertools.count()))
    snapshot = read_snapshot(book, at(15))
    assert (snapshot.low.value, snapshot.failure) == (65, "")
    assert snapshot.revision != book.revision()
