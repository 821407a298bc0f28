from tests.glucose_core.exchange.files import read, reasons, timed

START = "Sensorid\tnr\tUnixTime\tYYYY-mm-ddTHH:MM:SS\tTZ\tMin\t"
AMOUNTS = (
    "Source\tnr\tUnixTime\tYYYY-mm-ddTHH:MM:SS\tTZ\tValue\tLabel\n"
    "0\t1\t1741939200\t2025-03-14T08:00:00\t0\t4.5\tFast Insuli\n"
    "0\t2\t1741939260\t2025-03-14T08:01:00\t0\t45\tCarbohydra\n"
    "0\t3\t1741939320\t2025-03-14T08:02:00\t0\t30\tWalk\n"
)


def test_the_history_keeps_its_offset_and_the_sensors_age_is_no_value():
    [entry] = read(START + "mg/dL\nX\t1\t1741939200\t2025-03-14T13:30:00\t5.5\t960\t112\n").entries
    assert (entry.time.isoformat(), entry.kind, entry.value) == ("2025-03-14T13:30:00+05:30", "cgm", 112)


def test_the_rate_is_an_arrow_and_never_a_basal_rate():
    rows = "X\t1\t1741939200\t\t0\t9\t6\t-1.2\tFALLING\nX\t2\t1741939260\t\t0\t10\t6\t+nan\tNOT_DETERMINED\n"
    export = read(START + "mmol/L\tRate\tChangeLabel\n" + rows)
    assert timed(export) == ["08:00 cgm 108.09", "08:00 trend -1.2", "08:01 cgm 108.09"]


def test_the_local_time_stands_in_for_a_unix_time_that_a_spreadsheet_rounded():
    assert timed(read(START + "mg/dL\nX\t1\t1.74E+09\t2025-03-14-09:00:00\t1\t9\t112\n")) == ["08:00 cgm 112"]


def test_each_label_of_the_amounts_is_asked_and_never_guessed():
    export = read(AMOUNTS)
    assert (export.entries, [it.subject for it in export.questions]) == ([], ["fast insuli", "carbohydra", "walk"])
    export = read(AMOUNTS, labels={"Fast Insuli": "bolus", "carbohydra": "carbs", "Walk": "skip"})
    assert (timed(export), export.questions) == (["08:00 bolus 4.5", "08:01 carbs 45"], ())
    assert reasons(export) == {"left out as you chose": 1}
