"""A browser's notifications, and bedside mode."""

import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from glucose_core import Entry
from tests.browser.harness import NAME

pytestmark = pytest.mark.browser

# Chromium without a display shows no notification and hides no tab, so the page is given both.
STAND_IN = """() => {
    window.notes = [];
    window.hidden = false;
    Object.defineProperty(document, "hidden", { get: () => window.hidden });
    window.Notification = class {
        static permission = "default";
        static async requestPermission() { return (this.permission = "granted"); }
        constructor(title, options) { notes.push(Object.assign(this, options, { title })); }
        close() { this.closed = true; }
    };
    document.dispatchEvent(new Event("visibilitychange"));
}"""
# The page reports its permission, as text, at some moment in its first second. This has it do so ahead of each input.
REPORT_ON_INPUT = """
window.reports = 0;
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) { window.reports += typeof data === "string"; send.call(this, data); };
addEventListener("input", () => document.dispatchEvent(new Event("visibilitychange")), true);
"""


def test_a_password_can_be_typed_while_the_page_reports_its_notification_permission(phone):
    phone.page.add_init_script(REPORT_ON_INPUT)
    phone.open()
    phone.page.wait_for_function("reports > 0")
    before = phone.page.evaluate("reports")
    phone.sign_in_with([])
    assert phone.page.evaluate("reports") > before


def test_a_second_tap_where_snooze_was_does_not_leave_bedside_mode_on_a_phone_on_its_side(phone):
    phone.page.set_viewport_size({"width": 844, "height": 390})
    phone.sign_in_with([Entry(datetime.now().astimezone(), "cgm", 58)])
    phone.tap("Bedside mode")
    phone.see("Leave bedside mode")
    phone.see_no("Add entry")
    snooze, leave = phone.button("Snooze"), phone.button("Leave bedside mode")
    answered_at = snooze.bounding_box()
    phone.tap("Snooze")
    expect(snooze).to_have_count(0)
    assert answered_at["x"] + answered_at["width"] <= leave.bounding_box()["x"]


def test_a_hidden_tab_notifies_of_a_low_without_name_or_value_and_bedside_mode_sounds_the_night_alarm(phone):
    page, now = phone.page, datetime.now().astimezone()
    page.evaluate(STAND_IN)
    book = phone.sign_in_with([Entry(now - timedelta(minutes=19), "cgm", 100)])
    phone.menu("Notifications")
    phone.see("there is no notification unless you allow them")
    phone.tap("Allow notifications")
    phone.see("Send a test warning in a minute")
    phone.back(2)

    page.evaluate("window.hidden = true")
    book.add([Entry(now - timedelta(minutes=1), "cgm", 66)])
    page.wait_for_function("notes.length === 1 && played.length === 1")
    (note,) = page.evaluate("notes")
    assert note["title"] == "Low warning"
    assert not re.search(rf"\d|{NAME}", note["body"])
    page.evaluate("window.hidden = false")
    phone.tap("Snooze")
    page.wait_for_function("notes[0].closed")

    phone.tap("Bedside mode")
    phone.see("Leave bedside mode")
    book.add([Entry(now, "cgm", 52)])
    phone.see(re.compile("^Reading: 52, Low"))
    page.wait_for_function("played.filter(source => source.includes('night')).length >= 2")
    assert len(page.evaluate("notes")) == 1, "a tab in view shows the warning itself"
    phone.see_no("could not play")
    phone.tap("Snooze")
    phone.tap("Leave bedside mode")
    phone.see("Add entry")
    book.close()
