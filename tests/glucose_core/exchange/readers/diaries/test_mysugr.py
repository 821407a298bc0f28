from tests.glucose_core.exchange.files import facts, read, reasons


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
