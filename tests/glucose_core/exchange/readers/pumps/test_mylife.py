from tests.glucose_core.exchange.files import read, timed

HEADER = "Tag;Datum;Uhrzeit;Ereignis;Wert;Einheit;Information;Notiz\n"


def rows(*cells, header=HEADER):
    return header + "".join(f"Di.;18.03.25;{row};;\n" for row in cells)


def test_equal_boluses_minutes_apart_and_out_of_order_are_all_kept():
    export = read(rows("07:46;Bolus;2,00;U", "07:45;Bolus;2,00;U", "07:44;Blutzucker;120;mg/dL"))
    assert timed(export) == ["07:44 fingerstick 120", "07:45 bolus 2", "07:46 bolus 2"]


def test_insulin_that_is_not_called_a_bolus_is_asked_or_left():
    export = read(rows("07:00;Kanüle füllen;0,3;U", "08:00;Basal;18;U"))
    assert (export.entries, [question.subject for question in export.questions]) == ([], ["basal"])


def test_a_translation_is_known_by_its_rows():
    header = "Jour;Date;Heure;Événement;Valeur;Unité;Information;Note\n"
    export = read(rows("07:45;Glucides;38;g", "07:46;Bolus;3,8;U", header=header))
    assert timed(export) == ["07:45 carbs 38", "07:46 bolus 3.8"]
