from datetime import timedelta
from io import BytesIO

import pytest
from pypdf import PdfReader

from glucose_core.analysis.pdf import lettering, render_pdf
from glucose_core.analysis.report import build_report
from glucose_core.entries import Entry
from glucose_core.simulation import simulate
from glucose_core.units import Unit
from tests.glucose_core.analysis.logs import at, steady, typed


def pages(report, name="", unit=Unit.MGDL, **options):
    return [page.extract_text() for page in PdfReader(BytesIO(render_pdf(report, name, unit, **options))).pages]


def test_the_first_page_has_the_figures_and_the_rest_every_day_with_its_doses():
    doses = [Entry(at(8), "bolus", 6.5), Entry(at(8), "carbs", 47), Entry(at(22), "basal_dose", 19)]
    shares = []
    first, *rest = pages(build_report(steady(14, 180) + doses, at(14 * 24), 14), unit=Unit.MMOL, progress=shares.append)
    for text in ("Ambulatory glucose profile", "10.0 mmol/L", "7.6 %", "3.9–10.0 mmol/L", "100.0 %", "25.5 U"):
        assert text in first
    assert "mg/dL" not in first + "".join(rest)
    assert all(f" {day} Mar" in "".join(rest) for day in range(3, 17))
    assert {"6.5", "47", "19"} <= set(rest[0].split())
    assert shares == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize("name", ["Ayşe Çağlar-Müller", "Nguyễn Thị", "Ζωή Иванова", r"$\frac{1$ & $x^2$ \$"])
def test_a_name_prints_as_it_was_typed(name):
    assert name in pages(build_report([], at(0), 7), name)[0]


def test_letters_that_no_font_has_are_reported_rather_than_printed_as_boxes():
    name = lettering.printable_name("Zoe\u0308\n\U0010fffd")
    assert (name.text, name.complete) == ("Zoë ?", False)


def test_a_letter_that_only_the_device_has_is_taken_from_its_fonts(monkeypatch):
    monkeypatch.setattr(lettering, "_device_fonts", lambda: [__file__, lettering.font_manager.findfont("STIXGeneral")])
    name = lettering.printable_name("A\N{MATHEMATICAL BOLD FRAKTUR CAPITAL A}")
    assert (name.complete, name.families[-1]) == (True, "STIXGeneral")


def test_a_right_to_left_name_is_joined_and_turned_where_matplotlib_does_not(monkeypatch):
    monkeypatch.setattr(lettering, "SHAPES_TEXT", False)
    assert lettering.printable_name("\u0639\u0644\u064a 12").text == "12 \ufef2\ufee0\ufecb"
    assert lettering.printable_name("Zoe B").text == "Zoe B"


def test_a_few_typed_readings_give_a_daily_log_and_no_figures():
    entries = [Entry(at(8), "cgm", 600), Entry(at(13), "fingerstick", 18), Entry(at(13), "bolus", 0)]
    first, log = pages(build_report(entries, at(20), 14), clock_24h=False)
    assert "Too little data" in first
    assert "Mean glucose" not in first
    assert "Mon 3 Mar" in log
    assert "3 pm" in log


def test_a_pump_log_with_temporary_rates_and_extended_boluses_is_drawn():
    entries = [*simulate(at(48), 2), Entry(at(23), "bolus", 3, 180), Entry(at(23), "basal_rate", 4.2, 120)]
    assert "4.2" in pages(build_report(entries, at(48), 2))[1].split()


def test_typed_readings_give_an_average_and_a_logbook_that_say_they_are_not_from_a_sensor():
    doses = [Entry(at(7), "bolus", 4.5), Entry(at(7), "carbs", 47), Entry(at(22), "basal_dose", 19)]
    summary, logbook, last = pages(build_report([*typed(3, (62, 200, 131)), *doses], at(72), 14))
    assert all("Not from a sensor" in page for page in (summary, logbook))
    assert ("131 mg/dL" in summary, "Time in ranges" in summary) == (True, False)
    assert all(text in logbook for text in ("Mon 3 Mar", "07:00", "62", "4.5 U", "47 g", "19.0 U"))
    assert all(text in last for text in ("07:00–08:00", "62 mg/dL, length not known", "3 lows"))


def test_a_long_logbook_runs_over_pages_and_a_crowded_cell_keeps_its_lowest_reading():
    crowd = [Entry(at(3) + timedelta(minutes=5 * step), "fingerstick", 41 + step) for step in range(20)]
    logbook = "".join(page for page in pages(build_report([*typed(40), *crowd], at(960), 90)) if "Logbook" in page)
    assert (logbook.count("Logbook") > 1, logbook.count("19:00"), "41" in logbook, "12 more" in logbook) == (
        True,
        40,
        True,
        True,
    )


def test_the_last_page_compares_with_the_period_before():
    log = [*steady(2, 150), *steady(2, 120, start=at(48))]
    last = pages(build_report(log, at(96), 2), before=build_report(log, at(48), 2))[-1]
    assert "from 150 mg/dL to 120 mg/dL" in last
