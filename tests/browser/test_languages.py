"""A journey in German on a small phone with large text."""

import re
from datetime import datetime, timedelta

import pytest

from app.shell.destinations import DATA, PREFERENCES, TABS
from build_scripts.translations import catalogue
from glucose_core import Accounts, Entry
from glucose_core.i18n import _, speaking
from glucose_core.simulation import simulate
from tests.browser.harness import NAME, PASSWORD, Phone
from tests.browser.test_accessibility import FAULTS, SMALL, TOUCH

pytestmark = pytest.mark.browser

SAID = """[...document.querySelectorAll('flt-semantics-host *')].map(
    node => (node.ariaLabel || node.textContent || '').trim()
)"""


def de(message, **values):
    with speaking("de"):
        return _(message, **values)


def test_a_german_phone_gets_german_throughout_with_nothing_clipped_and_english_within_reach(browser, server):
    messages = [message for message in catalogue("de") if message.id and not message.pluralizable]
    english = {message.id for message in messages} - {message.string for message in messages}
    context = browser.new_context(
        viewport={"width": SMALL[0], "height": SMALL[1]},
        locale="de-DE",
        reduced_motion="reduce",
        service_workers="block",
    )
    phone, faults = Phone(browser, server, context=context, text_scale=1.6), {}

    def check(screen):
        for _try in range(15):  # a page may still be sliding in
            phone.frames()
            found = phone.page.evaluate(FAULTS, [SMALL[0], TOUCH]) + sorted(english & set(phone.page.evaluate(SAID)))
            if not found:
                return
            phone.page.wait_for_timeout(200)
        faults[screen] = found

    phone.see(de("This translation was made by a language model. No native speaker has checked it."))
    check("sign in")
    phone.tap("Read this in English")
    phone.see("Glucast is not a medical device")
    phone.tap(de("Create an account"))
    phone.type(de("Name"), NAME)
    phone.type(de("Password"), PASSWORD)
    phone.type(de("The same again"), PASSWORD)
    phone.tap("mmol/L")
    check("new account")
    phone.tap(de("Create account"))
    phone.tap(de("I have written it down"))
    phone.see(de("Add your first reading"))
    book = Accounts(server.data_dir).login(NAME, PASSWORD)
    now = datetime.now().astimezone()
    book.add([*simulate(now - timedelta(hours=2), 3), Entry(now - timedelta(minutes=9), "cgm", 75)])

    phone.tap(de("Add entry"))
    phone.type(de("Glucose ({unit})", unit="mmol/L"), "3,4")
    check("entry")
    phone.tap(de("Save"))
    phone.see(de("Low now"))
    phone.see("3,4 mmol/L")
    check("low")
    phone.tap(de("Snooze"))
    for tab, words in zip(TABS[1:], ("3,4 mmol/L", "mmol/L", de("Time in ranges"), de("Step by step")), strict=True):
        phone.tap(de(tab.title))
        phone.see(words)
        check(tab.title)
    phone.tap(re.compile(NAME))
    phone.see(de("Sign out"))
    check("account")
    for page in (*PREFERENCES, *DATA):
        phone.tap(de(page.title))
        phone.page.get_by_role("heading", name=de(page.title)).first.wait_for(state="attached")
        check(page.title)
        leaving = phone.button("Zurück").first.element_handle()  # Flutter's own word, so its widgets follow too
        leaving.dispatch_event("click")
        phone.page.wait_for_function("button => !button.isConnected", arg=leaving)
        phone.see(de("Sign out"))

    phone.tap(de("Settings"))
    phone.tap("English")
    phone.see("Glucose unit")
    phone.restart()
    phone.see("Create an account")
    phone.close()
    assert faults == {}
    assert "ERROR" not in server.log()
