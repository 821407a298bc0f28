import pytest

from app.features.now.facts import change_words, in_range_words
from app.shared import formatting
from glucose_core import Entry
from glucose_core.settings import Settings
from glucose_core.units import Unit
from tests.app.people import NOON, at, filled

pytestmark = pytest.mark.anyio


@pytest.mark.parametrize(
    ("unit", "before", "minutes", "said"),
    [
        (Unit.MGDL, 116, 5, "+4 mg/dL in 5 min"),
        (Unit.MGDL, 120.4, 5, "±0 mg/dL in 5 min"),
        (Unit.MMOL, 150, 130, "−1.6 mmol/L in 2 h 10 min"),
        (Unit.MGDL, 100, 0, ""),
    ],
)
def test_the_change_is_since_the_reading_before_and_says_how_long_that_was(unit, before, minutes, said):
    reading = Entry(NOON, "cgm", 120)
    assert change_words(reading, [Entry(at(-minutes), "cgm", before), reading], Settings(unit=unit)) == said


async def test_a_sensor_s_day_is_a_share_of_time_and_typed_readings_are_counted(session):
    await session.add([Entry(at(-800), "cgm", 300), Entry(at(-300), "cgm", 200), Entry(NOON, "fingerstick", 180.4)])
    assert in_range_words(session.snapshot.in_range) == "1 of 2 readings"
    await session.delete([entry.id for entry in session.book.entries()], "Deleted")
    await session.add([Entry(at(-5 * n), "cgm", 250 if n < 36 else 100) for n in range(144)])
    assert in_range_words(session.snapshot.in_range) == "75 %"


async def test_no_insulin_is_not_the_last_bolus(session):
    await session.add([Entry(at(-900), "bolus", 4), Entry(NOON, "bolus", 0)])
    assert session.snapshot.last_bolus == Entry(at(-900), "bolus", 4)


async def test_an_imported_reading_shows_whole_and_a_typed_one_as_typed(session):
    await session.change(lambda: session.book.import_entries([Entry(at(-60), "cgm", 214.4)], "File", NOON))
    await filled(session, glucose="200.5").save()
    imported, _ = entries = session.book.entries()
    assert [formatting.reading(entry, session.settings) for entry in entries] == ["214", "200.5"]
    assert await filled(session, [imported], note="after lunch").save()
    assert session.book.entries()[0].value == 214.4


async def test_both_parts_of_a_dual_wave_are_the_last_bolus(session):
    await session.add([Entry(at(-3), "bolus", 5), Entry(at(-2), "bolus", 3, 120)])
    assert session.snapshot.last_bolus == Entry(at(-3), "bolus", 8)
