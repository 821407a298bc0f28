import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from glucose_core import Accounts
from glucose_core.analysis.report import build_report
from glucose_core.settings import Settings
from glucose_core.simulation import simulate
from glucose_core.units import Unit
from tests.browser.harness import PASSWORD

pytestmark = pytest.mark.browser


def test_a_month_of_readings_gives_a_report_a_pdf_and_a_track_record(phone, accounts_dir):
    end = datetime(2025, 5, 20, 18, tzinfo=UTC)
    entries = simulate(end, 30, seed=3)
    accounts = Accounts(accounts_dir)
    accounts.create("Ayşe", PASSWORD, Settings(unit=Unit.MMOL))
    book = accounts.login("Ayşe", PASSWORD)
    book.add(entries)
    book.close()
    phone.open()
    phone.sign_in("Ayşe")

    phone.tap("Report")
    glucose = build_report(entries, end, 14).glucose
    phone.see(f"In range: {glucose.ranges.in_range:.1f} %, 3.9–10.0 mmol/L")
    phone.see(f"GMI: {glucose.gmi_percent:.1f} %")
    phone.see("Glucose profile. The median is lowest at")
    phone.scroll(600)
    profile = phone.page.get_by_role("img", name="Glucose profile")
    expect(profile).to_be_in_viewport(ratio=1)
    chart = profile.bounding_box()
    phone.page.mouse.click(chart["x"] + chart["width"] / 2, chart["y"] + chart["height"] / 2)
    phone.see(re.compile(r"At 1\d:\d\d the median is"))
    phone.tap("7 days")
    phone.see("GMI: withheld")
    with phone.page.expect_download() as download:
        phone.tap("Clinic PDF")
    assert download.value.suggested_filename == "glucast-report-2025-05-20-7-days.pdf"
    first_page = PdfReader(download.value.path()).pages[0].extract_text()
    assert "Ayşe" in first_page
    assert f"{Unit.MMOL.rounded(build_report(entries, end, 7).glucose.mean_mgdl)} mmol/L" in first_page

    phone.tap("How good is my forecast?")
    phone.see(re.compile(r"30 minutes ahead, your forecast was off by \d\.\d\d mmol\WL on average"))
    phone.see(re.compile(r"2 hours ahead: the range held \d+ %"))
    phone.see(re.compile(r"Lows caught: \d+ of \d+"))
    phone.see(re.compile(r"Under 1 in 10: \d+ of \d+"))
    phone.tap("1 h")
    phone.see("Parkes error grid for 1 hour ahead")
    phone.tap("Earlier day")
    day_before = end.astimezone() - timedelta(days=1)
    phone.see(f"Forecast and measured glucose, {day_before:%a} {day_before.day} May")

    phone.tap("90 days")  # and leave at once: the work must hold up neither an entry nor sign-out
    phone.back()
    phone.tap("Now")
    phone.add(Glucose="6,1")
    phone.sign_out()
    phone.see_no("In range")


def test_too_little_data_is_said_and_no_figure_is_shown(phone):
    phone.create_account("Sam")
    phone.tap("Report")
    phone.see("Nothing to report yet")
    phone.tap("Now")
    phone.add(Glucose="120")
    phone.tap("Report")
    phone.see("Too little data: 1 sensor reading")
    phone.see_no("Mean glucose")
    phone.tap("How good is my forecast?")
    phone.see("Too few to judge")
