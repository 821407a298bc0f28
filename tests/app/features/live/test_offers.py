import asyncio

import pytest

from app.features.entry import quick_entries
from glucose_core import Entry
from tests.app.features.live.test_feed import later, sign_in, turn_on
from tests.app.people import answering, at

pytestmark = pytest.mark.anyio


@pytest.fixture(autouse=True)
def a_reading(sensor_app):
    sensor_app.read(at(0), 120)


def doses(session):
    return session.book.entries(kinds=["bolus", "basal_dose", "carbs"])


def offered(session):
    return [(one.kinds, one.value) for one in session.feed.offers.open]


async def test_a_dose_is_only_offered_and_xdrips_insulin_needs_its_kind(session, sensor_app):
    sensor_app.treat(at(-3000), insulin=3)
    sensor_app.treat(at(-60), insulin=14)
    sensor_app.treat(at(-10), carbs=45)
    await turn_on(session, sensor_app)
    assert (offered(session), doses(session)) == ([(("carbs",), 45), (("bolus", "basal_dose"), 14)], [])
    insulin = session.feed.offers.open[1]
    for kind in ("basal_dose", "bolus"):  # the second is a tap on a card that has not left the screen yet
        await session.feed.offers.accept(insulin, kind)
    assert (offered(session), doses(session)) == ([(("carbs",), 45)], [Entry(at(-60), "basal_dose", 14)])
    assert session.book.import_entries([Entry(at(-55), "basal_dose", 14)], "pen", at(0)).count == 0


@pytest.mark.parametrize("kind", ["Juggluco"])
async def test_juggluco_says_which_insulin(session, sensor_app):
    sensor_app.treat(at(-60), insulin=16, long_acting=True)
    sensor_app.treat(at(-10), insulin=5.5)
    await turn_on(session, sensor_app)
    assert offered(session) == [(("bolus",), 5.5), (("basal_dose",), 16)]


async def test_what_is_logged_deleted_or_ignored_is_not_offered(app_state, sensor_app, clock):
    session = app_state.session
    for minute, units in ((-200, 8), (-100, 2), (-50, 3), (-20, 4)):
        sensor_app.treat(at(minute), insulin=units)
    session.book.import_entries([Entry(at(-196), "bolus", 5), Entry(at(-196), "bolus", 3, 90)], "pump", at(0))
    await turn_on(session, sensor_app)
    four, three, _ = session.feed.offers.open
    await session.add([Entry(at(-95), "bolus", 2)])
    await session.feed.offers.ignore(three)
    await session.feed.offers.accept(four, "bolus")
    await session.delete([session.book.latest("bolus").id], "Deleted")
    await later(session, clock, 1)
    assert offered(session) == offered(await sign_in(app_state)) == []


async def test_a_second_equal_dose_is_asked_about_and_can_be_added(session, sensor_app):
    await session.add([Entry(at(-21), "bolus", 2)])
    for minute in (-20, -14):
        sensor_app.treat(at(minute), insulin=2)
    await turn_on(session, sensor_app)
    (second,) = session.feed.offers.open
    await answering(session, session.feed.offers.accept(second, "bolus"), True)
    assert ([entry.time for entry in doses(session)], offered(session)) == ([at(-21), at(-14)], [])


async def answering_each(session, work, answers):
    task = asyncio.ensure_future(work)
    async with asyncio.timeout(30):
        for answer in answers:
            while not session.prompts.question:
                assert not task.done()
                await asyncio.sleep(0.002)
            session.prompts.answer(answer)
        await task


@pytest.mark.parametrize("kind", ["Juggluco"])
@pytest.mark.parametrize(("minute", "units"), [(-5, 5), (-120, 6)], ids=["amount", "time"])
@pytest.mark.parametrize(
    ("answers", "kept"), [([True], {"new"}), ([False, True], {"old", "new"}), ([False, False], {"old"})]
)
async def test_a_dose_changed_in_the_sensor_app_asks_to_replace_the_accepted_one(
    session, sensor_app, clock, minute, units, answers, kept
):
    offers, forms = session.feed.offers, {"old": Entry(at(-5), "bolus", 6), "new": Entry(at(minute), "bolus", units)}
    sensor_app.treat(at(-5), insulin=6)
    await turn_on(session, sensor_app)
    await offers.accept(offers.open[0], "bolus")
    sensor_app.treatments.clear()
    sensor_app.treat(at(minute), insulin=units)
    await later(session, clock, 1)
    await answering_each(session, offers.accept(offers.open[0], "bolus"), answers)
    assert (set(doses(session)), bool(offers.open)) == ({forms[name] for name in kept}, "new" not in kept)
    assert session.book.import_entries([forms["old"]], "pen", at(0)).count == 0


@pytest.mark.parametrize("kind", ["Juggluco"])
async def test_two_doses_that_the_sensor_app_still_has_are_added_without_a_question(session, sensor_app):
    sensor_app.treat(at(-8), insulin=6)
    sensor_app.treat(at(-5), insulin=2)
    await turn_on(session, sensor_app)
    for offer in session.feed.offers.open:
        await answering_each(session, session.feed.offers.accept(offer, "bolus"), [])
    assert [entry.value for entry in doses(session)] == [6, 2]


@pytest.mark.parametrize(("chosen", "answers"), [("bolus", []), ("basal_dose", [True])])
async def test_a_long_acting_dose_does_not_hide_insulin_of_unknown_kind_hours_later(
    session, sensor_app, chosen, answers
):
    await session.add([Entry(at(-150), "basal_dose", 10), Entry(at(-900), "basal_dose", 7)])
    sensor_app.treat(at(-905), insulin=7)
    sensor_app.treat(at(-5), insulin=10)
    await turn_on(session, sensor_app)
    (offer,) = session.feed.offers.open
    await answering_each(session, session.feed.offers.accept(offer, chosen), answers)
    assert (doses(session)[2:], offered(session)) == ([Entry(at(-5), chosen, 10)], [])


async def test_a_dose_that_was_moved_away_does_not_hide_an_offer_at_its_first_time(session, sensor_app):
    session.book.edit(await session.add([Entry(at(0), "bolus", 4)]), [Entry(at(-240), "bolus", 4)])
    sensor_app.treat(at(0), insulin=4)
    await turn_on(session, sensor_app)
    assert offered(session) == [(("bolus", "basal_dose"), 4)]


@pytest.mark.parametrize(
    ("tap", "real"),
    [
        (quick_entries.log_long_acting, Entry(at(0), "basal_dose", 18)),
        (quick_entries.log_treatment, Entry(at(0), "carbs", 15)),
    ],
)
async def test_a_tap_that_was_undone_keeps_out_neither_an_offer_nor_an_import(session, tap, real):
    await tap(session, real.value, seen=1)
    await session.prompts.undo()
    assert (doses(session), session.book.new_from_feed([real])) == ([], [real])
    assert session.book.import_entries([real], "pen", at(0)).count == 1


async def test_later_carbs_do_not_push_insulin_off_the_screen(session, sensor_app):
    sensor_app.treat(at(-60), insulin=10)
    for minutes in (-30, -10):
        sensor_app.treat(at(minutes), carbs=20)
    await turn_on(session, sensor_app)
    assert (session.feed.offers.by_urgency[0].value, session.feed.offers.has_insulin) == (10, True)


async def test_a_meal_that_was_typed_later_is_asked_about(session, sensor_app):
    sensor_app.treat(at(-14), carbs=50)
    await session.add([Entry(at(0), "carbs", 50)])
    await turn_on(session, sensor_app)
    asked, _ = await answering(session, session.feed.offers.accept(session.feed.offers.open[0], "carbs"), False)
    assert (asked, len(doses(session))) == ("Carbs 50 g is already logged at 12:00.", 1)
