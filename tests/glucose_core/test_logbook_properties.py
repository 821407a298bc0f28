"""The logbook against a plain list, and the replay rule against a fresh account."""

import tempfile
from collections import Counter
from contextlib import closing
from datetime import timedelta, timezone
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from glucose_core import Accounts, Entry
from glucose_core.entries import KINDS, LIMITS
from glucose_core.insulins import RAPID, InsulinChoice
from glucose_core.simulation import simulate
from tests.conftest import NAME, PASSWORD
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, assert_same_forecast, in_memory

# Within hours, days, the forecaster's memory, and far beyond it.
times = st.builds(
    lambda minutes, hours: ago(minutes).astimezone(timezone(timedelta(hours=hours))),
    st.one_of(*(st.integers(-10, back) for back in (30, 300, 3 * 1440, 45 * 1440, 900 * 1440))),
    st.integers(-12, 14),
)


@st.composite
def entries(draw):
    kind = draw(st.sampled_from(["cgm", "bolus", "basal_rate", *KINDS]))
    value = draw(st.floats(LIMITS[kind].lowest, LIMITS[kind].highest))
    minutes = draw(st.none() | st.integers(0, 600)) if kind in ("bolus", "basal_rate") else None
    return Entry(draw(times), kind, value, minutes, draw(st.text(max_size=3)))


class LogbookAgainstList(RuleBasedStateMachine):
    """Two windows on one account. Each step acts in one, and both must then agree with the list."""

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.accounts = Accounts(Path(self.folder.name))
        self.accounts.create(NAME, PASSWORD)
        self.books = [self.accounts.login(NAME, PASSWORD) for _ in range(2)]
        self.model = {}
        self.undoable = []
        self.imported = []

    def teardown(self):
        for book in self.books:
            book.close()
        self.folder.cleanup()

    def some_ids(self, data):
        in_order = sorted(self.model, key=lambda number: self.model[number].time, reverse=True)
        return data.draw(st.lists(st.sampled_from(in_order), min_size=1, max_size=3, unique=True))

    @initialize(therapy=st.sampled_from(["pump", "pens"]))
    def start_with_a_simulated_person(self, therapy):
        self.add(simulate(NOW, 3, therapy=therapy, sensor_min=15), 0)

    @rule(new=st.lists(entries(), max_size=4), window=st.integers(0, 1))
    def add(self, new, window):
        self.model |= zip(self.books[window].add(new), new, strict=True)

    @precondition(lambda self: self.model)
    @rule(data=st.data(), new=st.lists(entries(), max_size=2), window=st.integers(0, 1))
    def edit(self, data, new, window):
        old = self.some_ids(data)
        self.model |= zip(self.books[window].edit(old, new), new, strict=True)
        for number in old:
            del self.model[number]

    @precondition(lambda self: self.model)
    @rule(data=st.data(), window=st.integers(0, 1))
    def delete(self, data, window):
        ids = self.some_ids(data)
        self.undoable.append((self.books[window].delete(ids), {number: self.model.pop(number) for number in ids}))

    @precondition(lambda self: self.undoable)
    @rule()
    def undo(self):
        deleted, were = self.undoable.pop()
        self.books[0].undo(deleted)
        self.model |= were

    @rule(new=st.lists(entries(), min_size=1, max_size=5))
    def import_twice(self, new):
        done = self.books[0].import_entries(new, "file", NOW)
        assert self.books[1].import_entries(new, "file", NOW).count == 0
        added = {entry.id: entry for entry in self.books[0].entries() if entry.id not in self.model}
        assert len(added) == done.count
        assert Counter(added.values()) <= Counter(new)
        self.model |= added
        self.imported.append((done.id, added))

    @precondition(lambda self: self.imported)
    @rule()
    def undo_import(self):
        batch, added = self.imported.pop()
        self.books[1].undo_import(batch)
        self.model = {number: entry for number, entry in self.model.items() if number not in added}

    @rule(since=times, rapid=st.sampled_from(list(RAPID)))
    def choose_insulin(self, since, rapid):
        self.books[0].choose_insulins(InsulinChoice(since, rapid))

    @rule()
    def sign_in_again(self):
        self.books[0].close()
        self.books[0] = self.accounts.login(NAME, PASSWORD)

    @rule(now=times)
    def forecast_at_another_moment(self, now):
        assert_equals_replay(self.books[0], now)

    @invariant()
    def holds_what_the_list_holds(self):
        expected = [entry for _, entry in sorted(self.model.items(), key=lambda item: (item[1].time, item[0]))]
        for book in self.books:
            assert {entry.id: entry for entry in book.entries()} == self.model
            assert book.entries() == expected
            assert book.span() == ((expected[0].time, expected[-1].time) if expected else None)
            assert book.latest("bolus") == next((one for one in reversed(expected) if one.kind == "bolus"), None)

    @invariant()
    def forecasts_as_a_fresh_account_would(self):
        with closing(in_memory()) as fresh:
            fresh.add(self.model.values())
            for choice in self.books[0].insulins():
                fresh.choose_insulins(choice)
            for book in self.books:
                assert_same_forecast(book.forecast(NOW), fresh.forecast(NOW))


TestLogbookAgainstList = LogbookAgainstList.TestCase
TestLogbookAgainstList.settings = settings(max_examples=settings().max_examples // 10, stateful_step_count=20)
