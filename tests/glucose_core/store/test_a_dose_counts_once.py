"""Safety rule 7: one dose counts once, by whatever routes and in whatever order it arrives."""

from contextlib import closing
from dataclasses import dataclass, replace
from datetime import timedelta
from enum import IntEnum

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from glucose_core import Entry
from glucose_core.store.backup import open_backup
from glucose_core.store.security import sealing
from tests.glucose_core.store.people import NOW, ago, in_memory

SECRET = "backup password"
WAVE = [Entry(ago(56), "bolus", 5), Entry(ago(54), "bolus", 3, minutes=120)]


@pytest.fixture(autouse=True)
def quick_backups(monkeypatch):
    monkeypatch.setattr(sealing, "ARGON2_MEMORY_KIB", 8)


@pytest.fixture
def book():
    with closing(in_memory()) as book:
        yield book


def units(book):
    return sum(entry.value for entry in book.entries(kinds=["bolus", "basal_dose"]))


def backup_of(book):
    return open_backup(book.backup(SECRET), SECRET)


def test_a_typed_bolus_and_the_pumps_dual_wave_are_one_dose(book):
    book.add([Entry(ago(60), "bolus", 8)])
    assert book.import_entries(WAVE, "pump", NOW).count == 0
    assert units(book) == 8


def test_the_form_can_ask_about_a_stored_dose_or_dual_wave(book):
    book.import_entries([*WAVE, Entry(ago(600), "basal_dose", 18), Entry(ago(56), "carbs", 0)], "pump", NOW)
    assert book.same_doses(Entry(ago(60), "bolus", 8)) == WAVE
    assert book.same_doses(Entry(ago(60), "bolus", 5)) == WAVE[:1]
    assert book.same_doses(Entry(ago(500), "basal_dose", 18)) == [Entry(ago(600), "basal_dose", 18)]
    for other in (Entry(ago(60), "bolus", 7), Entry(ago(105), "bolus", 8), Entry(ago(56), "carbs", 0)):
        assert book.same_doses(other) == []


@pytest.mark.parametrize("imported_first", [True, False])
@pytest.mark.parametrize("pump", [[Entry(ago(56), "bolus", 8)], WAVE], ids=["bolus", "dual wave"])
@pytest.mark.parametrize("corrected", [[], [5], [7]])
def test_a_typed_dose_that_was_corrected_or_deleted_does_not_return_from_the_pump(
    book, imported_first, pump, corrected
):
    ids = book.add([Entry(ago(60), "bolus", 8)])
    if imported_first:
        book.import_entries(pump, "pump", NOW)
    book.edit(ids, [Entry(ago(60), "bolus", value) for value in corrected])
    book.import_entries(pump, "pump", NOW)
    assert units(book) == sum(corrected)


def test_a_second_equal_dose_is_never_lost_to_the_first(book):
    book.add([Entry(ago(60), "bolus", 2)])
    book.import_entries([Entry(ago(58), "bolus", 2)], "until then", NOW)
    book.import_entries([Entry(ago(52), "bolus", 2)], "from then on", NOW)
    assert units(book) == 4


def test_doses_that_were_all_typed_late_each_find_their_own(book):
    book.add([Entry(ago(60), "bolus", 2), Entry(ago(48), "bolus", 2)])
    book.import_entries([Entry(ago(52), "bolus", 2), Entry(ago(40), "bolus", 2)], "pump", NOW)
    assert units(book) == 4


@pytest.mark.parametrize("local_times", [False, True])
def test_deleting_one_of_a_loops_equal_boluses_keeps_out_only_that_one(book, local_times):
    loop = [Entry(ago(60 - 5 * step), "bolus", 0.5) for step in range(6)]
    book.import_entries(loop[:3], "pump", NOW, local_times=local_times)
    book.delete([book.latest("bolus").id])
    book.import_entries(loop, "pump", NOW, local_times=local_times)
    assert book.entries() == loop[:2] + loop[3:]


def test_deleting_a_dose_that_was_typed_twice_does_not_keep_out_the_real_one(book):
    pump = [Entry(ago(56), "bolus", 6)]
    done = book.import_entries(pump, "pump", NOW)
    book.delete(book.add([Entry(ago(60), "bolus", 6)]))
    book.undo_import(done.id)
    book.import_entries(pump, "pump", NOW)
    assert units(book) == 6


def test_a_diary_and_a_pump_that_cover_the_same_hours_agree_on_a_dose(book):
    book.import_entries([Entry(ago(56), "bolus", 6)], "pump", NOW)
    diary = [Entry(ago(60), "bolus", 6), Entry(NOW, "cgm", 120)]
    book.import_entries(diary, "diary", NOW)
    assert units(book) == 6
    book.delete([book.latest("bolus").id])
    book.import_entries(diary, "diary", NOW)
    assert units(book) == 0


def test_a_long_acting_dose_typed_an_hour_late_is_the_pens(book):
    book.add([Entry(ago(540), "basal_dose", 18)])
    book.import_entries([Entry(ago(600 + 720), "basal_dose", 18), Entry(ago(600), "basal_dose", 18)], "pen", NOW)
    assert units(book) == 36


def test_a_backup_with_the_typed_sum_does_not_undo_the_correction_of_one_part(book):
    with closing(in_memory()) as old_phone:
        old_phone.add([Entry(ago(60), "bolus", 8)])
        book.import_entries(WAVE, "pump", NOW)
        extended = book.latest("bolus")
        book.edit([extended.id], [replace(extended, value=2)])
        book.restore(backup_of(old_phone), NOW)
    assert units(book) == 7


def test_bringing_back_deleted_entries_does_not_put_a_dose_beside_its_correction(book):
    ids = book.add([Entry(ago(60), "bolus", 6), Entry(NOW, "bolus", 1)])
    opened = backup_of(book)
    book.edit(ids[:1], [Entry(ago(60), "bolus", 5)])
    book.delete(ids[1:])
    book.restore(opened, NOW, revive=True)
    assert [entry.value for entry in book.entries()] == [5, 1]


def test_of_two_different_corrections_the_one_made_here_stands(book):
    with closing(in_memory()) as other:
        for device, value in ((book, 5), (other, 4)):
            device.edit(device.add([Entry(NOW, "bolus", 6)]), [Entry(NOW, "bolus", value)])
        book.restore(backup_of(other), NOW)
    assert units(book) == 5


def test_the_form_asks_further_about_a_bolus_than_an_import_matches_but_not_about_carbs(book):
    stored = [Entry(ago(50), "bolus", 6), Entry(ago(44), "bolus", 6), Entry(ago(15), "carbs", 15)]
    book.add(stored)
    assert book.same_doses(Entry(ago(30), "bolus", 6)) == book.same_doses(Entry(NOW, "bolus", 6)) == stored[1:2]
    assert book.same_doses(Entry(ago(-2), "bolus", 6)) == book.same_doses(Entry(NOW, "carbs", 15)) == []
    assert book.import_entries([Entry(ago(32), "bolus", 6)], "pump", NOW).count == 1


BREAKFAST, LUNCH = Entry(ago(240), "bolus", 4), Entry(ago(-5), "bolus", 4)


@pytest.mark.parametrize("files", [[[BREAKFAST, LUNCH]], [[BREAKFAST], [LUNCH]], [[LUNCH], [BREAKFAST]]])
def test_a_dose_that_was_typed_at_the_wrong_time_does_not_hide_the_real_one_there(book, files):
    book.edit(book.add([Entry(NOW, "bolus", 4)]), [BREAKFAST])
    for file in files:
        book.import_entries(file, "pump", NOW)
    assert book.entries() == [BREAKFAST, LUNCH]


def test_a_dose_that_the_pump_had_reported_does_not_return_after_it_was_moved(book):
    ids = book.add([Entry(NOW, "bolus", 4)])
    book.import_entries([LUNCH], "pump", NOW)
    book.edit(ids, [BREAKFAST])
    assert book.import_entries([LUNCH], "pump", NOW).count == 0


@pytest.mark.parametrize("revive", [False, True])
def test_backups_carry_a_move_and_leave_the_real_dose_at_the_first_time(book, revive):
    ids = book.add([Entry(NOW, "bolus", 4)])
    before = backup_of(book)
    book.edit(ids, [BREAKFAST])
    book.restore(before, NOW, revive=revive)
    assert book.entries() == [BREAKFAST]
    with closing(in_memory()) as with_the_slip, closing(in_memory()) as with_lunch:
        with_the_slip.restore(before, NOW)
        with_lunch.add([LUNCH])
        for other in (with_the_slip, with_lunch):
            other.restore(backup_of(book), NOW)
        assert (with_the_slip.entries(), with_lunch.entries()) == ([BREAKFAST], [BREAKFAST, LUNCH])


@pytest.mark.parametrize("in_one_file", [True, False])
def test_a_mistyped_amount_hides_nothing_once_the_pump_has_confirmed_its_correction(book, in_one_file):
    book.edit(book.add([Entry(NOW, "bolus", 4)]), [Entry(NOW, "bolus", 5)])
    pump = [Entry(ago(1), "bolus", 5), LUNCH]
    for file in [pump] if in_one_file else [pump[:1], pump[1:]]:
        book.import_entries(file, "pump", NOW)
    assert units(book) == 9


@pytest.mark.parametrize(("pen_min", "reported", "total"), [(20, False, 0), (140, False, 18), (140, True, 0)])
def test_a_deleted_long_acting_dose_keeps_out_its_own_record_and_not_a_later_dose(book, pen_min, reported, total):
    ids, pen = book.add([Entry(NOW, "basal_dose", 18)]), [Entry(ago(-pen_min), "basal_dose", 18)]
    if reported:
        book.import_entries(pen, "pen", NOW)
    book.delete(ids)
    book.import_entries(pen, "pen", NOW)
    assert units(book) == total


def test_undoing_a_delete_brings_back_a_dose_beside_the_equal_one_that_was_always_there(book):
    ids = book.add([Entry(ago(5), "bolus", 2), Entry(NOW, "bolus", 2)])
    deleted = book.delete(ids[:1])
    book.edit(ids[1:], [Entry(ago(1), "bolus", 2)])
    book.undo(deleted)
    assert units(book) == 4


class State(IntEnum):
    """What a device knows of a dose. A later state overrides an earlier one, whichever arrives first.

    If one device corrects a dose and the other deletes it, the correction stands on both, so no insulin is hidden.
    """

    UNKNOWN = 0
    LOGGED = 1
    DELETED = 2
    CORRECTED = 3
    CORRECTION_DELETED = 4


@dataclass(frozen=True)
class RealDose:
    slot: int
    kind: str
    amount: float
    extended: float
    typed_late_min: int

    @property
    def time(self):
        return NOW.replace(hour=0, second=17) + timedelta(hours=9 * self.slot, minutes=175)  # one is at UTC midnight

    def typed(self, change=0.0):
        return Entry(
            self.time.replace(second=0) + timedelta(minutes=self.typed_late_min), self.kind, self.amount + change
        )

    def from_device(self):
        if self.kind != "bolus" or not self.extended:
            return [Entry(self.time, self.kind, self.amount)]
        later = self.time + timedelta(minutes=2)
        return [Entry(self.time, "bolus", self.amount - self.extended), Entry(later, "bolus", self.extended, 90)]

    def stored_in(self, book):
        return book.entries(self.time - timedelta(hours=1), self.time + timedelta(hours=1), [self.kind])


def real_dose(slot):
    kinds = st.sampled_from(["bolus", "bolus", "basal_dose", "carbs"])
    return st.builds(
        RealDose, st.just(slot), kinds, st.sampled_from([6, 8]), st.sampled_from([0, 3]), st.integers(-9, 9)
    )


SLOTS = range(3)
CORRECTION = -3  # so that a corrected dose can equal a part of its dual wave
WRONG_MIN = 4  # a copy of a typed dose is known by its minute, so the slip is never at that of another
slots, devices = st.sampled_from(SLOTS), st.integers(0, 1)


class DosesByEveryRoute(RuleBasedStateMachine):
    """One person with two devices types, imports, corrects, deletes and restores the same real doses."""

    @initialize(doses=st.tuples(*map(real_dose, SLOTS)))
    def start(self, doses):
        self.doses = doses
        self.books = [in_memory(), in_memory()]
        self.states = [dict.fromkeys(SLOTS, State.UNKNOWN) for _ in self.books]
        self.holders = [{slot: set() for slot in SLOTS} for _ in self.books]  # the imports that have each dose
        self.backups, self.imports, self.files = [], [], 0

    def teardown(self):
        for book in getattr(self, "books", ()):
            book.close()

    def learn(self, device, slot, state, holder):
        self.states[device][slot] = max(self.states[device][slot], state)
        self.holders[device][slot].add(holder)

    @rule(device=devices, slot=slots)
    def type_in(self, device, slot):
        """The form asks about a dose that may be a repeat, and the person answers truthfully."""
        book, entry, state = self.books[device], self.doses[slot].typed(), self.states[device][slot]
        if state <= State.LOGGED:
            assert bool(book.same_doses(entry)) == (state is State.LOGGED)
        if state is State.UNKNOWN:
            book.add([entry])
            self.learn(device, slot, State.LOGGED, "typed")

    @rule(device=devices, slot=slots, typed_at=slots)
    def type_at_the_wrong_time_and_move(self, device, slot, typed_at):
        """The wrong time is that of another real dose, which may be equal."""
        if self.states[device][slot] is State.UNKNOWN and slot != typed_at:
            book, entry = self.books[device], self.doses[slot].typed()
            wrong = replace(entry, time=self.doses[typed_at].time.replace(second=0) + timedelta(minutes=WRONG_MIN))
            if all(abs(dose.typed().time - wrong.time) > timedelta(minutes=1) for dose in self.doses):
                book.edit(book.add([wrong]), [entry])
                self.learn(device, slot, State.LOGGED, "typed")

    @rule(device=devices, slot=slots)
    def tap_by_mistake_and_undo(self, device, slot):
        book = self.books[device]
        book.retract(book.add([self.doses[slot].typed()]))

    @rule(device=devices, slot=slots)
    def delete_type_again_and_undo(self, device, slot):
        if self.states[device][slot] is State.LOGGED:
            book, dose = self.books[device], self.doses[slot]
            deleted = book.delete(entry.id for entry in dose.stored_in(book))
            book.add([dose.typed()])
            book.undo(deleted)
            self.learn(device, slot, State.LOGGED, "typed")

    @rule(device=devices, chosen=st.sets(slots, min_size=1), local_times=st.booleans())
    def import_file(self, device, chosen, local_times):
        self.files += 1
        entries = [entry for slot in sorted(chosen) for entry in self.doses[slot].from_device()]
        entries.append(Entry(ago(days=-2 - self.files), "cgm", 100))
        expected = self.books[device].preview_import(entries, local_times=local_times).new
        done = self.books[device].import_entries(entries, "pump", NOW, local_times=local_times)
        assert done.count == expected
        self.imports.append((device, done.id))
        for slot in chosen:
            self.learn(device, slot, State.LOGGED, done.id)

    @precondition(lambda self: self.imports)
    @rule(data=st.data())
    def undo_import(self, data):
        device, batch = self.imports.pop(data.draw(st.integers(0, len(self.imports) - 1)))
        self.books[device].undo_import(batch)
        for slot, holders in self.holders[device].items():
            holders.discard(batch)
            if not holders and self.states[device][slot] is State.LOGGED:
                self.states[device][slot] = State.UNKNOWN

    @rule(device=devices, slot=slots)
    def correct(self, device, slot):
        if self.states[device][slot] is State.LOGGED:
            book, dose = self.books[device], self.doses[slot]
            book.edit([entry.id for entry in dose.stored_in(book)], [dose.typed(CORRECTION)])
            self.learn(device, slot, State.CORRECTED, "typed")

    @rule(device=devices, slot=slots, undone=st.booleans())
    def delete(self, device, slot, undone):
        book = self.books[device]
        if stored := self.doses[slot].stored_in(book):
            deleted = book.delete(entry.id for entry in stored)
            if undone:
                book.undo(deleted)
            else:
                was_corrected = self.states[device][slot] is State.CORRECTED
                self.learn(device, slot, State.CORRECTION_DELETED if was_corrected else State.DELETED, "typed")

    @rule(device=devices)
    def back_up(self, device):
        self.backups.append((backup_of(self.books[device]), dict(self.states[device])))

    @precondition(lambda self: self.backups)
    @rule(data=st.data(), device=devices, undone=st.booleans())
    def restore(self, data, device, undone):
        opened, states = self.backups[data.draw(st.integers(0, len(self.backups) - 1))]
        book = self.books[device]
        expected = book.preview_restore(opened).new
        done = book.restore(opened, NOW)
        assert done.count == expected
        if undone:
            book.undo_import(done.id)
        elif done.id:
            for slot in (slot for slot in SLOTS if states[slot]):
                self.learn(device, slot, states[slot], done.id)

    @invariant()
    def each_dose_counts_once(self):
        for book, states in zip(self.books, self.states, strict=True):
            for dose in self.doses:
                amounts = {State.LOGGED: dose.amount, State.CORRECTED: dose.amount + CORRECTION}
                assert sum(entry.value for entry in dose.stored_in(book)) == amounts.get(states[dose.slot], 0)


TestDosesByEveryRoute = DosesByEveryRoute.TestCase
TestDosesByEveryRoute.settings = settings(max_examples=settings().max_examples // 2, stateful_step_count=30)
