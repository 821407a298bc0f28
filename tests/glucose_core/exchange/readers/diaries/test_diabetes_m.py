import pytest

from glucose_core.exchange import Unsettled
from tests.glucose_core.exchange.files import read, table, timed

BLANK = {
    "DateTimeFormatted": "2025-03-20 07:15:00",
    **dict.fromkeys(("glucose", "carbs", "carb_bolus", "correction_bolus", "extended_bolus", "basal"), "0.0"),
    **dict.fromkeys(("basal_is_rate", "is_sensor", "us_units"), "false"),
    **{"extended_bolus_duration": 0, "bolus_insulin_type": 3, "basal_insulin_type": 4, "timezone": "UTC"},
}


def entries(**cells):
    return read('"name:DIABETES_M","version:2.0.0"\n' + table(list(BLANK), {**BLANK, **cells}))


def test_zeros_and_codes_give_nothing():
    assert not entries(basal_is_rate="true").entries


def test_a_pen_users_row_has_a_finger_stick_one_bolus_and_an_injection_in_its_own_zone():
    export = entries(glucose=7, carb_bolus=4, correction_bolus=1.5, basal=18, timezone="Europe/Berlin")
    assert timed(export) == ["06:15 basal_dose 18", "06:15 bolus 5.5", "06:15 fingerstick 126.11"]


def test_with_us_units_the_values_settle_the_unit_or_it_is_asked():
    assert [round(entries(glucose=it, us_units="true").entries[0].value) for it in (7, 126)] == [126, 126]
    with pytest.raises(Unsettled):
        entries(glucose=25, us_units="true")
