from datetime import date, datetime, timedelta, timezone

import pytest

from app.features.transfer.importing.summary import Totals, figures, summarise
from glucose_core import Entry
from glucose_core.settings import Settings
from glucose_core.units import Unit

START = datetime(2025, 3, 10, tzinfo=timezone(timedelta(hours=-5)))


def at(day, hour, *fact):
    return Entry(START + timedelta(days=day, hours=hour), *fact)


def test_daily_figures_follow_the_devices_clock_and_leave_out_the_partial_days():
    entries = [at(0, 20, "basal_rate", 1), at(0, 21, "bolus", 1)]
    for day in (1, 2):
        entries += [at(day, 8, "cgm", 100 * day), at(day, 9, "basal_rate", 0, 60 * day), at(day, 23, "bolus", 10 * day)]
    entries += [at(3, 1, "carbs", 40), at(3, 2, "fingerstick", 400)]
    summary = summarise(entries, Settings())
    assert summary.overall == Totals(150, pytest.approx(22.5), 15, 40)
    assert summary.last_days[date(2025, 3, 12)] == Totals(200, pytest.approx(22), 20, None)


def test_a_pen_users_basal_is_the_injections_and_glucose_is_in_their_unit():
    summary = summarise(
        [at(0, 8, "fingerstick", 126), at(0, 22, "basal_dose", 18)], settings := Settings(unit=Unit.MMOL)
    )
    assert figures(summary.overall, settings) == {"glucose": "7.0 mmol/L", "basal": "18.0 U"}


def test_a_file_of_steps_has_nothing_to_check():
    assert summarise([at(0, 8, "steps", 100)], Settings()) is None
