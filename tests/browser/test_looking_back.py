"""History's totals, folds and search, Plot's gestures, messages, and a wide window."""

import re
from datetime import datetime, timedelta

import pytest

from glucose_core import Entry

pytestmark = pytest.mark.browser


def test_history_folds_sums_and_searches_and_plot_is_dragged_zoomed_and_wide(phone):
    page, now = phone.page, datetime.now().astimezone()
    readings = [Entry(now - timedelta(minutes=5 * n), "cgm", 120 + n % 9) for n in range(900)]
    phone.sign_in_with([*readings, Entry(now, "bolus", 3), Entry(now - timedelta(days=40), "carbs", 90, note="Pizza")])
    phone.tap("History")
    phone.see(re.compile(r"The day's totals: Bolus 3 U; Average 12\d mg/dL"))
    phone.tap(re.compile(r"^Show: \d+ sensor readings"))
    phone.tap(re.compile(r"^Hide: \d+ sensor readings"))
    phone.type("Search notes", "pizz")
    phone.see_no("sensor readings")
    phone.tap(re.compile("Carbs 90 g, Pizza"))
    phone.tap("Delete")
    phone.see("No note has that")

    phone.see("Entry deleted")
    phone.tap("Plot")
    phone.see("Glucose chart")
    phone.see_no("Entry deleted")

    def count():
        return int(re.search(r"([\d,]+) readings", phone.words("Touch the chart"))[1].replace(",", ""))

    def until(condition):
        for _ in range(400):
            if condition():
                return
            page.wait_for_timeout(100)
        pytest.fail(phone.tree())

    chart = page.get_by_role("img", name="Glucose chart")
    box = chart.bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 100, steps=10)
    page.mouse.up()
    phone.see_no("to now")
    until(lambda: count() in (168, 169))  # 14 hours, now that the forecast has been dragged out
    page.mouse.wheel(0, -400)
    until(lambda: count() in (84, 85))
    phone.tap("Later")
    phone.tap("Later")
    phone.see("to now")

    page.set_viewport_size({"width": 1180, "height": 820})
    until(lambda: chart.bounding_box()["width"] > 1000)
