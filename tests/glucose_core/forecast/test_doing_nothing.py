"""The do-nothing course, and entries that say "no food" or "no insulin"."""

import numpy as np
import pytest

from glucose_core.entries import Entry
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings

LOW_AND_FALLING = readings([110] * 30 + [102, 94, 86, 79, 72, 66, 60])
STEADY = readings([120] * 60)


def before_a_habitual_meal():
    """Glucose has climbed by 80 from this hour on each of 14 days."""
    minutes = np.arange(-14 * 1440, 1, 5)
    return readings((110 + np.interp(minutes % 1440, [0, 120, 300, 480], [0, 80, 80, 0])).tolist())


def test_doing_nothing_leaves_out_the_habitual_meal():
    entries = before_a_habitual_meal()
    made, said = forecast(entries), forecast(entries + now(carbs=0))
    assert made.at(120).mgdl > 145
    assert made.at(120).no_food == pytest.approx(110, abs=8)
    assert said.at(120).mgdl == pytest.approx(made.at(120).no_food)


def test_doing_nothing_does_not_rise_out_of_a_low_and_leads():
    made = forecast(LOW_AND_FALLING)
    assert max(point.no_food for point in made.curve) <= 60 < made.at(120).mgdl
    assert (made.no_food_leads, made.no_food_low) == (True, NOW)
    assert [point.mgdl for point in made.no_food_curve] == [point.no_food for point in made.curve]
    usual, unfed = made.at(120), made.no_food_curve[-1]
    assert unfed.high - unfed.mgdl == pytest.approx(usual.high - usual.mgdl)
    assert all(point.low <= point.mgdl < point.high for point in made.no_food_curve[1:])


def test_treating_a_low_has_its_full_effect_and_the_usual_course_leads_again():
    untreated, treated = forecast(LOW_AND_FALLING), forecast(LOW_AND_FALLING + now(carbs=15, bolus=0))
    assert 20 < treated.at(120).mgdl - untreated.at(120).no_food < 45
    assert not treated.no_food_leads
    assert treated.insulin_on_board_u == 0


def test_doing_nothing_gives_no_bolus_for_carbs_that_have_none():
    unknown, declared = (forecast(STEADY + added) for added in (now(carbs=50), now(carbs=50, bolus=0)))
    assert declared.at(120).mgdl > unknown.at(120).mgdl + 40
    assert unknown.at(120).no_food == unknown.at(120).mgdl


@pytest.mark.parametrize("log", [before_a_habitual_meal, lambda: LOW_AND_FALLING], ids=["mealtime", "low"])
def test_the_directions_hold_across_no_food_and_no_insulin(log):
    entries = log()
    table = np.array(
        [[forecast(entries + now(bolus=u, carbs=g)).at(120).mgdl for u in (0, 0.1, 4)] for g in (0, 1, 15, 60)]
    )
    assert (np.diff(table, axis=0) >= -1e-3).all()
    assert (np.diff(table, axis=1) <= 1e-3).all()


def test_the_rise_from_declared_carbs_is_not_counted_again_as_a_trend():
    snack = [Entry(ago(40), "carbs", 30), Entry(ago(40), "bolus", 0)]
    at_first = forecast([*STEADY[:-8], *snack], ago(40))
    as_forecast = [Entry(point.time, "cgm", point.mgdl) for point in at_first.curve[1:9]]
    assert forecast([*STEADY[:-8], *snack, *as_forecast]).at(80).no_food == pytest.approx(at_first.at(120).mgdl, abs=12)


def test_a_later_bolus_ends_what_no_food_said():
    entries = [*before_a_habitual_meal(), *now(bolus=4)]
    assert forecast([*entries, Entry(ago(30), "carbs", 0)]).curve == forecast(entries).curve


def test_a_bolus_of_0_is_no_meal_and_no_part_of_the_daily_dose():
    zeros = [Entry(ago(minutes), "bolus", 0) for minutes in range(180, 9000, 300)]
    assert forecast(STEADY + zeros + now(bolus=3)).curve == forecast(STEADY + now(bolus=3)).curve
    assert not forecast(STEADY + now(bolus=0)).assumes_meal


def test_an_assumed_meal_names_its_own_dose_and_time():
    made = forecast([*STEADY, Entry(ago(100), "bolus", 5), *now(bolus=2, carbs=20)])
    assert (made.assumed_meal_time, made.assumed_meal_u) == (ago(100), 5)
