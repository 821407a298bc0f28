import pytest

from tests.glucose_core.exchange.files import facts, read, timed, zipped


def test_a_german_glooko_archive_is_read_by_file_name_and_position():
    above = "\ufeffName:Test,Datumsbereich:01.06.2025 - 14.06.2025\r\nZeitstempel,"
    members = {
        "cgm_data_1.csv": 'CGM-Glukosewert (mg/dl),Seriennummer\r\n03.06.2025 08:00,"120,0",0\r\n',
        "Insulin data/bolus_data_1.csv": "Insulin-Typ,BZ (mg/dl),Kohlenhydrataufnahme (g),Verhältnis,"
        'Abgegebenes Insulin (E),Anfang,Verzögert,Seriennummer\r\n03.06.2025 08:05,Normal,140,"30,0",10,"3,25",,,0\r\n',
        "Insulin data/basal_data_1.csv": "Insulin-Typ,Dauer (Minuten),Prozentsatz (%),Rate,Abgegebenes Insulin (E),"
        'Seriennummer\r\n03.06.2025 08:10,Eingeplant,60,,"1,25",,0\r\n03.06.2025 08:10,Eingeplant,0,,"0,5",,0\r\n',
        "Manual data/manual_insulin_data_1.csv": "Name,Wert,Insulin-Typ\r\n03.06.2025 22:00,Tresiba,18,\r\n",
    }
    assert facts(read(zipped({name: above + text for name, text in members.items()}))) == [
        "06-03 08:00 cgm 120",
        "06-03 08:05 bolus 3.25",
        "06-03 08:05 carbs 30",
        "06-03 08:10 basal_rate 1.25",
        "06-03 22:00 basal_dose 18",
    ]


def archive(**files):
    above = "Name:Test,Date Range:2025-04-21 - 2025-04-22\nTimestamp,"
    headers = {
        "basal": "Insulin Type,Duration (minutes),Percentage (%),Rate,Insulin Delivered (U),Serial Number",
        "cgm": "CGM Glucose Value (mg/dl),Serial Number",
        "bg": "Glucose Value (mg/dl),Manual Reading,Serial Number",
    }
    return zipped(
        {
            f"{name}_data_1.csv": "\n2025-04-22 ".join([above + headers[name], *rows]) + "\n"
            for name, rows in files.items()
        }
    )


@pytest.mark.parametrize("step", [1, -1])
def test_of_two_rows_in_one_minute_the_longer_is_in_force(step):
    rows = ["01:30,Scheduled,390,,0.75", *["00:00,Scheduled,1,,0.75", "00:00,Suspend,90,,0"][::step]]
    assert timed(read(archive(basal=rows))) == ["00:00 basal_rate 0", "01:30 basal_rate 0.75"]


def test_a_suspend_ends_with_its_duration_if_no_rate_follows_it():
    export = read(archive(basal=["02:00,Keskeytys,30,,0", "00:00,Ajastettu,120,,0.75"]))
    assert timed(export) == ["00:00 basal_rate 0.75", "02:00 basal_rate 0 for 30"]


def test_a_sensor_value_in_the_bolus_calculator_is_no_finger_stick():
    export = read(archive(bg=["08:03,120,M", "08:04,131,M"], cgm=["08:05,125", "08:00,120"]))
    assert timed(export) == ["08:00 cgm 120", "08:04 fingerstick 131", "08:05 cgm 125"]
