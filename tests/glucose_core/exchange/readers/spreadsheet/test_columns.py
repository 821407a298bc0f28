"""Columns that are alike, but are not parts of a sum; and what a glucose column's values are."""

import pytest

from glucose_core.exchange import Unsettled
from tests.glucose_core.exchange.files import read, timed


def row(names, *rows, above="", **answers):
    lines = "".join(f"2025-03-14;{8 + at:02}:00;{cells}\n" for at, cells in enumerate(rows))
    return read(f"{above}Date;Time;{names}\n{lines}", **answers)


@pytest.mark.parametrize(
    ("names", "cells", "fact"),
    [
        ("Recommended bolus;Bolus", "5,1;5", "bolus 5"),
        ("Bolusvorschlag;Bolus gespritzt", "5,1;5", "bolus 5"),
        ("Bolus conseillé;Bolus", "5,1;5", "bolus 5"),
        ("Calculated bolus;Humalog", "5,1;5", "bolus 5"),
        ("Bolus programmed;Bolus delivered", "6;2,5", "bolus 2.5"),
        ("Bolus;Bolus taken", "6;5", "bolus 5"),
        ("Bolus given;Correction", "4;1", "bolus 5"),
        ("Meal bolus;Correction bolus;Bolus given", "4;1;5,5", "bolus 5.5"),
        ("Carbs;Sugars", "40;30", "carbs 40"),
        ("Bolus;Correction", "4;1", "bolus 5"),
        ("Bolus;Meal bolus;Correction bolus", "5;4;1", "bolus 5"),
        ("Total bolus;Correction", "5;1", "bolus 5"),
        ("Bolus 1;Bolus 2", "2;2", "bolus 4"),
        ("Bolus;Active insulin", "2;1,4", "bolus 2"),
        ("Suggested Lantus;Lantus", "20;18", "basal_dose 18"),
        ("Total carbs;Net carbs", "42;36", "carbs 42"),
        ("Bolus;Fast acting carbs", ";15", "carbs 15"),
        ("Insuline rapide;Sucres rapides", ";15", "carbs 15"),
        ("Carbs;Correction carbs", "40;15", "carbs 55"),
        ("Carb bolus;Fast acting insulin for lows", "4;", "bolus 4"),
        ("Bolus;IE/BE", "4;1,5", "bolus 4"),
        ("Carbs;BE", "48;4", "carbs 48"),
        ("Net carbs", "36", "carbs 36"),
        ("Carbs;Carbs per 100 g;Sugar (g)", "42;60;20", "carbs 42"),
        ("Carbs;Correction carbs (g)", "40;15", "carbs 55"),
    ],
)
def test_columns_of_one_kind_count_each_amount_once(names, cells, fact):
    export = row(names, cells)
    assert (timed(export), export.questions) == ([f"08:00 {fact}"], ())


def test_amounts_in_doubt_are_left_out_and_asked_until_a_column_is_chosen():
    export = row("Bolus app;Bolus me", "5,1;5", ";3")
    assert (timed(export), export.questions[0].topic) == (["09:00 bolus 3"], "columns")
    assert export.questions[0].table.meanings[2:] == ("skip", "skip")
    assert "“Bolus app” and “Bolus me”" in export.questions[0].text
    assert timed(row("Bolus app;Bolus me", "5,1;5", columns={"bolus me": "bolus"})) == ["08:00 bolus 5"]
    assert timed(row("Bolus app;Bolus me", "1;5", columns={"3": "bolus", "4": "bolus"})) == ["08:00 bolus 6"]


def test_zeros_are_no_entries_of_no_insulin():
    assert timed(row("Glucose;Bolus;Correction;Carbs", "120;0;0;0", "0;2;-2;0")) == ["08:00 cgm 120"]


@pytest.mark.parametrize(("name", "cells"), [("Glycémie", ("1,24", "0,8")), ("Glycémie", ("1,24 g/L", "0,8 g/l"))])
def test_grams_per_litre_are_known_by_their_values_or_their_cells(name, cells):
    assert timed(row(name, *cells)) == ["08:00 cgm 124", "09:00 cgm 80"]


def test_values_that_could_be_lows_or_grams_per_litre_are_asked():
    with pytest.raises(Unsettled) as asked:
        row("Glucose", "1,2", "2,4")
    assert "gl" in asked.value.question.choices
    assert timed(row("Glucose", "1,2", unit="gl")) == ["08:00 cgm 120"]


@pytest.mark.parametrize(
    ("names", "meter", "sensor"),
    [
        ("Glucose;Source", "Meter", "CGM"),
        ("Glucose;Type", "mbg", "sgv"),
        ("Glucose;Is sensor", "false", "true"),
        ("Glucose;Meter", "Next One", ""),
    ],
)
def test_a_row_that_names_a_meter_is_a_finger_stick(names, meter, sensor):
    assert timed(row(names, f"120;{meter}", f"130;{sensor}")) == ["08:00 fingerstick 120", "09:00 cgm 130"]


def test_a_table_that_mentions_a_meter_holds_finger_sticks():
    assert timed(row("Glucose;Meter serial", "120;A1")) == ["08:00 fingerstick 120"]
    assert timed(row("Glucose", "120", above="Accu-Chek Guide\n")) == ["08:00 fingerstick 120"]
    assert timed(row("Glycémie capillaire", "120")) == ["08:00 fingerstick 120"]


def test_a_trend_column_gives_arrows():
    assert timed(row("Glucose;Trend", "120;↘", "120;?")) == ["08:00 cgm 120", "08:00 trend -1.5", "09:00 cgm 120"]


@pytest.mark.parametrize(
    "name",
    ["Hypo correction", "Carb correction", "Raciones HC", "HC (raciones)", "Kohlenhydrate in BE", "Carbs (CP)", "KE"],
)
def test_food_that_may_be_insulin_or_is_in_portions_is_asked_about_and_never_guessed(name):
    export = row(f"Novorapid;{name}", "4;1,5")
    assert (timed(export), f"“{name}”" in export.questions[0].text) == (["08:00 bolus 4"], True)
    chosen = row(f"Novorapid;{name}", "4;1,5", columns={"4": "carbs:10"})
    assert (sorted(timed(chosen)), chosen.questions) == (["08:00 bolus 4", "08:00 carbs 15"], ())


def test_portions_under_any_other_name_are_hard_to_believe():
    assert "may be portions" in row("Carbs", "4,5", "6", "3", "5", "7").warnings[0]
