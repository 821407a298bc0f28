from dataclasses import replace
from datetime import timedelta

import pytest

from app.features.entry.long_acting import LongActingHabit, long_acting_habit
from app.features.now.remarks import arranged, arrow_of, remarks
from app.features.now.snapshot import NowSnapshot
from app.shared.charts.drawing import Line, Tone
from app.shared.charts.glucose_chart import glucose_chart, minute
from app.shared.levels import counts_on_treatment
from glucose_core import Entry
from glucose_core.settings import Settings
from tests.app.people import NOON, at, made_up_forecast

SETTINGS = Settings()


def said(forecast, settings=SETTINGS):
    return {remark.topic: remark for remark in remarks(NowSnapshot(NOON, forecast), NOON, settings)}


def dashed(forecast):
    layers = glucose_chart([], forecast, at(-60), at(120), SETTINGS).layers
    return [layer for layer in layers if isinstance(layer, Line) and layer.dashed]


def test_an_assumed_meal_is_said_with_the_course_without_it():
    forecast = made_up_forecast(assumes_meal=True, no_food_falls=0.1)
    assert "88 mg/dL at 14:00" in said(forecast)["meal_assumed"].text
    assert not dashed(forecast)


def test_a_course_without_food_that_goes_low_is_drawn_and_said_whatever_the_person_s_levels():
    forecast = made_up_forecast(assumes_meal=True, no_food_falls=0.3)
    remark = said(forecast, Settings(target_low_mgdl=55, warn_low_mgdl=55))["meal_assumed"]
    assert remark.text.endswith("low by 13:45.")
    assert remark.tone is not Tone.LOW
    assert "assumes a meal" in remark.text
    assert dashed(forecast)[0].points[-1] == (minute(at(120)), 64)


def test_an_unlikely_reading_and_a_noticed_meal_are_said():
    assert said(made_up_forecast()) == {}
    assert list(said(replace(made_up_forecast(), reading_unlikely=True, unannounced_meal=True))) == [
        "unlikely",
        "meal_noticed",
    ]


def test_a_rise_from_a_low_is_said_to_count_on_treatment():
    assert "Untreated" in said(rising(made_up_forecast(reading=76)))["recovery"].text
    assert "recovery" in said(rising(made_up_forecast(reading=95, warning="low")))
    assert "recovery" not in said(rising(made_up_forecast(reading=95)))
    assert "recovery" not in said(made_up_forecast(reading=76))


def rising(forecast):
    return replace(forecast, curve=tuple(replace(p, mgdl=p.mgdl + p.minutes / 3) for p in forecast.curve))


def test_only_a_horizon_that_has_risen_from_a_low_counts_on_treatment():
    forecast = rising(made_up_forecast(reading=60))
    assert [counts_on_treatment(forecast, minutes) for minutes in (5, 30, 120)] == [False, True, True]


def test_a_low_warning_leaves_room_above_the_chart_for_doubts_alone():
    def places(forecast):
        return [
            [remark.topic for remark in part]
            for part in arranged(list(said(forecast).values()), warned=bool(forecast.warning))
        ]

    busy = rising(made_up_forecast(reading=76, assumes_meal=True, no_food_falls=0.3))
    warned = replace(busy, warning=made_up_forecast(warning="low").warning)
    assert places(busy) == [["meal_assumed"], ["recovery"]]
    assert places(warned) == [[], ["meal_assumed", "recovery"]]
    assert places(replace(busy, reading_unlikely=True)) == [["unlikely"], ["meal_assumed", "recovery"]]
    assert places(replace(warned, reading_unlikely=True)) == [["unlikely"], ["meal_assumed", "recovery"]]


def test_the_course_without_food_never_makes_a_low_seem_later_or_milder():
    def remark(**parts):
        return said(made_up_forecast(**parts))["no_food_low"]

    assert remark(reading=90, warning="low", no_food_falls=0.2).title == "Without more food, you go lower"
    assert remark(reading=60, no_food_falls=0.1).title == "Without more food, you stay low"
    slowly = rising(made_up_forecast(reading=48, no_food_falls=-0.3))
    recovering = said(slowly)["no_food_low"]
    assert recovering.title == "Without more food, the low may last or return"
    assert "mg/dL" not in recovering.text


def test_an_unlikely_reading_gets_no_arrow_but_the_one_entered_with_it():
    forecast = replace(made_up_forecast(), reading_unlikely=True, trend_mgdl_per_min=9)
    assert arrow_of(NowSnapshot(NOON, forecast), forecast) is None
    assert arrow_of(NowSnapshot(NOON, forecast, arrow=1.5), forecast) == 1.5


def test_a_raised_chance_is_said_calmly_in_tenths_with_when_to_look_again():
    remark = said(replace(made_up_forecast(), low_2h=0.31, low_risk="raised", look_again=at(30)))["chance"]
    assert remark.text == "The chance within 2 hours is about 3 in 10. Look again at 12:30."
    assert remark.tone is not Tone.LOW


def test_the_night_s_chance_is_given_in_the_evening_and_never_called_safe():
    def night(hour, chance):
        forecast = replace(made_up_forecast(60 * (hour - 12)), low_7h=chance)
        found = remarks(NowSnapshot(forecast.time, forecast), forecast.time, SETTINGS)
        return "".join(f"{one.title}. {one.text}" for one in found)

    assert [hour for hour in range(24) if night(hour, 0.2)] == [0, 20, 21, 22, 23]
    assert night(22, 0.42) == "Tonight: a raised chance of a low. About 4 in 10 before 05:00."
    assert night(22, 0.01) == "Tonight: a small chance of a low. Under 1 in 10 before 05:00. A low can still happen."


def evening(chance=0.05, *, insulin_not_logged=False, assumes_meal=False, **known):
    forecast = replace(made_up_forecast(540, assumes_meal=assumes_meal), low_7h=chance)
    snapshot = NowSnapshot(at(540), forecast, Entry(at(540), "cgm", 100), **known)
    return {one.topic: one for one in remarks(snapshot, at(540), SETTINGS, insulin_not_logged=insulin_not_logged)}


def test_the_night_s_card_does_not_reassure_against_what_the_chance_cannot_see():
    doubled = LongActingHabit(Entry(at(530), "basal_dose", 18), timedelta(days=1), was_more_than_usual=True)
    assert "night" in evening()
    for doubt in ({"low": Entry(at(535), "fingerstick", 58)}, {"long_acting": doubled}, {"insulin_not_logged": True}):
        assert "night" not in evening(**doubt)
    assert "night" in evening(0.5, long_acting=doubled)
    assert evening(long_acting=doubled)["long_acting"].title == "More long-acting insulin than usual"
    assert evening(assumes_meal=True)["night"].text.endswith("Without food, the chance is higher.")


@pytest.mark.parametrize(
    ("earlier", "today", "is_more"),
    [([18] * 5, [18], False), ([18] * 5, [10, 8], False), ([18] * 5, [18, 18], True), ([18] * 5, [60], True),
     ([], [18], False), ([], [18, 18], True)],
)  # fmt: skip
def test_a_doubled_or_mistaken_long_acting_dose_is_more_than_usual(book, earlier, today, is_more):
    book.add([Entry(at(-1440 * (1 + day)), "basal_dose", units) for day, units in enumerate(earlier)])
    book.add([Entry(at(-25 * step), "basal_dose", units) for step, units in enumerate(today)])
    assert long_acting_habit(book, NOON).was_more_than_usual is is_more
