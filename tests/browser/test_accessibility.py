import re

import pytest

from app.shell.destinations import DATA, PREFERENCES
from tests.browser.harness import Phone

pytestmark = pytest.mark.browser

SMALL = (360, 640)
TOUCH = 46  # 48 dp, but seven arrows share the width of a small phone
# Flutter trims a control's box to the visible part of its list, so only boxes clear of the edges count as small.
FAULTS = """([width, touch]) => [...document.querySelectorAll(
    'flt-semantics-host :is([role=button], [role=checkbox], [role=switch], [role=tab], [role=img], input)'
)].flatMap(node => {
    const name = (node.ariaLabel || node.textContent).trim(), box = node.getBoundingClientRect();
    const list = node.parentElement.closest('[role=group]')?.getBoundingClientRect();
    const whole = !list || (box.top > list.top + 1 && box.bottom < list.bottom - 1);
    if (!name) return [`unnamed ${node.role || node.tagName}`];
    if (box.left < -3 || box.right > width + 3) return [`clipped: ${name}`];
    return whole && node.role != 'img' && Math.min(box.width, box.height) < touch ? [`small: ${name}`] : [];
})"""


def test_every_control_is_named_large_enough_and_on_a_small_screen_also_with_large_text(browser, server):
    phone = Phone(browser, server, SMALL)
    faults = {}

    def check(screen):
        for text_scale in (2, 1):
            phone.scale_text(text_scale)
            for _ in range(15):  # a page may still be sliding in
                if not (found := phone.page.evaluate(FAULTS, [SMALL[0], TOUCH])):
                    break
                phone.page.wait_for_timeout(200)
            else:
                faults[screen, text_scale] = found

    def visit(tap, words):
        phone.tap(tap)
        phone.see(words)
        check(tap)

    visit("Create an account", "My sensor shows")
    phone.back()
    visit("Try the demo", "Insulin on board")
    visit("Add entry", "Your sensor's arrow")
    visit("Enter several readings", "Time between readings")
    phone.back(2)
    for tab, words in [("History", "Today"), ("Plot", "Glucose chart"), ("Report", "Time in ranges"), ("Help", "Step")]:
        visit(tab, words)
    visit(re.compile("^Account: "), "Sign out")
    for page in (*PREFERENCES, *DATA):
        phone.tap(page.title)
        phone.page.get_by_role("heading", name=page.title, exact=True).first.wait_for(state="attached")
        check(page.title)
        phone.back()
    phone.close()
    assert faults == {}
    assert "ERROR" not in server.log()
