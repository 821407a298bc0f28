import pytest

from tests.glucose_core.exchange.files import facts, read, reasons, table

CARELINK = {
    **{"index": "Index", "date": "Date", "time": "Time", "rate": "Basal Rate (U/h)", "temp": "Temp Basal Amount"},
    **{"temp_type": "Temp Basal Type", "temp_span": "Temp Basal Duration (h:mm:ss)", "type": "Bolus Type"},
    **{"selected": "Bolus Volume Selected (U)", "delivered": "Bolus Volume Delivered (U)", "suspend": "Suspend"},
    **{
        "span": "Bolus Duration (h:mm:ss)",
        "number": "Bolus Number",
        "source": "Bolus Source",
        "marker": "Event Marker",
    },
    **{"grams": "BWZ Carb Input (grams)", "exchanges": "BWZ Carb Input (exchanges)", "status": "BWZ Status"},
    **{"sensor": "Sensor Glucose (mg/dL)", "prime": "Prime Volume Delivered (U)"},
}


def carelink(*rows):
    """Rows are (time, cells), oldest first; the file has them newest first."""
    named = [{"index": 1, "date": "2025/03/14", "time": time, **cells} for time, cells in reversed(rows)]
    body = table(list(CARELINK.values()), *({CARELINK[key]: value for key, value in row.items()} for row in named))
    return "Last Name,First Name,Patient ID\nPerson,Test,\n\n-------,MiniMed,Pump,X,------- \n" + body


def bolus(start, end, selected, delivered, **cells):
    cells = {"type": "Normal", "number": 7, "selected": selected, **cells}
    return (start, cells), (end, {**cells, "delivered": delivered})


def test_a_carelink_bolus_counts_once_at_its_start_with_what_was_delivered():
    export = read(carelink(*bolus("08:00:00", "08:03:10", 6, 2.5), *bolus("09:00:00", "09:00:05", 2, 0)))
    assert facts(export) == ["03-14 08:00 bolus 2.5"]


def test_repeated_carelink_sections_add_no_second_bolus():
    assert facts(read(carelink(*bolus("08:00:00", "08:03:10", 6, 6)) * 2)) == ["03-14 08:00 bolus 6"]


def test_a_square_bolus_runs_from_its_start_even_if_cancelled_or_its_start_is_missing():
    square = bolus("08:00:00", "08:45:00", 4, 1.5, type="Square", span="2:00:00")
    assert facts(read(carelink(*square))) == ["03-14 08:00 bolus 1.5 for 45"]
    assert facts(read(carelink(square[1]))) == ["03-14 06:45 bolus 1.5 for 120"]


def test_an_alarm_suspend_stops_the_basal_until_the_resume():
    rows = [("06:00:00", {"rate": 1}), ("07:10:00", {"suspend": "ALARM_SUSPEND"}), ("08:00:00", {"rate": 1.2})]
    export = read(carelink(*rows, ("08:20:00", {"suspend": "NORMAL_PUMPING"})))
    assert [entry.value for entry in export.entries] == [1, 0, 0, 1.2]


def test_a_percent_temp_scales_the_schedule_as_it_moves_and_ends_when_cancelled():
    temp = {"temp": 50, "temp_type": "Percent", "temp_span": "3:00:00"}
    rows = [("07:10:00", temp), ("07:10:00", {"rate": 1}), ("08:00:00", {"rate": 1.2}), ("08:41:07", {"rate": 1.2})]
    assert facts(read(carelink(*rows))) == [
        "03-14 07:10 basal_rate 0.5 for 180",
        "03-14 08:00 basal_rate 0.6 for 130",
        "03-14 08:41 basal_rate 1.2",
    ]


def test_of_several_rates_in_one_second_the_last_holds():
    assert facts(read(carelink(("06:00:00", {"rate": 0}), ("06:00:00", {"rate": 0.9})))) == [
        "03-14 06:00 basal_rate 0.9"
    ]


def test_micro_boluses_are_basal():
    rows = bolus("08:00:00", "08:00:00", 0.1, 0.1, source="CLOSED_LOOP_MICRO_BOLUS")
    assert facts(read(carelink(*rows))) == ["03-14 08:00 basal_rate 1.2 for 5"]


def test_priming_exchanges_and_undelivered_wizard_rows_give_nothing():
    rows = [{"prime": 8}, {"exchanges": 3}, {"grams": 40, "status": "Not Delivered"}]
    export = read(carelink(*(("08:00:00", row) for row in rows)))
    assert not export.entries
    assert len(reasons(export)) == 3


@pytest.mark.parametrize(
    ("answers", "kinds"),
    [
        ({}, []),
        ({"insulin": "skip"}, []),
        ({"insulin": "rapid"}, ["bolus", "bolus"]),
        ({"insulin": "long"}, ["basal_dose", "basal_dose"]),
        ({"long_acting_from_u": 20}, ["bolus", "basal_dose"]),
    ],
)
def test_insulin_markers_wait_for_an_answer(answers, kinds):
    markers = [("08:00:00", {"marker": "Insulin: 4,50"}), ("22:00:00", {"marker": "Insulin: 27,00"})]
    export = read(carelink(*markers), **answers)
    assert [entry.kind for entry in export.entries] == kinds
    assert bool(export.questions) == (not answers)


def test_the_legacy_carelink_table_is_read():
    export = read(
        "Medtronic Diabetes CareLink Personal Data Export File\nName,Test\n"
        "Index,Date,Time,Timestamp,Bolus Type,Bolus Volume Selected (U),Bolus Volume Delivered (U),"
        "Programmed Bolus Duration (hh:mm:ss),Sensor Glucose (mg/dL),Raw-Type,Raw-Values\n"
        '1,4/13/15,00:00:00,4/13/15 00:00:00,,,,,,BasalProfileStart,"PATTERN_NAME=standard, RATE=0.8, START_TIME=0"\n'
        '2,4/13/15,00:01:00,4/13/15 00:01:00,,,,,,CurrentBasalProfile,"INDEX=1, RATE=2"\n'
        "3,4/13/15,08:00:00,4/13/15 08:00:00,Square,3,3,1:00:00,,BolusSquare,\n"
    )
    assert facts(export) == ["04-13 00:00 basal_rate 0.8", "04-13 08:00 bolus 3 for 60"]


def test_dutch_carelink_headers_are_read():
    export = read("Index;Datum;Tijd;Bolustype;Afgegeven bolusvolume (E)\n1;14-03-25;08:00:00;Normaal;3,5\n")
    assert facts(export) == ["03-14 08:00 bolus 3.5"]


def test_an_absurd_duration_skips_its_row():
    export = read(carelink(("08:00:00", {"temp": 1, "temp_type": "Rate", "temp_span": "1e308"})))
    assert reasons(export) == {"an impossible duration": 1}
