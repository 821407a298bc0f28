import asyncio
from datetime import timedelta

import pytest

from app.features.entry import quick_entries
from app.features.entry.past_readings import PastReadings
from app.features.entry.plausibility import plausibility_questions
from app.features.entry.recent_meals import recent_meals
from app.features.now.remarks import remarks
from app.features.settings.forms import LevelsForm
from app.features.settings.insulin.forms import ScheduleForm
from app.shared.basal import basal_words
from glucose_core import Entry
from glucose_core.settings import Settings
from glucose_core.store.errors import SaveError
from glucose_core.units import Unit
from tests.app.people import NOON, answering, at, filled, steady

pytestmark = pytest.mark.anyio


def saved(session):
    return sorted((entry.kind, entry.value) for entry in session.book.entries())


async def test_each_field_can_be_saved_alone_and_long_acting_is_no_bolus(session):
    for fields in ({"basal_dose": "18"}, {"glucose": "120"}, {"basal_rate": "0,8"}, {"carbs": "0"}):
        assert await filled(session, **fields).save()
    assert session.snapshot.insulin_on_board_u == 0
    assert await filled(session, bolus="2").save()
    assert saved(session) == [("basal_dose", 18), ("basal_rate", 0.8), ("bolus", 2), ("carbs", 0), ("cgm", 120)]


async def test_one_bad_field_saves_nothing_and_clears_nothing(session):
    form = filled(session, glucose="120", bolus="four", note="lunch")
    assert not await form.save()
    assert (form.glucose.text, form.amounts["bolus"].text, form.note.text) == ("120", "four", "lunch")
    assert "number" in form.amounts["bolus"].error
    assert saved(session) == []


async def test_an_arrow_without_its_reading_is_not_dropped_silently(session):
    form = filled(session, bolus="2")
    form.toggle_arrow(1.5)
    assert not await form.save()
    assert "arrow" in form.glucose.error


async def test_taps_during_and_after_a_save_add_nothing(session):
    form = filled(session, bolus="4")
    assert await asyncio.gather(form.save(), form.save()) == [True, False]
    assert not await form.save()
    assert saved(session) == [("bolus", 4)]


async def test_a_failed_save_can_be_tried_again(session, monkeypatch):
    def refuse(*_, **__):
        raise SaveError("full")

    form = filled(session, glucose="120")
    with monkeypatch.context() as patch, pytest.raises(SaveError):
        patch.setattr(session.book, "add", refuse)
        await form.save()
    assert await form.save()
    assert saved(session) == [("cgm", 120)]


async def test_a_large_dose_asks_once_and_not_again_when_its_note_is_edited(session):
    form = filled(session, bolus="45")
    assert await answering(session, form.save(), False) == ("Bolus 45 U is unusually large.", False)
    assert saved(session) == []
    assert (await answering(session, form.save(), True))[1]
    assert await filled(session, session.book.entries(), note="pizza").save()


def test_what_is_large_follows_the_person_and_one_slip_does_not_raise_it():
    def is_large(units, usual):
        earlier = [Entry(NOON - timedelta(hours=hour + 1), "bolus", value) for hour, value in enumerate(usual)]
        return bool(list(plausibility_questions([Entry(NOON, "bolus", units)], earlier, Settings())))

    assert is_large(8, [1.5] * 20)
    assert not is_large(25, [20] * 20)
    assert is_large(40, [4] * 8 + [40])


def test_a_reading_that_could_be_in_the_other_unit_is_asked_about():
    assert "mmol/L" in next(plausibility_questions([Entry(NOON, "cgm", 22)], [], Settings()))
    assert not list(plausibility_questions([Entry(NOON, "cgm", 22)], [], Settings(unit=Unit.MMOL)))


async def test_editing_one_value_leaves_the_others_and_the_time_exact_after_travel(session, zone):
    moment = at(-61.5)
    await session.add([Entry(moment, "cgm", 123), Entry(moment, "bolus", 1.23456, 90), Entry(moment, "carbs", 30)])
    await session.update_settings(unit=Unit.MMOL)
    zone("EST5")
    assert await filled(session, session.book.entries(), carbs="45").save()
    assert set(session.book.entries()) == {
        Entry(moment, "cgm", 123),
        Entry(moment, "bolus", 1.23456, 90),
        Entry(moment, "carbs", 45),
    }


async def test_past_readings_keep_their_times_around_an_empty_row(session):
    form = PastReadings(session)
    form.fields[0].typed("130")
    form.fields[2].typed("110")
    assert await form.save()
    assert session.book.entries() == [Entry(at(-10), "cgm", 110), Entry(NOON, "cgm", 130)]


async def test_a_double_tap_on_a_one_tap_entry_saves_once_and_can_be_undone(session):
    await session.add([*steady(count=1), Entry(NOON, "bolus", 3)])
    bolus, seen = quick_entries.bolus_with_assumed_meal(session), session.revision
    await asyncio.gather(
        quick_entries.log_no_food(session, bolus, seen), quick_entries.log_no_food(session, bolus, seen)
    )
    assert saved(session) == [("bolus", 3), ("carbs", 0), ("cgm", 120)]
    await session.prompts.undo()
    assert saved(session) == [("bolus", 3), ("cgm", 120)]


async def test_no_food_goes_to_the_bolus_whose_meal_is_assumed_and_not_to_one_with_its_carbs(session):
    unanswered = Entry(at(-100.123456), "bolus", 2)
    await session.add([*steady(count=1), unanswered, Entry(at(-10), "bolus", 6), Entry(at(-5), "carbs", 60)])
    assert quick_entries.bolus_with_assumed_meal(session) == unanswered
    await quick_entries.log_no_food(session, unanswered, session.revision)
    assert not session.forecast.assumes_meal
    assert quick_entries.bolus_with_assumed_meal(session) is None


async def test_a_schedule_resumes_after_a_temporary_rate_and_a_new_one_leaves_the_past(session, clock):
    async def basal_after(minutes):
        clock.move(minutes)
        await session.refresh()
        return basal_words(session.snapshot.basal, session.now, session.settings)

    form = ScheduleForm(session, None)
    form.add_row()
    for field, text in zip((field for row in form.rows for field in row), ("0:00", "0.8", "13:00", "1.1"), strict=True):
        field.typed(text)
    assert await form.save()
    clock.move(1)
    temporary = filled(session, basal_rate="0.2")
    temporary.basal_minutes.typed("90")
    assert await temporary.save()
    assert await basal_after(70) == "0.2 U/h until 13:31"
    assert await basal_after(30) == "1.1 U/h"

    past = session.book.entries()
    form = ScheduleForm(session, session.book.basal_schedule())
    form.rows[1][1].typed("0.5")
    assert await form.save()
    assert session.book.entries(end=clock()) == past
    assert await basal_after(1) == "0.5 U/h"


async def test_a_level_that_is_left_alone_is_not_rounded_through_the_unit(session):
    await session.update_settings(unit=Unit.MMOL)
    form = LevelsForm(session, "warn_low_mgdl", "warn_high_mgdl")
    form.fields["warn_high_mgdl"].typed("2")
    await form.save()
    assert "from 6.7 to 22.2" in form.fields["warn_high_mgdl"].error
    form.fields["warn_high_mgdl"].typed("12")
    await form.save()
    assert (session.settings.warn_low_mgdl, session.settings.warn_high_mgdl) == (70, Unit.MMOL.to_mgdl(12))


@pytest.mark.parametrize("imported", [False, True])
async def test_a_bolus_that_is_already_logged_is_asked_about(session, imported):
    first = [Entry(at(-4), "bolus", 6)]
    await session.change(
        lambda: session.book.import_entries(first, "Pump", NOON) if imported else session.book.add(first)
    )
    asked, _ = await answering(session, filled(session, bolus="6").save(), False)
    assert asked == "Bolus 6 U is already logged at 11:56."
    assert saved(session) == [("bolus", 6)]
    assert await filled(session, bolus="2").save()


async def test_moving_a_bolus_onto_its_twin_is_asked_about_too(session):
    await session.add([Entry(at(-200), "bolus", 6), Entry(at(-2), "bolus", 6)])
    form = filled(session, session.book.entries()[:1])
    form.when.clock.typed("11:55")
    assert "already logged at 11:58" in (await answering(session, form.save(), False))[0]


async def test_a_form_that_was_left_open_offers_the_time_at_which_it_was_filled_in(session, clock):
    form, readings = filled(session, bolus="4"), PastReadings(session)
    readings.fields[0].typed("130")
    clock.move(240)
    for one in (form, readings):
        assert not await one.save()
        assert "began this entry at 12:00" in one.when.clock.error
        assert await one.save()
    assert {entry.time for entry in session.book.entries()} == {NOON}


async def test_a_form_that_was_left_open_empty_saves_at_once(session, clock):
    form = filled(session)
    clock.move(240)
    form.amounts["bolus"].typed("4")
    assert await form.save()
    assert session.book.entries()[0].time == at(240)


@pytest.mark.parametrize(
    ("every_h", "last_h", "asks", "overdue"),
    [
        (24, 8, True, False),
        (24, 17, True, False),
        (24, 22, False, False),
        (24, 38, False, True),
        (12, 8, True, False),
        (12, 11, False, False),
        (12, 16, False, True),
    ],
)
async def test_a_long_acting_dose_is_early_or_overdue_by_the_person_s_own_habit(
    session, every_h, last_h, asks, overdue
):
    await session.update_settings(therapy="pens")
    await session.add([Entry(at(-60 * (last_h + every_h * n)), "basal_dose", 18) for n in range(5)])
    topics = [remark.topic for remark in remarks(session.snapshot, NOON, session.settings)]
    assert ("long_acting" in topics) == overdue
    tap = quick_entries.log_long_acting(session, 18, session.revision)
    await (answering(session, tap, False) if asks else tap)
    assert len(saved(session)) == (5 if asks else 6)


async def test_an_extended_bolus_needs_its_units_and_minutes_and_can_be_made_plain_again(session):
    form = filled(session, glucose="120")
    form.toggle_extended()
    assert not await form.save()
    assert "units" in form.amounts["bolus"].error and "number" in form.bolus_minutes.error
    form.amounts["bolus"].typed("3")
    form.bolus_minutes.typed("90")
    assert await form.save()
    assert session.book.latest("bolus") == Entry(NOON, "bolus", 3, 90)
    form = filled(session, session.book.entries())
    form.toggle_extended()
    assert await form.save()
    assert session.book.latest("bolus") == Entry(NOON, "bolus", 3)


async def test_a_recent_meal_fills_its_carbs_and_note_but_never_a_bolus(session):
    breakfast = [Entry(at(-300), "bolus", 4, note="Porridge"), Entry(at(-300), "carbs", 45)]
    await session.add([*breakfast, *(Entry(at(-n), "carbs", g) for n, g in [(900, 20), (600, 20), (90, 60), (80, 0)])])
    meals = recent_meals(session.book, NOON)
    assert [meal.label for meal in meals] == ["Porridge · 45 g", "20 g", "60 g"]
    form = filled(session)
    form.fill_meal(meals[0])
    assert (form.amounts["carbs"].text, form.note.text, form.amounts["bolus"].text) == ("45", "Porridge", "")
    form.note.typed("With berries")
    form.fill_meal(meals[1])
    assert (form.amounts["carbs"].text, form.note.text) == ("20", "With berries")
