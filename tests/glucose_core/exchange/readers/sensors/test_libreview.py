from tests.glucose_core.exchange.files import facts, read


def test_libre_scans_are_sensor_readings_unless_the_minute_has_one():
    export = read(
        "Apparaat,Serienummer,Tijdstempel apparaat,Gegevenstype,Historische glucose mmol/l,Scan Glucose mmol/l\n"
        'Libre,1,14-03-2025 08:00,1,,"5,2"\nLibre,1,14-03-2025 08:07,1,,"5,5"\nLibre,1,14-03-2025 08:00,0,"5,0",\n'
    )
    assert facts(export) == ["03-14 08:00 cgm 90.08", "03-14 08:07 cgm 99.09"]


def test_the_2018_libre_layout_has_readings_under_type_1_and_food_in_servings():
    export = read(
        "Meter Timestamp,Record Type,Historic Glucose(mg/dL),Carbohydrates (servings),Grams of Carbs per Serving,"
        "Long-Acting Insulin (units),Ketone(mmol/L)\n8/13/18 8:00,1,99,,,,\n8/13/18 9:00,5,,2,15,20,\n"
    )
    assert facts(export) == ["08-13 08:00 cgm 99", "08-13 09:00 basal_dose 20", "08-13 09:00 carbs 30"]


def test_the_libre_desktop_file_is_read():
    header = "ID|Hora|Tipo de registro|Histórico (mg/dL)|Leída (mg/dL)|a|Rápida|b|Raciones|c|Lenta|Notas|Tira (mg/dL)|C"
    rows = "\n1|2018/06/19 03:16|0|110\n2|2018/06/19 22:00|4||||||||14||98|\n"
    export = read(("Test Person\n" + header + rows).replace("|", "\t"))
    assert facts(export) == ["06-19 03:16 cgm 110", "06-19 22:00 basal_dose 14", "06-19 22:00 fingerstick 98"]
