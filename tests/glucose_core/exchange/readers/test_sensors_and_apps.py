"""The traps in sensors' and apps' tables that the samples do not show."""

from tests.glucose_core.exchange.files import facts, read, reasons

XDRIP = "DAY;TIME;UDT_CGMS;BG_LEVEL;CH_GR;BOLUS;REMARK\n"
CLARITY_SPANISH = (
    "Índice;Marca temporal (AAAA-MM-DDThh:mm:ss);Tipo de evento;Subtipo de evento;Paciente;Dispositivo;ID;"
    "Nivel de glucosa (mmol/l);Nivel de insulina (u);Nivel de carbohidratos (gramos)\n"
)


def test_a_translated_clarity_file_is_read_by_position():
    rows = ["EGV;;;;;7,5;;", "Insulina;Acción rápida;;;;;4;", "Insulina;Acción prolongada;;;;;20;"]
    rows += ["Carbohidratos;;;;;;;30", "Calibración;;;;;5;;", "Alerta;Alto;;;;13;;", "Insulina;Otra;;;;;9;"]
    export = read(CLARITY_SPANISH + "".join(f"1;2025-03-14T08:0{at}:00;{row}\n" for at, row in enumerate(rows)))
    assert [fact[12:] for fact in facts(export)] == [
        *("cgm 135.12", "bolus 4", "basal_dose 20", "carbs 30", "fingerstick 90.08")
    ]
    assert export.questions[0].topic == "insulin"


def test_a_clarity_number_outranks_its_low_subtype():
    assert facts(read(CLARITY_SPANISH + "1;2025-03-14T08:00:00;EGV;Low;;;;2,0;;\n")) == ["03-14 08:00 cgm 36.03"]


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


def test_xdrip_drops_its_error_mark_and_survives_quotes_in_remarks():
    export = read(XDRIP + '01.02.2025;08:00;38;;;;\n01.02.2025;08:01;;;10;;"odd\n01.02.2025;08:05;90;;;;x"\n')
    assert facts(export) == ["02-01 08:01 carbs 10", "02-01 08:05 cgm 90"]


def test_xdrip_never_takes_a_large_or_named_long_acting_dose_for_a_bolus():
    rows = "01.02.2025;08:00;;;;4;\n01.02.2025;21:00;;;;24;\n01.02.2025;22:00;;;;8;Lantus\n"
    export = read(XDRIP + rows)
    assert facts(export) == ["02-01 08:00 bolus 4", "02-01 22:00 basal_dose 8"]
    assert export.questions[0].topic == "insulin"
    assert facts(read(XDRIP + rows, long_acting_from_u=20))[1] == "02-01 21:00 basal_dose 24"


def test_a_danish_mysugr_file_adds_meal_and_correction():
    export = read(
        "Dato,Tid,Tags,Blodsukkermåling (mmol/L),Pen,Basalinjektion enheder,Pumpe,Bolus (måltid),Insulin (korrektion),"
        'Procent,Varighed,"Kulhydrater mad (Gram, faktor 1)",HbA1c (mmol/mol)\n'
        '30-01-2025,08:00:00,,"9,3","5,5",,,4,"1,5",,,40,\n30-01-2025,09:00:00,,,,,,,,0%,60,,\n'
        "30-01-2025,11:00:00,,,,,,,,50%,60,,\n"
    )
    assert [fact[6:] for fact in facts(export)] == [
        *("08:00 bolus 5.5", "08:00 carbs 40", "08:00 fingerstick 167.54", "09:00 basal_rate 0 for 60")
    ]
    assert len(reasons(export)) == 1
