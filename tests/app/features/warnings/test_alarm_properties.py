"""Safety rule 6, over any order of readings, edits, imports, answers, snoozes, locks and waits."""

import asyncio
from datetime import timedelta
from functools import partial

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from app.features.warnings.episode import Answer
from app.features.warnings.levels import Level
from app.features.warnings.messages import warning_message
from app.shell.app_state import AppState
from glucose_core import Entry
from glucose_core.logbook import Logbook
from glucose_core.settings import Settings
from glucose_core.store.vault import new_vault
from tests.app.people import NOON, FakeClock

MGDL = st.sampled_from([40, 48, 53, 55, 62, 69, 71, 78, 95, 130, 254])
KIND = st.sampled_from(["cgm", "fingerstick"])
MINUTE = timedelta(minutes=1)


class NoAccounts:
    def names(self):
        return []


class PersonAtALow(RuleBasedStateMachine):
    """It knows only the readings, and when the alarm last sounded or was answered."""

    @initialize(night=st.booleans())
    def sign_in(self, night):
        self.loop, self.clock, self.night = asyncio.new_event_loop(), FakeClock(NOON), night
        chosen = Settings(night_mode=night, night_from=0, night_until=0)
        self.app = AppState(NoAccounts(), self.clock)
        book = Logbook(new_vault(None, "Ana", chosen))
        book.is_demo = False  # in memory for speed, but without the demo's simulated sensor
        self.do(self.app.enter(lambda: book))
        self.session, self.alarm = self.app.session, self.app.session.alarm
        self.rings, self.told_at, self.is_owed = 0, NOON, False

    def teardown(self):
        if hasattr(self, "session"):
            self.do(self.app.close())
            self.loop.close()

    def do(self, work):
        return self.loop.run_until_complete(work)

    def readings(self):
        """The lowest of each instant, newest first."""
        stored = sorted(self.session.book.entries(kinds=["cgm", "fingerstick"]), key=lambda entry: -entry.value)
        return sorted({entry.time: entry for entry in stored}.values(), key=lambda entry: entry.time, reverse=True)

    def standing_low(self):
        newest, before, *_ = [*self.readings(), None, None]
        if newest and newest.value < 70:
            return newest
        jumped = before and newest.value - before.value > 30 + 4 * (newest.time - before.time) / MINUTE
        return before if jumped and before.value < 70 else None

    def has_unsettled_urgent_reading(self):
        """One under 54 that only less trusted readings have followed, and only lately."""
        stored = self.session.book.entries(kinds=["cgm", "fingerstick"])
        meals = [meal.time for meal in self.session.book.entries(kinds=["carbs"])]
        trust = [2 if reading.kind == "fingerstick" else reading.typed for reading in stored]
        for index, reading in enumerate(stored):
            treated = [time for time in meals if reading.kind == "fingerstick" and time <= reading.time + 20 * MINUTE]
            is_recent = stored[-1].time <= max([reading.time, *treated]) + 20 * MINUTE
            if reading.value < 54 and is_recent and all(later < trust[index] for later in trust[index + 1 :]):
                return True
        return False

    def expect_a_ring_if_worse(self, change):
        was, last, rings = self.alarm.level, next(iter(self.readings()), None), self.alarm.rings
        was_believed = not self.session.snapshot.reading_in_doubt
        self.do(change)
        low = self.standing_low()
        if low and self.clock() - low.time <= 20 * MINUTE:
            fell = last and was_believed and low.value <= last.value - 10
            if fell or (last is None and was is Level.NONE):
                assert self.alarm.rings > rings

    @rule(mgdl=MGDL, kind=KIND)
    def read(self, mgdl, kind):
        self.expect_a_ring_if_worse(self.session.add([Entry(self.clock(), kind, mgdl)]))

    @precondition(lambda self: self.readings())
    @rule(mgdl=MGDL)
    def correct(self, mgdl):
        wrong = self.readings()[0]
        edit = partial(self.session.book.edit, [wrong.id], [Entry(wrong.time, wrong.kind, mgdl)])
        self.expect_a_ring_if_worse(self.session.change(edit))

    @precondition(lambda self: self.readings())
    @rule(undo=st.booleans())
    def delete(self, undo):
        self.do(self.session.delete([self.readings()[0].id], "Deleted"))
        self.a_low_stands_at_its_level_and_is_never_quiet_for_long()
        if undo:
            self.do(self.session.prompts.undo())

    @rule(mgdl=MGDL, minutes_ago=st.sampled_from([0, 3, 30, 300]))
    def import_a_reading(self, mgdl, minutes_ago):
        entries = [Entry(self.clock() - minutes_ago * MINUTE, "cgm", mgdl)]
        self.do(self.session.change(partial(self.session.book.import_entries, entries, "File", NOON), imported=True))

    @rule(answer=st.sampled_from([Answer.SNOOZED, Answer.ACKNOWLEDGED]))
    def answer(self, answer):
        async def tap():
            self.session.answer_warning(answer)

        if self.alarm.pending:
            self.told_at = self.clock()
        self.do(tap())

    @rule()
    def eat(self):
        self.told_at = self.clock()
        self.do(self.session.add([Entry(self.clock(), "carbs", 15)]))

    @rule(locked=st.booleans())
    def lock(self, locked):
        self.app.locked = locked

    @rule(minutes=st.sampled_from([1, 2, 5, 14, 21, 200]))
    def wait(self, minutes):
        level = self.alarm.level
        self.clock.move(minutes)
        self.do(self.app.tick())
        assert level < Level.LOW or self.alarm.level == level, "silence changed a low"

    @invariant()
    def a_low_stands_at_its_level_and_is_never_quiet_for_long(self):
        low, now = self.standing_low(), self.clock()
        if self.alarm.rings > self.rings:
            self.rings, self.told_at = self.alarm.rings, now
            assert self.alarm.pending and (self.alarm.insistent or not self.night)
        if low is None:
            self.is_owed = False
            return
        urgent = low.value < 54 or self.has_unsettled_urgent_reading()
        assert self.alarm.level is (Level.URGENT if urgent else Level.LOW)
        if not self.is_owed and now - low.time <= 20 * MINUTE:
            self.is_owed, self.owed_since = low, now
        if self.is_owed and low.time >= self.is_owed.time:
            assert now - max(self.told_at, self.owed_since) < (5 if self.alarm.pending else 15) * MINUTE
        else:
            self.is_owed = False

    @invariant()
    def an_old_reading_never_passes_for_current(self):
        episode = self.alarm.episode
        if episode and episode.level and self.clock() - episode.reading.time > 20 * MINUTE:
            message = warning_message(episode, self.session.snapshot, self.clock(), self.session.settings)
            assert message.asks_for_reading or "Check again" in message.text


TestWorseNewsIsNeverQuieter = PersonAtALow.TestCase
TestWorseNewsIsNeverQuieter.settings = settings(stateful_step_count=30, max_examples=settings().max_examples // 2)
