from dataclasses import replace
from datetime import timedelta

import pytest

from app.features.entry import quick_entries
from app.features.now.remarks import remarks
from app.features.now.snapshot import NowSnapshot
from app.features.sign_in.switching import sign_out_if_sure
from app.features.warnings.alarm import Alarm, is_night
from app.features.warnings.episode import Answer
from app.features.warnings.levels import Level
from app.features.warnings.lows import last_treatment_g
from app.features.warnings.messages import warning_message
from glucose_core import Entry
from glucose_core.settings import Settings
from glucose_core.units import Unit
from tests.app.people import NOON, answering, at, filled, made_up_forecast, steady

pytestmark = pytest.mark.anyio

DAY = Settings()
NIGHT_HOURS = {"night_mode": True, "night_from": 11 * 60, "night_until": 16 * 60}


def follow(alarm, warnings, settings=DAY, answer=Answer.ACKNOWLEDGED):
    for minutes, kind in warnings.items():
        reading = Entry(at(minutes), "cgm", 100, id=minutes + 1)
        snapshot = NowSnapshot(at(minutes), made_up_forecast(minutes, warning=kind), reading, revision=minutes)
        alarm.observe(snapshot, at(minutes), settings)
        alarm.answer(answer, at(minutes))
    return alarm


def message(session):
    return warning_message(session.alarm.episode, session.snapshot, session.now, session.settings)


@pytest.fixture
def wait(app_state, clock):
    async def wait(minutes):
        for _ in range(minutes):
            clock.move(1)
            await app_state.tick()

    return wait


async def read(session, mgdl, kind="cgm"):
    return await session.add([Entry(session.clock(), kind, mgdl)])


@pytest.mark.parametrize(
    ("warnings", "rings"),
    [
        ({0: "low", 5: "low", 25: "low"}, 1),
        ({0: "low", 5: "low", 30: "low", 55: "low"}, 2),
        ({0: "low", 5: None, 10: "low"}, 1),
        ({0: "low", 5: None, 20: "low"}, 2),
        ({0: "high", 5: "low"}, 2),
        ({0: "low", 5: "high"}, 2),
        ({0: "high", 20: "high", 200: "high"}, 1),
    ],
)
def test_an_answered_warning_sounds_again_only_when_it_is_news_or_a_low_lasts(warnings, rings):
    assert follow(Alarm(), warnings).rings == rings


def test_a_snooze_rings_again_only_if_the_warning_still_holds():
    for later, rings in [("low", 2), (None, 1)]:
        alarm = follow(Alarm(), {0: "low"}, answer=Answer.SNOOZED)
        assert follow(alarm, {10: "low"}).rings == 1
        assert follow(alarm, {15: later, 20: later}).rings == rings


@pytest.mark.parametrize(("settings", "goes_on"), [(DAY, False), (Settings(**NIGHT_HOURS), True)])
def test_only_at_night_does_an_unanswered_high_outlast_its_forecast(settings, goes_on):
    alarm, reading = Alarm(), Entry(NOON, "cgm", 240)
    snapshot = NowSnapshot(NOON, made_up_forecast(warning="high"), reading, revision=1)
    alarm.observe(snapshot, NOON, settings)
    alarm.observe(snapshot, at(25), settings)
    assert alarm.pending == goes_on


def test_night_runs_past_midnight():
    hours = [hour for hour in range(24) if is_night(at(60 * (hour - 12)), Settings(night_mode=True))]
    assert hours == [0, 1, 2, 3, 4, 5, 6, 22, 23]


async def test_a_chime_that_nobody_answered_becomes_the_night_alarm_as_glucose_falls(session, wait):
    await session.update_settings(night_mode=True, night_from=12 * 60 + 5)
    await session.add([Entry(at(-5 * n), "cgm", 80 + 7 * n) for n in range(8)])
    assert (session.alarm.level, session.alarm.rings, session.alarm.insistent) == (Level.POSSIBLE, 1, False)
    for mgdl in (73, 66, 59, 52, 46, 40):
        rings = session.alarm.rings
        await wait(5)
        await read(session, mgdl)
        assert session.alarm.rings > rings
        assert session.alarm.insistent
    assert message(session).title == "Very low now"


async def test_a_snoozed_low_returns_after_its_reading_went_stale_and_asks_for_a_new_one(session, wait):
    await read(session, 48)
    await wait(6)
    session.answer_warning(Answer.SNOOZED)
    await wait(14)
    assert not session.alarm.pending
    await wait(1)
    assert (session.forecast, session.alarm.pending) == (None, True)
    assert (message(session).title, message(session).text) == (
        "Check your glucose",
        "Your last reading was low: 48 mg/dL at 12:00.",
    )


async def test_an_urgent_low_that_goes_unanswered_by_day_gets_the_loud_alarm(session, wait):
    await session.update_settings(sound=False)
    await read(session, 48)
    assert not session.alarm.insistent
    await wait(2)
    assert session.alarm.insistent


async def test_a_low_that_deepens_breaks_through_a_snooze(session, wait):
    rings = []
    for mgdl in (69, 64, 58, 55, 53, 50, 48):
        await read(session, mgdl)
        rings.append(session.alarm.rings)
        session.answer_warning(Answer.SNOOZED)
        await wait(2)
    assert rings == [1, 1, 2, 2, 3, 3, 4]


async def test_saying_no_food_after_a_large_bolus_keeps_the_notice_of_a_low(session):
    bolus = Entry(NOON, "bolus", 12)
    await session.add([*steady(130), bolus])
    await quick_entries.log_no_food(session, bolus, session.revision)
    assert (session.alarm.level, session.alarm.pending) == (Level.POSSIBLE, True)
    assert message(session).title.startswith("Low ")


async def test_deleting_the_wrong_bolus_behind_a_possible_low_ends_it(session):
    await session.add(steady(130))
    ids = await session.add([Entry(NOON, "bolus", 12), Entry(NOON, "carbs", 0)])
    await session.delete(ids, "Deleted")
    assert session.alarm.level is Level.NONE


async def test_a_slip_after_a_low_is_asked_about_and_the_low_stands_until_a_second_reading(session, wait):
    await session.update_settings(unit=Unit.MMOL)
    await filled(session, glucose="3.3").save()
    await wait(1)
    asked, saved = await answering(session, filled(session, glucose="14.1").save(), True)
    assert (asked, saved) == ("14.1 mmol/L is very far from 3.3 mmol/L at 12:00.", True)
    assert (session.alarm.level, message(session).title) == (Level.LOW, "You may still be low")
    await wait(30)
    assert session.alarm.level is Level.LOW
    await filled(session, glucose="13").save()
    assert session.alarm.level < Level.POSSIBLE


async def test_of_two_readings_at_one_instant_the_low_one_is_shown_forecast_from_and_warned_of(session):
    await session.add([Entry(NOON, "fingerstick", 130), Entry(NOON, "cgm", 58)])
    assert (session.snapshot.reading.value, session.forecast.reading_mgdl, session.alarm.level) == (58, 58, Level.LOW)
    assert "130 mg/dL finger stick" in next(remarks(session.snapshot, NOON, DAY)).text


async def test_correcting_a_typed_reading_to_a_low_rings_after_an_import(session):
    await read(session, 150)
    old = [Entry(at(-600), "cgm", 100)]
    await session.change(lambda: session.book.import_entries(old, "File", NOON), imported=True)
    assert await filled(session, [session.snapshot.reading], glucose="50").save()
    assert (session.alarm.level, session.alarm.rings) == (Level.URGENT, 1)


async def test_an_imported_low_sounds_if_it_lasts_and_an_old_one_is_only_shown(session, wait):
    for minutes in (-300, 0):
        low = [Entry(at(minutes), "cgm", 62)]
        await session.change(lambda low=low: session.book.import_entries(low, "File", NOON), imported=True)
        assert (session.alarm.level, session.alarm.rings) == (Level.LOW, 0)
        assert bool(session.alarm.due) == (minutes == 0)
    await wait(15)
    assert session.alarm.rings == 1


async def test_a_real_low_rings_right_after_a_mistyped_one_was_deleted(session, wait):
    ids = await read(session, 62)
    session.answer_warning(Answer.SNOOZED)
    await session.delete(ids, "Deleted")
    assert session.alarm.episode is None
    await wait(1)
    await read(session, 64)
    assert session.alarm.rings == 2


async def test_treating_answers_the_warning_and_starts_a_recheck(session, wait):
    await read(session, 60)
    await wait(2)
    await quick_entries.log_treatment(session, 15, session.revision)
    assert not session.alarm.pending
    assert message(session).text == "You had 15 g at 12:02. Check again at 12:17."
    assert not any("ntreated" in remark.text for remark in remarks(session.snapshot, session.now, DAY))
    await wait(14)
    assert not session.alarm.pending
    await wait(1)
    assert (session.alarm.pending, message(session).title) == (True, "Check your glucose")
    await read(session, 95)
    assert session.alarm.level < Level.LOW


@pytest.mark.parametrize(("mgdl", "level"), [(85, Level.POSSIBLE), (50, Level.URGENT)])
async def test_a_meal_that_is_entered_with_too_much_insulin_does_not_silence_its_own_warning(session, mgdl, level):
    await session.add([*steady(mgdl), Entry(NOON, "bolus", 25), Entry(NOON, "carbs", 5)])
    assert (session.alarm.level, session.alarm.pending) == (level, True)


def test_the_one_tap_amount_is_the_person_s_last_treatment_and_never_a_meal(book):
    assert last_treatment_g(book, NOON, DAY) is None
    for hours, mgdl, grams, bolus in [(90, 60, 20, 0), (50, 64, 12, 0), (20, 65, 50, 4), (5, 140, 10, 0)]:
        time = NOON - timedelta(hours=hours)
        book.add([Entry(time, "cgm", mgdl), Entry(time, "carbs", grams), Entry(time, "bolus", bolus)])
    assert last_treatment_g(book, NOON, DAY) == 12


async def test_a_low_is_warned_of_when_no_forecast_can_be_made(session, monkeypatch):
    monkeypatch.setattr(session.book, "forecast", lambda now: 1 / 0)
    await read(session, 60)
    assert (session.alarm.pending, message(session).title) == (True, "Low now")


async def test_neither_an_unreadable_log_nor_a_clock_set_back_ends_a_low(app_state, session, clock, monkeypatch):
    await read(session, 60)
    session.answer_warning(Answer.SNOOZED)
    with monkeypatch.context() as patch:
        patch.setattr(session.book, "page", lambda *_: 1 / 0)
        clock.move(1)
        await app_state.tick()
        assert session.alarm.level is Level.LOW
    clock.move(-60)
    await app_state.tick()
    assert session.alarm.pending


@pytest.mark.parametrize(
    ("changes", "armed", "level", "insistent"),
    [
        ({}, False, Level.NONE, False),
        ({}, True, Level.NO_READINGS, True),
        (NIGHT_HOURS, False, Level.NO_READINGS, True),
        (NIGHT_HOURS | {"night_mode": False}, False, Level.NO_READINGS, False),
    ],
)
def test_a_feed_that_stops_sounds_at_night_and_at_the_bedside(changes, armed, level, insistent):
    alarm, snapshot = Alarm(), NowSnapshot(NOON, reading=Entry(at(-200), "cgm", 120), revision=1)
    alarm.armed = armed
    alarm.observe(snapshot, NOON, Settings(**changes), feed_stopped=True)
    assert (alarm.level, alarm.pending, alarm.insistent) == (level, bool(level), insistent)
    alarm.answer(Answer.SNOOZED, NOON)
    alarm.observe(snapshot, at(60), Settings(**changes), feed_stopped=True)
    assert alarm.rings == 2 * bool(level)


def test_an_old_low_does_not_keep_a_stopped_feed_quiet():
    alarm, low, night = Alarm(), Entry(at(-200), "cgm", 60), Settings(**NIGHT_HOURS)
    snapshot = NowSnapshot(NOON, reading=low, low=low, revision=1)
    alarm.observe(snapshot, NOON, night)
    assert not alarm.pending
    alarm.observe(snapshot, at(21), night, feed_stopped=True)
    assert (alarm.level, alarm.insistent) == (Level.LOW, True)


async def sensor_says(session, minutes, mgdl):
    session.book.claim_feed()
    await session.change(lambda: session.book.add_from_feed([Entry(at(minutes), "cgm", mgdl)], "xDrip+"))


@pytest.mark.parametrize("kind", ["fingerstick", "cgm"])
async def test_a_sensor_does_not_cancel_a_low_that_the_person_measured(session, wait, kind):
    await sensor_says(session, -1, 88)
    await session.add([Entry(at(-3), kind, 45)])
    assert (session.alarm.level, session.alarm.pending) == (Level.URGENT, True)
    await wait(15)
    await sensor_says(session, 15, 88)
    assert (session.alarm.level, message(session).title) == (Level.URGENT, "You may still be low")
    await read(session, 85, kind)
    assert session.alarm.level < Level.LOW


async def test_older_readings_that_a_clock_set_back_uncovers_do_not_end_a_low(app_state, session, clock):
    await session.add([Entry(at(-5 * n), "cgm", mgdl) for n, mgdl in enumerate((48, 62, 80, 100))])
    clock.move(-15)
    await app_state.tick()
    assert (session.alarm.level, session.alarm.pending) == (Level.URGENT, True)


async def test_undoing_a_treatment_brings_the_warning_back(session):
    await read(session, 45)
    await quick_entries.log_treatment(session, 15, session.revision)
    await session.prompts.undo()
    assert (session.alarm.pending, session.alarm.rings) == (True, 2)


def test_a_possible_low_that_becomes_much_likelier_sounds_again():
    alarm, rings = Alarm(), []
    for step, chance in enumerate((0.34, 0.5, 0.97)):
        forecast = replace(made_up_forecast(warning="low"), low_2h=chance)
        alarm.observe(NowSnapshot(NOON, forecast, Entry(NOON, "cgm", 82), revision=step), NOON, DAY)
        alarm.answer(Answer.ACKNOWLEDGED, NOON)
        rings.append(alarm.rings)
    assert rings == [1, 1, 2]


async def test_signing_out_during_a_low_needs_a_yes(app_state, session):
    await read(session, 45)
    await answering(session, sign_out_if_sure(app_state), False)
    assert app_state.session is session
    await answering(session, sign_out_if_sure(app_state), True)
    assert app_state.session is None


async def test_a_mildly_low_sensor_does_not_soften_a_very_low_finger_stick(session, wait):
    await session.update_settings(sound=False)
    await read(session, 45, "fingerstick")
    await wait(1)
    await sensor_says(session, 1, 68)
    await wait(1)
    assert (session.alarm.level, session.alarm.insistent) == (Level.URGENT, True)
    assert "45 mg/dL" in message(session).text
    await wait(20)
    await sensor_says(session, 22, 66)
    assert session.alarm.level is Level.LOW


async def test_a_treated_finger_stick_holds_against_the_sensor_until_its_recheck_has_sounded(session, wait):
    async def follow_the_sensor(*minutes):
        for minute in minutes:
            await wait(5)
            await sensor_says(session, minute, 104)

    await read(session, 60, "fingerstick")
    await follow_the_sensor(5, 10)
    await quick_entries.log_treatment(session, 15, session.revision)
    await follow_the_sensor(15, 20)
    assert (session.alarm.pending, message(session).text[-21:]) == (False, "Check again at 12:25.")
    await follow_the_sensor(25)
    assert (session.alarm.pending, message(session).text[-32:]) == (True, "Another finger stick settles it.")
    assert "unlikely" not in {remark.topic for remark in remarks(session.snapshot, session.now, DAY)}
    await follow_the_sensor(30, 35)
    assert session.alarm.level < Level.LOW


def test_a_dinner_near_the_low_line_or_before_its_bolus_is_no_treatment(book):
    for hours, mgdl, grams, bolus_after_min in [(70, 60, 15, 200), (30, 88, 60, 200), (8, 66, 50, 38)]:
        time = NOON - timedelta(hours=hours)
        bolus = Entry(time + timedelta(minutes=bolus_after_min), "bolus", 5)
        book.add([Entry(time, "cgm", mgdl), Entry(time, "carbs", grams), bolus])
    assert last_treatment_g(book, NOON, DAY) == 15


def test_a_feed_that_stops_before_the_first_reading_sounds_at_the_bedside():
    alarm, snapshot = Alarm(), NowSnapshot(NOON, revision=1)
    alarm.armed = True
    alarm.observe(snapshot, NOON, DAY, feed_stopped=True)
    assert (alarm.insistent, warning_message(alarm.episode, snapshot, NOON, DAY).title) == (True, "No live readings")
    alarm.observe(NowSnapshot(at(1), reading=Entry(at(1), "cgm", 120, id=1), revision=2), at(1), DAY)
    assert alarm.level is Level.NONE
