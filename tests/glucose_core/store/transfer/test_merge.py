"""A restore takes only what its plan names, and all of it can be undone."""

import json
import zlib
from dataclasses import replace

import pytest

from glucose_core import Entry
from glucose_core.insulins import InsulinChoice
from glucose_core.logbook import Logbook
from glucose_core.schedule import BasalSchedule
from glucose_core.settings import Settings
from glucose_core.store.backup import SIGNATURE, open_backup
from glucose_core.store.security.sealing import decrypt_with_secret
from glucose_core.store.vault import new_vault
from glucose_core.units import Unit
from tests.glucose_core.store.people import NOW, ago, readings

SECRET = "backup password"
DAILY = BasalSchedule(((0, 0.8), (360, 1.1)))


@pytest.fixture
def account():
    books = []

    def make(name="Ann", **settings):
        books.append(Logbook(new_vault(None, name, Settings(**settings))))
        return books[-1]

    yield make
    for book in books:
        book.close()


def backup_of(book):
    return open_backup(book.backup(SECRET), SECRET)


def everything(book):
    return book.entries(), book.settings, book.insulins(), book.basal_schedule(), book.imports()


def on_a_pump_until_60_days_ago(book):
    book.set_basal_schedule(DAILY, ago(days=62))
    book.follow_schedule(ago(days=60))
    opened = backup_of(book)
    book.set_basal_schedule(None, ago(days=60))
    return opened


@pytest.mark.parametrize("therapy", ["pens", "pump"])
@pytest.mark.parametrize("options", [{}, {"take_settings": True}])
def test_an_old_backup_restarts_no_schedule_and_leaves_the_therapy_the_dose_and_the_lock(account, therapy, options):
    book = account(usual_basal_dose_u=30)
    opened = on_a_pump_until_60_days_ago(book)
    book.save_settings(Settings(therapy=therapy, usual_basal_dose_u=18, lock_after_min=5))
    before = everything(book)
    assert book.restore(opened, NOW, **options).id == 0
    assert book.follow_schedule(ago(days=-1)) == 0
    assert everything(book) == before


def test_a_schedule_that_is_asked_for_starts_now_and_its_rates_go_with_the_undo(account):
    book = account()
    opened = on_a_pump_until_60_days_ago(book)
    before = everything(book)
    assert book.plan_restore(opened).schedule == DAILY
    done = book.restore(opened, NOW, start_schedule=True)
    book.follow_schedule(ago(days=-1))
    assert [entry.time for entry in book.entries(ago(days=59))] == [NOW, ago(-12 * 60), ago(-18 * 60)]
    book.undo_import(done.id)
    assert book.follow_schedule(ago(days=-3)) == 0
    assert everything(book) == before


def test_a_scheduled_rate_that_a_late_suspend_has_withdrawn_does_not_come_back(account):
    book = account()
    book.set_basal_schedule(DAILY, ago(days=1))
    book.follow_schedule(NOW)
    opened = backup_of(book)
    book.add([Entry(ago(400), "basal_rate", 0, minutes=120)])
    assert book.restore(opened, NOW).count == 0


def test_the_plan_names_every_change_and_the_undo_takes_each_back(account):
    old, book = account(unit=Unit.MMOL, warn_low_mgdl=80, therapy="pens"), account()
    for device in (old, book):
        device.add([Entry(ago(60), "bolus", 6)])
    old.edit([old.latest("bolus").id], [Entry(ago(60), "bolus", 5)])
    old.delete(old.add(readings(1)))
    old.choose_insulins(choice := InsulinChoice(ago(days=2), "ultra_rapid"))
    old.save_preference("feed", {"on": True})
    before, opened = everything(book), backup_of(old)

    plan = book.plan_restore(opened)
    assert plan.settings == {"unit": (Unit.MGDL, Unit.MMOL), "warn_low_mgdl": (Settings().warn_low_mgdl, 80)}
    assert (plan.entries.new, plan.insulins, plan.deletions, plan.superseded) == (1, [choice], 2, before[0])
    done = book.restore(opened, NOW)
    assert everything(book)[:3] == (old.entries(), Settings(unit=Unit.MMOL, warn_low_mgdl=80), [choice])
    assert (book.preview_import(readings(1)).deleted, book.preference("feed")) == (1, None)

    book.undo_import(done.id)
    assert everything(book) == before
    assert book.preview_import(readings(1)).new == 1


def test_what_is_not_chosen_is_not_taken(account):
    old, book = account(unit=Unit.MMOL), account()
    for device in (old, book):
        device.add([Entry(ago(60), "bolus", 6)])
    old.edit([old.latest("bolus").id], [Entry(ago(60), "bolus", 5)])
    old.choose_insulins(InsulinChoice(ago(days=2), "ultra_rapid"))
    before = everything(book)
    book.restore(backup_of(old), NOW, take_settings=False, take_deletions=False)
    assert everything(book) == before


def test_the_undo_leaves_a_setting_that_was_changed_since(account):
    book = account()
    done = book.restore(backup_of(account(unit=Unit.MMOL, theme="dark")), NOW)
    book.save_settings(replace(book.settings, theme="light"))
    book.undo_import(done.id)
    assert book.settings == Settings(theme="light")


def test_a_restore_never_turns_the_lock_off(account):
    book = account(lock_after_min=5)
    book.restore(backup_of(account(theme="dark")), NOW)
    assert book.settings == Settings(theme="dark", lock_after_min=5)


@pytest.mark.parametrize(("name", "higher_by", "foreign"), [("Bob", 0, True), ("Ann", 70, True), ("ann", 9, False)])
def test_another_persons_backup_is_recognised_and_does_not_take_over_the_unit(account, name, higher_by, foreign):
    book, other = account(), account(name, unit=Unit.MMOL)
    book.add(readings(30))
    other.add(replace(entry, value=entry.value + higher_by) for entry in readings(30, ago(1)))
    opened = backup_of(other)
    assert book.plan_restore(opened).foreign == foreign
    book.restore(opened, NOW)
    assert book.settings.unit == (Unit.MGDL if foreign else Unit.MMOL)


def test_a_backup_can_be_read_without_knowing_of_provenance(book):
    """Its records keep the ten fields of the first format."""
    book.edit(book.add([Entry(NOW, "bolus", 6)]), [Entry(NOW, "bolus", 5)])
    packed = decrypt_with_secret(book.backup(SECRET)[len(SIGNATURE) :], SECRET)
    head, day = map(json.loads, zlib.decompress(packed).splitlines())
    assert (head["format"], [len(row) for row in day]) == (1, [10])
    assert [form.value for form in backup_of(book).records[0].former] == [6]
