from tests.glucose_core.exchange.files import facts, read, zipped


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
