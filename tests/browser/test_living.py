import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from glucose_core import Entry
from tests.browser.harness import NAME, PASSWORD
from tests.browser.rigged_app import move_clock

pytestmark = pytest.mark.browser

LOW = "Low likely within 30 minutes"


def falling():
    now = datetime.now().astimezone()
    return [Entry(now - timedelta(minutes=5 * n), "cgm", 76 + 9 * n) for n in range(10)]


def test_a_warning_returns_after_a_snooze_and_at_night_goes_on_until_answered(rigged):
    phone = rigged
    phone.sign_in_with(falling())
    phone.see(re.compile(LOW + r"\. You may be below 70 mg/dL at about \d\d:\d\d"))
    phone.page.wait_for_function("played.length === 1")
    assert phone.sounds() == ["chime.wav"]
    phone.tap("Snooze")
    phone.see("Snoozed for 15 min")
    phone.add(Glucose="73")
    phone.see("Reading: 73")
    phone.see(LOW)
    expect(phone.button("Got it")).to_have_count(0)
    assert phone.sounds() == ["chime.wav"]

    phone.menu("Warnings")
    phone.see("When Glucast is not on screen")
    phone.type("Below", "72")
    phone.tap("Save levels")
    phone.tap("More")
    phone.tap(re.compile("^Night mode"))
    phone.type("Night from", "7:00")  # the same as its end: all day
    phone.tap("Save hours")
    phone.see("Night mode is from 07:00 to 07:00")
    phone.back(2)

    move_clock(phone.server, 16)
    phone.see("Got it")
    phone.add(Glucose="65")
    phone.see(re.compile(r"Low now\. Your reading at \d\d:\d\d was below 72 mg/dL"))
    move_clock(phone.server, 41)
    phone.see("Add a new reading")
    phone.see("25 min ago")
    phone.see_no("Low now")
    phone.see_no("In 30 min")
    phone.page.wait_for_function("played.filter(source => source.includes('night')).length >= 2")
    phone.see("Check your glucose. Your last reading was low: 65 mg/dL")
    phone.tap("Snooze")
    phone.see("Snoozed for 15 min")
    heard = phone.sounds()
    phone.page.wait_for_timeout(3500)  # longer than one repeat
    assert phone.sounds() == heard

    move_clock(phone.server, -120)
    phone.see("Check this device's clock")
    assert "ERROR" not in phone.server.log()


def test_at_a_low_with_much_to_say_a_small_phone_still_shows_the_numbers_and_the_chart(phone):
    now = datetime.now().astimezone()
    readings = [Entry(now - timedelta(minutes=5 * n), "cgm", 56 + 2 * n) for n in range(24)]
    phone.page.set_viewport_size({"width": 360, "height": 640})
    phone.sign_in_with([*readings, Entry(now - timedelta(minutes=10), "bolus", 2)], horizon_min=120)
    phone.tap("Snooze")
    expect(phone.button("Snooze")).to_have_count(0)
    for words in ("Low now", "Forecast, if you do nothing", "Did you eat with the 2 U", "what usually follows"):
        phone.see(words)
    phone.see_no("Snoozed for")  # it takes a line for a few seconds
    chart, add = phone.page.get_by_role("img", name="Chart").bounding_box(), phone.button("Add entry").bounding_box()
    assert chart["height"] >= 124
    assert chart["y"] + chart["height"] < add["y"]


def test_with_large_text_a_low_takes_one_line_of_the_form_and_one_tap_treats_it(phone):
    now = datetime.now().astimezone()
    last_week = now - timedelta(days=7)
    phone.page.set_viewport_size({"width": 360, "height": 640})
    phone.scale_text(1.6)
    book = phone.sign_in_with([Entry(last_week, "cgm", 61), Entry(last_week, "carbs", 12), Entry(now, "cgm", 58)])
    phone.tap("Add entry")
    phone.see("Your sensor's arrow")
    assert phone.button("Snooze").bounding_box()["height"] < 0.12 * 640
    assert phone.field("Glucose").bounding_box()["y"] < 0.25 * 640
    phone.back()
    phone.tap("I ate 12 g")
    phone.see(re.compile(r"You had 12 g at \d\d:\d\d\. Check again at"))
    phone.see_no("Untreated")
    assert [entry.value for entry in book.entries(kinds=["carbs"])] == [12, 12]


@pytest.mark.parametrize(("mgdl", "answer"), [(58, "Snooze"), (76, "Snooze"), (76, "Got it")])
def test_a_second_tap_where_a_warning_was_answered_does_not_enter_food(phone, mgdl, answer):
    now = datetime.now().astimezone()
    last_week = now - timedelta(days=7)
    falling = [Entry(now - timedelta(minutes=5 * n), "cgm", mgdl + 7 * n) for n in range(12)]
    phone.page.set_viewport_size({"width": 360, "height": 640})
    phone.sign_in_with([Entry(last_week, "cgm", 61), Entry(last_week, "carbs", 12), *falling])
    answered_at = phone.button(answer).bounding_box()
    phone.tap(answer)
    expect(phone.button(answer)).to_have_count(0)
    food = phone.button("I ate 12 g").bounding_box()
    assert food["x"] + food["width"] <= answered_at["x"]


def test_schedule_temporary_rate_suspend_past_readings_and_one_tap_dose_are_logged(phone):
    book = phone.sign_in_with([])
    phone.menu("Insulin")
    phone.tap("Fiasp, Lyumjev")
    phone.tap("Set up schedule")
    phone.type("Rate 1", "0,85")
    phone.tap("Save schedule")
    phone.see("From 00:00: 0.85 U/h")
    phone.back(2)
    phone.see("Basal: 0.85 U/h")
    assert book.insulins()[-1].rapid == "ultra_rapid"

    phone.add(**{"Basal": "0.4", "For (min)": "60"})
    phone.see(re.compile(r"Basal: 0.4 U/h until"))
    phone.tap("I resumed")
    phone.see("Basal: 0.85 U/h")
    phone.add("Suspended")
    phone.see("Basal: Suspended since")

    phone.tap("Add entry")
    phone.tap("Enter several readings")
    phone.tap("15 min")
    phone.type("Newest", "140")
    phone.type("30 min before", "120")
    phone.tap("Save readings")
    phone.see("Reading: 140 mg/dL")
    older, newer = book.entries(kinds=["cgm"])
    assert (older.value, newer.value, newer.time - older.time) == (120, 140, timedelta(minutes=30))

    phone.tap("Add entry")
    phone.tap("Finger stick")
    phone.type("Glucose", "99")
    phone.tap("Earlier")
    phone.type("Time", "930")
    phone.tap("Yesterday")
    phone.tap("Save")
    phone.see("Saved")
    phone.see("Add entry")
    stick = book.latest("fingerstick")
    assert (stick.value, f"{stick.time:%R}", (newer.time.date() - stick.time.date()).days) == (99, "09:30", 1)

    phone.menu("Settings")
    phone.tap("mmol/L")
    phone.tap("12 hours")
    phone.see("Target range (mmol/L)")
    phone.type("To", "7")
    phone.tap("Save range")
    phone.back()
    phone.tap("Insulin")
    phone.tap("Pens")
    phone.tap("Switch")
    phone.type("Usual dose", "18")
    phone.tap("Save dose")
    phone.back(2)
    phone.see("Reading: 7.8 mmol/L, high")
    phone.see(re.compile(r"In 30 min, at \d+:\d\d [ap]m"))
    phone.tap("I took 18 U")
    phone.see("Long-acting: 18 U, just now")
    phone.tap("I took 18 U")
    phone.see("is already logged at")
    phone.tap("Go back")
    assert [entry.value for entry in book.entries(kinds=["basal_dose"])] == [18]
    assert book.basal_schedule() is None


def test_staying_signed_in_survives_a_restart_and_the_idle_lock_keeps_what_was_typed(rigged):
    phone = rigged
    phone.sign_in_with([])
    phone.menu("Account and password")
    phone.tap("5 min")
    phone.tap(re.compile("^Stay signed in"))
    expect(phone.button(re.compile("^Stay signed in"))).to_be_checked()
    phone.restart()

    phone.tap("Add entry")
    phone.type("Glucose", "123")
    phone.page.set_viewport_size({"width": 844, "height": 390})  # turning the phone keeps it too
    move_clock(phone.server, 6)
    phone.see("Locked")
    expect(phone.field("Glucose")).to_have_count(0)
    phone.type("Password", PASSWORD)
    phone.tap("Unlock")
    assert phone.value("Glucose") == "123"
    phone.back()

    phone.sign_out()
    phone.restart()
    phone.tap(NAME)
    phone.see("Forgot your password?")
