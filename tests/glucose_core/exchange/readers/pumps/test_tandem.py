import pytest

from tests.glucose_core.exchange.files import CASES, facts, read, zipped


@pytest.mark.parametrize("delivered", [6, 3.6], ids=["with the extended part", "without it"])
def test_a_tandem_extended_bolus_is_two_rows_at_its_start(delivered):
    export = read(
        "Type,Completion Date Time,Insulin Delivered,Bolex Start Date Time,Bolex Completion Date Time,"
        "Bolex Insulin Delivered,Standard Percent,Duration (mins),Carb Size\n"
        f"Bolus,2025-03-14T08:00:00,{delivered},2025-03-14T08:00:00,2025-03-14T10:00:00,2.4,60,120,0\n"
    )
    assert facts(export) == ["03-14 08:00 bolus 3.6", "03-14 08:00 bolus 2.4 for 120"]


def test_tandems_hourly_basal_is_not_added_to_its_doses():
    start = "\u200eDevice Type\u200e,Serial Number,Event Date Time,"
    doses = start + "Commanded Basal Dose (units of insulin)\nMobi,0,2025-03-14T08:00:00,0.1\n"
    hourly = start + "Basal Rate (U/h)\nMobi,0,2025-03-14T09:00:00,1.2\n"
    export = read(zipped({"a-Basal-doses.csv": doses, "a-Hourly-basal-delivery.csv": hourly}))
    assert facts(export) == ["03-14 08:00 basal_rate 1.2 for 5"]


def test_a_tconnect_basal_section_gives_rates():
    text = (CASES / "tandem_tconnect_sections.csv").read_text()
    export = read(text + '\nType,EventDateTime,BasalRate\n"Basal","2025-04-01T00:00:00","0.85",\n')
    assert facts(export)[0] == "04-01 00:00 basal_rate 0.85"
