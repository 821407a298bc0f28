from tests.glucose_core.exchange.files import read, reasons, timed

HEADER = "#,Date and Time,BGValue[mmol/L],Meal Marker,Data Source,Notes,Activity,Meal[g],Medication,Location\n"


def row(glucose="", medication="", header=HEADER):
    return f'{header}1,"17/03/2025 07:40:12","{glucose}","","Manual","","","","{medication}",""\n'


def test_doses_in_the_text_are_told_apart_and_medium_acting_is_no_bolus():
    text = "Medium Acting: 4 U,Metformin: 500 mg,Fast-acting Insulin (Bolus):\xa05,5\xa0U,Pre-mixed Insulin: 9 U"
    export = read(row(medication=text))
    assert timed(export) == ["07:40 basal_dose 4", "07:40 bolus 5.5"]
    assert "9 U" in export.questions[0].text


def test_a_value_under_a_meters_range_is_named_and_not_taken_for_grams_per_litre():
    assert reasons(read(row("0.9"))) == {"fingerstick outside 18 to 600 mg/dL": 1}


def test_a_translated_file_is_read_by_position():
    header = "#,Datum und Zeit,BZ-Wert[mg/dL],Markierung,Datenquelle,Notizen,Aktivität,Mahlzeit[g],Medikation,Ort\n"
    export = read(row("120", "Schnell wirkendes Insulin (Bolus): 3 IE", header))
    assert timed(export) == ["07:40 bolus 3", "07:40 fingerstick 120"]
