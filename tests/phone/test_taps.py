"""Taps that are made while the app is behind do what the person saw."""

import asyncio
import re
import threading

import pytest

from app.device.services.events import _moves
from app.shared.widgets.taps import Tap
from tests.conftest import NAME, PASSWORD
from tests.phone.shell import until

pytestmark = pytest.mark.anyio


def stored(handset):
    book = handset.accounts.login(NAME, PASSWORD)
    entries = book.page(None, 100)
    book.close()
    return entries


async def history(handset):
    shell = await handset.signed_in([101, 102, 103])
    shell.show_tab("History")
    await shell.see("12:00, 103 mg/dL")
    return shell


async def test_a_row_tapped_before_select_entries_has_been_drawn_is_selected(handset):
    shell = await history(handset)
    shell.fall_behind()
    await shell.tap("Select entries")
    await shell.tap(re.compile("102 mg/dL"))
    shell.catch_up()
    await shell.see("Delete 1")
    assert "Edit entry" not in shell.words()


async def test_delete_takes_a_row_that_was_ticked_just_before_although_its_label_has_changed(handset):
    shell = await history(handset)
    await shell.tap("Select entries")
    await shell.tap(re.compile("101 mg/dL"))
    await shell.see("Delete 1")
    shell.fall_behind()
    await shell.tap(re.compile("102 mg/dL"))
    await shell.tap("Delete 1")
    shell.catch_up()
    await shell.see("2 entries deleted")
    assert [entry.value for entry in stored(handset)] == [103]


async def test_every_handler_is_the_one_drawn_after_the_tap_before(handset):
    """The eye's handler holds the state from when it was drawn."""
    handset.create_account()
    shell = await handset.open()
    await shell.tap(NAME)
    await shell.see("Forgot your password")
    shell.fall_behind()
    for _ in range(2):
        await shell.tap("Show what is typed")
    await shell.type("Password", "wrong")
    await shell.tap("Sign in")
    shell.catch_up()
    await until(lambda: shell.field("Password").get("error"))
    assert shell.field("Password")["password"]


async def test_a_button_that_is_replaced_under_a_tap_still_gets_it(handset):
    """Turning the phone moves Save to the side, as another control."""
    shell = await handset.signed_in()
    await shell.tap("Add entry")
    await shell.type("Glucose", "123")
    upright = shell.button("Save")["_i"]
    shell.fall_behind()
    shell.turn()
    await shell.tap("Save")
    shell.catch_up()
    await shell.see("Reading: 123 mg/dL")
    assert upright not in [control["_i"] for control in shell.controls()]


async def test_snooze_stays_the_same_control_when_the_food_button_arrives_before_it(handset, monkeypatch):
    """A screen reader's focus is on the control, and so is a tap that is made before the next frame."""
    found = threading.Event()
    monkeypatch.setattr("app.features.warnings.widgets.last_treatment_g", lambda *_: found.wait(30) and 12)
    shell = await handset.signed_in([62, 60, 58])
    await shell.see("Snooze")
    snooze = shell.button("Snooze")["_i"]
    found.set()
    await shell.see("I ate 12 g")
    assert shell.button("Snooze")["_i"] == snooze


async def test_a_tap_that_locks_the_app_does_not_also_save(handset, monkeypatch):
    monkeypatch.setattr("app.shell.app_state.TICK_S", 3600)  # the phone has slept
    shell = await handset.signed_in(lock_after_min=5)
    await shell.tap("Add entry")
    await shell.type("Bolus", "4")
    await asyncio.sleep(0.05)
    handset.pass_time(240)
    await shell.tap("Save")
    await shell.see("Locked")
    await shell.type("Password", PASSWORD)
    await shell.tap("Unlock")
    await shell.see("New entry")
    assert stored(handset) == []


def test_a_tap_follows_its_button_and_never_reaches_one_that_took_its_place():
    snooze, eat = Tap("Snooze", lambda: "snoozed"), Tap("I ate 15 g", lambda: "ate")
    assert _moves({1: snooze}, {1: eat, 2: snooze}) == {1: 2}
    assert _moves({1: eat, 2: snooze}, {1: snooze}) == {1: None, 2: 1}
    assert _moves({1: snooze}, {1: snooze, 2: eat}) == {}


def test_a_tap_is_not_passed_to_another_pages_button_of_the_same_name():
    assert _moves({1: Tap("Save", lambda: "entry")}, {2: Tap("Save", lambda: "settings")}) == {1: None}
