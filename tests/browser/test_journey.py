import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from glucose_core import Accounts, Entry
from tests.browser.harness import PASSWORD

pytestmark = pytest.mark.browser

ROW = r"^\d\d:\d\d, "


def forecasts(phone):
    """The four forecast values on screen, by horizon."""
    phone.see("In 2 h, at")
    return {horizon: float(value) for horizon, value in re.findall(r"In ([\w ]+), at \S+ ([\d.]+)", phone.tree())}


def test_two_people_enter_correct_and_find_only_their_own_data_after_a_restart(phone):
    phone.see("not a medical device")
    phone.create_account("Ayşe")
    phone.see("Add your first reading")
    phone.add("Arrow: steady", Glucose="187", Basal="0.8")
    phone.see("Reading: 187 mg/dL, high, steady")
    before = forecasts(phone)
    assert list(before) == ["30 min", "5 min", "1 h", "2 h"]

    phone.add("No food", Bolus="3")
    phone.see("Insulin on board: 3.0 U")
    assert forecasts(phone)["2 h"] < before["2 h"] - 15
    phone.tap("History")
    phone.see(re.compile(r"187 mg/dL, steady, Basal 0.8 U/h, High, 30 min forecast: \d+ \(\d+–\d+\), Due at"))
    phone.tap(re.compile(ROW + "Bolus 3 U, No food"))
    phone.tap("Delete")
    phone.see("Entry deleted")
    phone.see_no("Bolus 3 U")
    phone.tap("Now")
    phone.see("Insulin on board: 0.0 U")
    assert forecasts(phone) == pytest.approx(before, abs=2)  # the clock has moved on meanwhile

    for tab, words in [("Plot", "Glucose chart: 187 mg/dL"), ("Report", "Report"), ("Help", "Step by step")]:
        phone.tap(tab)
        phone.see(words)
    phone.sign_out()
    phone.see_no("187")

    phone.create_account("Борис", "mmol/L", "Pens")
    phone.see("Add your first reading")
    phone.add(**{"Glucose": "7,5", "Long-acting": "18"})
    phone.see("Reading: 7.5 mmol/L")
    phone.see("Insulin on board: 0.0 U")

    phone.restart()
    phone.sign_in("Борис")
    phone.tap("History")
    phone.see("7.5 mmol/L, Long-acting 18 U")
    expect(phone.button(re.compile(ROW))).to_have_count(1)
    phone.sign_out()
    phone.sign_in("Ayşe")
    phone.tap("History")
    phone.see("187 mg/dL")
    expect(phone.button(re.compile(ROW))).to_have_count(1)


def test_bad_input_is_explained_and_kept_and_a_double_tap_saves_once(phone, accounts_dir):
    phone.create_account("Ayşe")
    phone.tap("Add entry")
    phone.tap("Save")
    phone.see("Enter a reading, a dose or carbs.")
    phone.type("Glucose", "5.6")
    phone.type("Bolus", "40")
    phone.type("Carbs", "-3")
    phone.tap("Save")
    phone.see("5.6 looks like mmol/L")
    phone.see("It cannot be negative.")
    phone.type("Glucose", "101")
    phone.type("Carbs", "")
    phone.tap("Save")
    phone.see("Bolus 40 U is unusually large.")
    phone.tap("Go back")
    assert phone.value("Bolus") == "40"
    phone.type("Bolus", "9")
    phone.button("Save").evaluate("button => { button.click(); button.click() }")
    phone.see("Did you eat with the 9 U at")
    phone.see("assumes a meal")
    phone.tap("I had no food")
    phone.see_no("assumes a meal")

    saved = Accounts(accounts_dir).login("Ayşe", PASSWORD).entries()
    assert sorted((entry.kind, entry.value) for entry in saved) == [("bolus", 9), ("carbs", 0), ("cgm", 101)]


def test_history_is_reviewed_edited_deleted_undone_and_paged_and_the_plot_is_read(phone):
    now = datetime.now().astimezone()
    readings = [Entry(now - timedelta(minutes=5 * n), "cgm", 330 if n == 4 else 110 + n / 8) for n in range(60)]
    book = phone.sign_in_with([*readings, Entry(now - timedelta(days=3), "bolus", 2.5, note="<b>toast</b>")])
    phone.tap("History")
    phone.tap("Review")
    phone.see("do not fit those around them")
    phone.tap(re.compile("330 mg/dL, High, Unlikely reading"))
    phone.type("Glucose", "109")
    phone.tap("Save")
    phone.see("Nothing to review")

    phone.tap("All")
    phone.see("109 mg/dL")
    phone.tap("Select entries")
    phone.tap(re.compile(ROW + "109 mg/dL"))
    phone.tap(re.compile(ROW + "110 mg/dL"))
    phone.tap("Delete 2")
    phone.see("2 entries deleted")
    assert len(book.entries()) == 59
    phone.tap("Undo")
    phone.see("109 mg/dL")
    phone.scroll_to("Bolus 2.5 U, <b>toast</b>")

    phone.tap("Jump to a date")
    phone.pick_date(now.date() - timedelta(days=2))
    phone.see("Back to the newest")
    expect(phone.button(re.compile(ROW))).to_have_count(1)

    phone.tap("Plot")
    phone.see("60 readings")
    chart = phone.page.get_by_role("img", name="Glucose chart").bounding_box()
    for share, words in [(0.2, "No reading here"), (0.7, re.compile(r"11\d(\.\d+)? mg/dL\. ")), (0.95, "likely")]:
        phone.page.mouse.click(chart["x"] + share * chart["width"], chart["y"] + 80)
        phone.see(words)
    phone.tap("Earlier")
    phone.see("No readings in this period")


def test_a_password_is_recovered_and_changed_and_the_account_deleted(phone, accounts_dir):
    code = phone.create_account("Ayşe")
    phone.sign_out()
    phone.tap("Ayşe")
    phone.type("Password", "not my password")
    phone.tap("Sign in")
    phone.see(re.compile("wrong|not right", re.I))
    phone.tap("Forgot your password?")
    phone.type("Recovery code", code)
    phone.type("New password", "second password")
    phone.tap("Set new password")
    phone.see("Recovery code: ")
    phone.see_no(code)
    phone.tap("I have written it down")

    phone.menu("Account and password")
    phone.tap("Change password")
    phone.type("Current password", "second password")
    phone.type("New password", "third password")
    phone.tap("Change password")
    phone.see("Password changed")
    phone.tap("Delete account")
    phone.type("Password", "third password")
    phone.tap("Delete account")
    phone.tap("Delete for ever")
    phone.see("Account deleted")
    phone.see_no("Ayşe")
    assert Accounts(accounts_dir).names() == []
