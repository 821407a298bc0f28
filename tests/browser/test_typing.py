"""Typing with a real pointer and no second try, unlike `Phone.type`."""

import pytest
from playwright.sync_api import expect

from glucose_core import Accounts
from tests.browser.harness import NAME, PASSWORD, Phone

pytestmark = pytest.mark.browser

# Notes each field on screen that is moved to a new parent, which takes its focus away.
WATCH_MOVES = """() => {
    window.moved = [];
    const append = Element.prototype.append;
    Element.prototype.append = function (...nodes) {
        for (const node of nodes.filter(node => node.isConnected && node.querySelectorAll))
            node.querySelectorAll('input').forEach(input => window.moved.push(input.ariaLabel));
        return append.apply(this, nodes);
    };
}"""


def test_a_field_tapped_as_its_page_slides_in_keeps_the_focus_also_when_the_phone_is_turned(browser, server):
    Accounts(server.data_dir).create(NAME, PASSWORD)
    phone = Phone(browser, server, motion=True)
    page = phone.page
    phone.see(NAME)
    page.evaluate(WATCH_MOVES)

    def type_into(label, text):
        phone.field(label).click()
        expect(phone.field(label)).to_be_focused()
        page.wait_for_timeout(500)  # the transition is over by now
        page.keyboard.type(text)
        assert not [name for name in page.evaluate("moved") if name.startswith(label)]

    phone.button(NAME).click()
    type_into("Password", PASSWORD)
    phone.button("Sign in").click()
    phone.button("Add entry").click()
    type_into("Glucose", "12")
    upright = phone.button("Save").element_handle()
    page.set_viewport_size({"width": 844, "height": 390})
    page.wait_for_function("save => !save.isConnected", arg=upright)
    expect(phone.field("Glucose")).to_be_focused()
    page.keyboard.type("3")
    phone.button("Save").click()
    phone.see("Reading: 123 mg/dL")
    phone.close()
