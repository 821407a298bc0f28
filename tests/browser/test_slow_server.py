"""Real clicks on an app that is behind, or that are held down for long, are not lost."""

import contextlib
import os
import re
import signal
from datetime import datetime, timedelta

import pytest

from glucose_core import Entry

pytestmark = pytest.mark.browser


@contextlib.contextmanager
def a_second_behind(phone):
    os.kill(phone.server.process.pid, signal.SIGSTOP)
    try:
        yield
        phone.page.wait_for_timeout(1000)
    finally:
        os.kill(phone.server.process.pid, signal.SIGCONT)


def test_taps_on_a_slow_server_select_rows_and_a_slow_press_opens_the_form(phone):
    now = datetime.now().astimezone()
    phone.sign_in_with([Entry(now - timedelta(minutes=5 * n), "cgm", 120 + n) for n in range(3)])
    phone.tap("History")
    first, second = (phone.button(re.compile(f", {mgdl} mg/dL")) for mgdl in (120, 121))
    first.wait_for()
    with a_second_behind(phone):
        phone.button("Select entries").click()
        first.click()
    phone.see("Delete 1")
    with a_second_behind(phone):
        second.click()
        phone.button("Delete 1").click()
    phone.see("2 entries deleted")
    phone.see_no("Edit entry")

    phone.tap("Now")
    phone.see("Add entry")
    phone.button("Plot").hover()
    phone.page.wait_for_timeout(1000)
    tooltip = phone.page.locator("flt-semantics-host span", has_text="Plot")
    assert not tooltip.count(), "a click is lost if a tooltip closes while the button is held"
    phone.button("Add entry").click(delay=300)
    phone.see("New entry")
