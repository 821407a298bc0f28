import re
from datetime import datetime, timedelta

import pytest

from glucose_core import Entry

pytestmark = pytest.mark.browser


def test_now_gives_the_day_s_figures_and_the_form_takes_a_recent_meal_and_an_extended_bolus(phone):
    now = datetime.now().astimezone()
    yesterday = now - timedelta(days=1)
    book = phone.sign_in_with([Entry(yesterday, "carbs", 45, note="Porridge")])
    book.import_entries([Entry(now - timedelta(minutes=5), "cgm", 210), Entry(now, "cgm", 214.4)], "Sensor", now)
    phone.see(re.compile(r"Reading: 214 mg/dL, high, .*\+4 mg/dL in 5 min"))
    phone.see("In range today: 0")

    phone.add("Porridge · 45 g", "Extended", **{"Bolus (U)": "4", "Bolus over": "90"})
    phone.see(re.compile(r"Last bolus: 4 U, \d\d:\d\d"))
    bolus = book.latest("bolus")
    assert (bolus.minutes, bolus.note, book.latest("carbs").value) == (90, "Porridge", 45)

    phone.page.set_viewport_size({"width": 1180, "height": 800})
    # Until the app has redrawn, Flutter stretches the single column, and the chart is wide but not yet aside.
    box = "document.querySelector('[aria-label^=Chart]')?.getBoundingClientRect()"
    phone.page.wait_for_function(f"{box}?.width > 700 && {box}?.left > 100")
    chart = phone.page.get_by_role("img", name="Chart").bounding_box()
    reading = phone.text("Reading: 214").first.bounding_box()
    assert reading["x"] + reading["width"] < chart["x"]
    assert chart["height"] > 500
