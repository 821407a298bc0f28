import re
from datetime import timedelta

import pytest

from tests.glucose_core.exchange.files import CASES, facts, pumped_u, read, reasons, table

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
    **{"finger": "BG Reading (mg/dL)", "finger_source": "BG Source"},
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


def dose(time, units, source="CLOSED_LOOP_AUTO_BASAL"):
    return time, {"type": "Normal", "selected": units, "delivered": units, "source": source}


@pytest.mark.parametrize("source", ["CLOSED_LOOP_AUTO_BASAL", "CLOSED_LOOP_MICRO_BOLUS"])
def test_a_day_of_automatic_basal_comes_to_its_doses_whatever_the_presets(source):
    seconds = [at * 300 + at % 3 for at in range(288) if not 40 <= at < 70] + [100 * 300 + 120]
    doses = [dose(str(timedelta(seconds=second)), 0.05, source) for second in seconds]
    presets = [(f"{hour}:00:00", {"rate": 1.5}) for hour in (0, 4, 12, 18)]
    export = read(carelink(*sorted([*doses, *presets], key=lambda row: row[0].zfill(8))))
    assert {entry.kind for entry in export.entries} == {"basal_rate"}
    assert pumped_u(export) == pytest.approx(0.05 * len(doses), rel=0.005)
    assert not export.warnings


def test_a_long_gap_in_automatic_basal_is_manual_mode_on_the_presets():
    rows = [dose("02:00:00", 0.1), ("02:02:00", {"rate": 0.8}), ("06:00:00", {"rate": 1}), dose("09:00:00", 0.1)]
    assert [fact[6:] for fact in facts(read(carelink(*rows)))] == [
        *("02:00 basal_rate 1.2 for 5", "02:05 basal_rate 0.8", "06:00 basal_rate 1", "09:00 basal_rate 1.2 for 5")
    ]


def test_a_suspend_during_automatic_basal_does_not_outlast_it():
    suspend = [("02:06:00", {"suspend": "USER_SUSPEND", "rate": 0}), ("02:30:00", {"suspend": "NORMAL_PUMPING"})]
    rows = [("01:00:00", {"rate": 0.8}), dose("02:00:00", 0.1), *suspend, dose("02:35:00", 0.1)]
    assert [fact[6:] for fact in facts(read(carelink(*rows, ("12:00:00", {"sensor": 100}))))] == [
        *("01:00 basal_rate 0.8", "02:00 basal_rate 1.2 for 5", "02:05 basal_rate 0 for 30"),
        *("02:35 basal_rate 1.2 for 5", "02:40 basal_rate 0.8", "12:00 cgm 100"),
    ]


def test_a_days_automatic_total_replaces_the_presets_of_a_day_on_the_sensor():
    readings = [(str(timedelta(minutes=5 * at)), {"sensor": 120}) for at in range(288)]
    pump = [("00:00:00", {"rate": 0.7}), ("06:00:00", {"rate": 0.9}), dose("00:00:00", 9.6, "CLOSED_LOOP_AUTO_INSULIN")]
    export = read(carelink(*pump, *readings))
    assert pumped_u(export) == pytest.approx(9.6, abs=0.01)
    assert "spread evenly" in export.notices[0]
    few = read(carelink(*pump, *readings[:12]))
    assert [entry.value for entry in few.entries if entry.kind != "cgm"] == [0.7, 0.9]
    assert "preset basal rates" in few.notices[0]


def test_one_finger_stick_on_several_rows_counts_once_with_or_without_its_source():
    rows = [("08:00:00", 140, ""), ("08:00:50", 140, ""), ("08:02:10", 140, ""), ("08:02:30", 150, "")]
    rows += [("08:09:00", 150, "BG_SI_PASS_RESULT_RECD_FRM_GST"), ("08:20:00", 150, "ENTERED_IN_BG_ENTRY")]
    export = read(carelink(*((time, {"finger": mgdl, "finger_source": source}) for time, mgdl, source in rows)))
    assert [fact[6:] for fact in facts(export)] == [
        "08:00 fingerstick 140",
        "08:02 fingerstick 150",
        "08:20 fingerstick 150",
    ]


def test_equal_boluses_seconds_apart_stay_two_if_the_pump_numbered_them():
    rows = [*bolus("08:00:00", "08:00:02", 0.1, 0.1), *bolus("08:00:06", "08:00:08", 0.1, 0.1, number=8)]
    assert len(read(carelink(*rows)).entries) == 2


def test_a_bolus_ends_a_suspend_whose_resume_is_missing():
    rows = [("06:00:00", {"rate": 1}), ("07:00:00", {"suspend": "ALARM_SUSPEND"})]
    assert facts(read(carelink(*rows, *bolus("09:00:00", "09:00:00", 2, 2))))[1:3] == [
        *("03-14 07:00 basal_rate 0", "03-14 09:00 basal_rate 1")
    ]
    assert "suspended at the end" in read(carelink(*rows)).notices[0]


def legacy(*rows):
    columns = ["Index", "Date", "Time", "Timestamp", "BG Reading (mg/dL)", "Suspend", "Sensor Calibration BG (mg/dL)"]
    columns += ["Sensor Glucose (mg/dL)", "Raw-Type", "Raw-Values", "Raw-ID"]
    return table(columns, *({"Index": 1, "Date": "3/18/15", "Time": time, **cells} for time, cells in rows))


def test_a_legacy_pump_without_rates_follows_the_active_schedule_of_its_settings():
    def setting(raw_type, values, raw_id=""):
        return "23:00:00", {"Raw-Type": raw_type, "Raw-Values": values, "Raw-ID": raw_id}

    export = read(
        legacy(
            ("05:00:00", {"BG Reading (mg/dL)": 100, "Raw-Type": "BGReceived"}),
            ("05:00:04", {"Sensor Calibration BG (mg/dL)": 100, "Raw-Type": "CalBGForPH"}),
            ("05:15:00", {"Sensor Calibration BG (mg/dL)": 100, "Raw-Type": "SensorCal"}),
            ("09:10:00", {"Suspend": "Suspended"}),
            ("09:35:00", {"Suspend": "Resume"}),
            setting("CurrentActiveBasalProfilePattern", "PATTERN_NAME=pattern a"),
            setting("CurrentBasalProfilePattern", "PATTERN_NAME=standard, NUM_PROFILES=1", 1),
            setting("CurrentBasalProfilePattern", "PATTERN_NAME=pattern a, NUM_PROFILES=2", 2),
            setting("CurrentBasalProfile", "PATTERN_DATUM=1, PROFILE_INDEX=0, RATE=2, START_TIME=0"),
            setting("CurrentBasalProfile", "PATTERN_DATUM=2, PROFILE_INDEX=0, RATE=0.6, START_TIME=0"),
            setting("CurrentBasalProfile", "PATTERN_DATUM=2, PROFILE_INDEX=1, RATE=0,9, START_TIME=21600000"),
        )
    )
    assert [fact[6:] for fact in facts(export)] == [
        *("05:00 basal_rate 0.6", "05:00 fingerstick 100", "06:00 basal_rate 0.9"),
        *("09:10 basal_rate 0", "09:35 basal_rate 0.9"),
    ]


@pytest.mark.parametrize("path", sorted(CASES.glob("carelink_*[!d].csv")), ids=lambda path: path.stem)
def test_a_header_in_any_language_is_read_by_its_structure(path):
    def translated(match):
        return re.sub(r"\([^)]*\)|ISIG|([A-Za-z]+)", lambda part: part[1][::-1] if part[1] else part[0], match[0])

    text = path.read_text("utf-8-sig")
    assert read(re.sub(r"(?m)^Index.*", translated, text)).entries == read(text).entries


def test_the_rows_under_a_header_that_is_not_known_are_counted():
    known = carelink(("08:00:00", {"sensor": 100}))
    export = read(known + known.replace("Index,Date,Time", "No,Day,Clock"))
    assert reasons(export) == {"a row of a section whose header is not known": 1}
