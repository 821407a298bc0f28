"""Now with the real forecaster: at a low, after a bolus, and after food."""

import pytest

from app.features.entry import quick_entries
from app.features.now.remarks import remarks
from app.features.warnings.levels import Level
from app.shared.charts.drawing import Line, Tone
from app.shared.charts.glucose_chart import glucose_chart
from app.shared.levels import leading_point
from glucose_core import Entry
from tests.app.people import NOON, at, filled, steady

pytestmark = pytest.mark.anyio


def said(session):
    return {remark.topic: remark for remark in remarks(session.snapshot, session.now, session.settings)}


async def test_at_a_falling_low_the_course_without_food_leads_until_food_is_entered(session):
    await session.add([Entry(at(-5 * n), "cgm", 59 + 5 * n) for n in range(20)])
    untreated = leading_point(session.forecast, 60)
    assert untreated.low <= untreated.mgdl < min(70, session.forecast.at(60).mgdl)
    layers = glucose_chart([], session.forecast, at(-60), at(120), session.settings).layers
    assert [(line.tone, line.dashed) for line in layers if isinstance(line, Line)][1:] == [
        (Tone.MUTED, True),
        (Tone.LOW, False),
    ]

    assert await filled(session, carbs="15").save()
    assert session.book.entries(kinds=["bolus"]) == [Entry(NOON, "bolus", 0)]
    assert not session.forecast.no_food_leads
    assert leading_point(session.forecast, 60).mgdl > untreated.mgdl + 5


async def test_an_assumed_meal_is_a_calm_question_that_names_its_own_bolus(session):
    await session.add(
        [*steady(150), Entry(at(-100), "bolus", 2), Entry(at(-10), "bolus", 5), Entry(at(-5), "carbs", 60)]
    )
    assert said(session)["meal_assumed"].title == "Did you eat with the 2 U at 10:20?"


async def test_an_ordinary_meal_bolus_without_carbs_brings_nothing_red(session):
    await session.add([*steady(130), Entry(NOON, "bolus", 6)])
    assert session.alarm.level is Level.NONE
    assert Tone.LOW not in {remark.tone for remark in said(session).values()}


async def test_carbs_without_a_bolus_get_a_one_tap_no_insulin_which_raises_the_forecast(session):
    meal = Entry(at(-3), "carbs", 50)
    await session.add([*steady(), meal])
    before = session.forecast.at(90).mgdl
    assert said(session)["insulin_unknown"].title == "Any insulin with the 50 g at 11:57?"
    await quick_entries.log_no_insulin(session, meal, session.revision)
    assert "insulin_unknown" not in said(session)
    assert session.forecast.at(90).mgdl > before + 10
