from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone

import pytest

from glucose_core import Entry
from glucose_core.store.errors import CancelledError
from tests.glucose_core.store.people import NOW

START = datetime(2024, 3, 14, 8, tzinfo=UTC)


def at(minute, kind, value):
    return Entry(START + timedelta(minutes=minute), kind, value)


RIGHT = [at(60 * hour, "bolus", 4 + hour) for hour in range(4)]
DOUBLED = [replace(entry, value=2 * entry.value) for entry in RIGHT]


def replace_with(book, entries, **options):
    ids = [earlier.id for earlier in book.earlier_imports(entries) if earlier.differing]
    return book.import_entries(entries, "right", NOW, replacing=ids, **options)


def test_a_misread_import_gives_way_to_the_file_and_one_read_right_does_not_differ(book):
    book.import_entries(DOUBLED, "wrong", NOW)
    [earlier] = book.earlier_imports(RIGHT)
    assert book.preview_import(RIGHT, replacing=[earlier.id]).replaced == earlier.differing == 4
    replace_with(book, RIGHT)
    assert book.entries() == RIGHT
    assert [(it.label, it.differing) for it in book.earlier_imports(RIGHT)] == [("right", 0)]


def test_a_cancelled_replacement_leaves_the_earlier_import_whole(book):
    def cancel_after_the_start(share):
        if share:
            raise CancelledError

    book.import_entries(DOUBLED, "wrong", NOW)
    with pytest.raises(CancelledError):
        replace_with(book, RIGHT, progress=cancel_after_the_start)
    assert (book.entries(), book.imports()[0].count) == (DOUBLED, 4)


def test_corrections_notes_and_deletions_outlast_it(book):
    book.import_entries([DOUBLED[0], RIGHT[1], RIGHT[2], DOUBLED[3]], "wrong", NOW)
    first, second, third, _ = book.entries()
    corrected, noted = replace(first, value=4.5), replace(second, note="pizza")
    book.edit([first.id], [corrected])
    book.edit([second.id], [noted])
    book.delete([third.id])
    replace_with(book, RIGHT)
    assert book.entries() == [corrected, noted, RIGHT[3]]


def test_only_the_part_within_the_files_period_goes(book):
    book.import_entries(DOUBLED, "wrong", NOW)
    replace_with(book, RIGHT[2:])
    assert book.entries() == [*DOUBLED[:2], *RIGHT[2:]]


def test_a_sensors_file_never_removes_insulin(book):
    readings = [replace(entry, kind="cgm", value=120) for entry in RIGHT]
    book.import_entries([*RIGHT, *(replace(entry, value=22) for entry in readings)], "wrong", NOW)
    replace_with(book, readings)
    assert (book.entries(kinds=["bolus"]), book.entries(kinds=["cgm"])) == (RIGHT, readings)


@pytest.mark.parametrize("offset_h", [0, 1, -5])
def test_a_spreadsheet_that_took_utc_for_local_time_and_an_input_for_a_reading_is_replaced_whole(book, offset_h):
    zone = timezone(timedelta(hours=offset_h))
    misread = [replace(it, time=it.time.replace(tzinfo=zone)) for it in (at(2, "carbs", 56.7), at(2, "cgm", 141))]
    book.import_entries(misread, "Spreadsheet", NOW, local_times=True)
    right = [
        replace(it, time=it.time.astimezone(zone)) for it in (at(0, "cgm", 134), at(2, "carbs", 52), at(5, "cgm", 139))
    ]
    replace_with(book, right)
    assert book.entries() == right


@pytest.mark.parametrize("minute", [60, 90], ids=["beside a bolus", "in a row of its own"])
def test_a_file_without_long_acting_doses_leaves_those_of_another(book, minute):
    long_acting = at(minute, "basal_dose", 18)
    book.import_entries([*RIGHT, long_acting], "Spreadsheet", NOW)
    assert [earlier.differing for earlier in book.earlier_imports(RIGHT)] == [0]


def test_a_bolus_that_was_misread_as_long_acting_is_replaced(book):
    book.import_entries([replace(entry, kind="basal_dose") for entry in RIGHT], "Spreadsheet", NOW)
    replace_with(book, RIGHT)
    assert book.entries() == RIGHT
