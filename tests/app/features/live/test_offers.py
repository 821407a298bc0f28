import pytest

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
