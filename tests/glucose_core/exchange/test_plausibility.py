from datetime import datetime, timedelta

import pytest

from glucose_core.exchange import read_file
from tests.glucose_core.exchange.files import SAMPLES, read


def column(name, value, rows, minutes=5):
    times = (datetime(2025, 3, 14) + timedelta(minutes=minutes * at) for at in range(rows))
    return f"Timestamp;{name}\n" + "".join(f"{time};{value}\n" for time in times)


HARD_TO_BELIEVE = {
    "Most of the file was left out": column("Glucose (mg/dL)", "6,4", 5) + "2025-03-15 08:00;120\n",
    "Nearly all readings are low": column("Glucose (mmol/L)", "1,24", 4),
    "very high": column("Glucose (mmol/L)", "25", 20),
    "288 boluses a day": column("Bolus", "0,05", 288),
    "long-acting doses a day": column("Lantus", "0,8", 24, minutes=60),
    "U on a usual day": column("Bolus", "120", 4, minutes=240),
    "g on a usual day": column("Carbs", "600", 3, minutes=240),
    "usual basal rate is 18": column("Basal rate", "18", 2),
    "no sensor readings": "DAY;TIME;UDT_CGMS;BG_LEVEL;CH_GR;BOLUS;REMARK\n14.03.2025;08:00;;120;;;\n",
}


@pytest.mark.parametrize("words", HARD_TO_BELIEVE)
def test_a_result_that_is_hard_to_believe_has_one_warning_that_says_why(words):
    [warning] = read(HARD_TO_BELIEVE[words]).warnings
    assert words in warning


def test_an_automatic_pumps_many_small_corrections_are_believed():
    assert not read(column("Bolus", "0,2", 192, minutes=15)).warnings


def test_no_sample_has_a_warning():
    assert {path.name: warnings for path in SAMPLES if (warnings := read_file(path).warnings)} == {}
