from datetime import datetime

import pytest

from tests.glucose_core.exchange.files import read, timed, workbook

START = ["Zulu Time", "Local Time", "Tidepool Data Type", "Timezone Offset"]
AT = [datetime(2025, 2, 25, 12), datetime(2025, 2, 25, 7)]


def test_the_sheets_follow_the_rules_of_the_json():
    sheets = {
        "CGM": [[*START, "Value", "Units"], [*AT, "cbg", -300, 6.1, "mmol/L"]],
        "Food": [[*START, "Nutrition"], [*AT, "food", -300, '{"carbohydrate": {"net": 20}}']],
        "Basal": [
            [*START, "Delivery Type", "Duration (mins)", "Suppressed Rate"],
            [*AT, "basal", -300, "suspend", 30, 1],
        ],
        "Upload": [START, [*AT, "upload", -300]],
    }
    export = read(workbook(sheets))
    assert timed(export) == ["12:00 basal_rate 0 for 30", "12:00 carbs 20", "12:00 cgm 109.9"]
    assert {entry.time.hour for entry in export.entries} == {7}


@pytest.mark.parametrize(("hidden", "notices"), [(["EXPORT ERROR"], 0), ([], 1)])
def test_the_error_sheet_counts_only_when_it_is_shown(hidden, notices):
    sheets = {"EXPORT ERROR": [["It failed."]], "CGM": [[*START, "Value", "Units"], [*AT, "cbg", 0, 99, "mg/dL"]]}
    assert ["interrupted" in notice for notice in read(workbook(sheets, hidden)).notices] == [True] * notices
