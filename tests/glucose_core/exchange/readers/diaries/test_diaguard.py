from tests.glucose_core.exchange.files import read, reasons, timed

BACKUP = '"meta";"23"\n"food";"Rye bread";"";"rye; salt";"48.0"\n"entry";"2025-02-22 07:35:00";"a note"\n'


def test_the_carbs_of_foods_are_worked_out_and_an_unlisted_food_is_named():
    rows = '"measurement";"meal";"5.0"\n"foodEaten";"Rye bread";"50.0"\n"foodEaten";"Apple";"100.0"\n'
    export = read(BACKUP + rows + '"measurement";"pulse";"70.0"\n"entryTag";"sport"\n')
    assert timed(export) == ["07:35 carbs 29", "07:35 heart_rate 70"]
    assert reasons(export) == {"a food whose carbs are not in the file": 1}


def test_values_under_an_unreadable_time_do_not_join_the_entry_before():
    export = read(BACKUP + '"entry";"yesterday";""\n"measurement";"insulin";"4.0";"0.0";"0.0"\n')
    assert not export.entries


def export_with(meal):
    return (
        '"22.02.2025 07:35";""\n"Blutzucker";"7,3"\n"Insulin";"4";"1";"12"\n'
        f'"Mahlzeit";"{meal}"\n"22.02.2025 12:00";"Sport"\n"Blutdruck";"120";"80"\n'
    )


def test_the_export_is_read_in_the_units_that_its_values_allow():
    assert timed(read(export_with(48))) == [
        *("07:35 basal_dose 12", "07:35 bolus 5", "07:35 carbs 48", "07:35 fingerstick 131.51")
    ]


def test_meals_that_could_be_portions_are_asked():
    export = read(export_with(4))
    assert (export.questions[0].topic, "07:35 carbs 4" in timed(export)) == ("carbs", False)
    assert "07:35 carbs 48" in timed(read(export_with(4), carbs="12"))


def test_a_label_in_an_unknown_language_is_asked():
    text = '"22.02.2025 07:35";""\n"Verensokeri";"7,3"\n'
    assert read(text).questions[0].subject == "verensokeri"
    assert timed(read(text, labels={"verensokeri": "fingerstick:mmol"})) == ["07:35 fingerstick 131.51"]
