import re

import pytest
from pypdf import PdfReader

from glucose_core import Entry
from tests.glucose_core.analysis.logs import at, typed

pytestmark = pytest.mark.browser


def test_typed_readings_give_figures_a_change_recurring_hours_a_logbook_and_lows_that_open_plot(phone):
    log = [*typed(14, (100, 120, 110)), *typed(14, (110, 250, 120), start=14), Entry(at(20 * 24 + 3), "cgm", 52)]
    phone.sign_in_with(log).close()
    phone.tap("Report")
    phone.see("Not from a sensor: these figures come from 43 typed or meter readings")
    phone.see("Average reading: 157 mg/dL")
    phone.see("Average reading: +47 mg/dL, from 110 mg/dL to 157 mg/dL")
    phone.see("Highs: 12:00–13:00, on 14 of 14 days")
    phone.see_no("Time in ranges")

    with phone.page.expect_download() as download:
        phone.tap("Clinic PDF")
    pages = [page.extract_text() for page in PdfReader(download.value.path()).pages]
    assert ("Logbook" in pages[1], "from 110 mg/dL to 157 mg/dL" in pages[-1]) == (True, True)

    phone.tap(re.compile("52 mg/dL, length not known"))
    phone.see_no("Not from a sensor")
    phone.see(re.compile(r"2[23] Mar"))
