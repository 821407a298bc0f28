from dataclasses import replace

import pytest

from glucose_core import Entry
from glucose_core.store.backup import open_backup
from tests.conftest import PASSWORD
from tests.glucose_core.store.people import NOW, ago, in_memory

TYPED, READING = Entry(ago(45), "bolus", 6), Entry(ago(50), "cgm", 120)
FILES = {
    "bolus": [Entry(ago(60), "bolus", 6), READING],
    "dual wave": [Entry(ago(60), "bolus", 4), Entry(ago(60), "bolus", 2, 90), READING],
}


def units(book):
    return sum(entry.value for entry in book.entries(kinds=["bolus"]))


@pytest.mark.parametrize("file", FILES.values(), ids=FILES)
def test_a_dose_that_was_typed_a_quarter_of_an_hour_late_can_be_counted_once(book, file):
    book.add([TYPED])
    preview = book.preview_import(file)
    assert (preview.new, preview.counting_once().new, len(preview.near_matches)) == (len(file), 1, 1)
    done = book.import_entries(file, "pump", NOW, count_once=True)
    again = book.preview_import(file)
    assert (units(book), again.new, again.near_matches) == (6, 0, ())
    book.undo_import(done.id)
    assert book.entries() == [TYPED]


@pytest.mark.parametrize("file", FILES.values(), ids=FILES)
@pytest.mark.parametrize("corrected", [[], [replace(TYPED, value=5)]], ids=["deleted", "corrected"])
def test_such_a_dose_does_not_come_back_after_a_correction(book, file, corrected):
    ids = book.add([TYPED])
    book.import_entries(file, "pump", NOW, count_once=True)
    book.edit(ids, corrected)
    book.import_entries(file, "pump", NOW)
    assert book.entries(kinds=["bolus"]) == corrected


def test_it_does_not_also_stand_for_a_second_dose(book):
    book.add([TYPED])
    book.import_entries(FILES["bolus"], "pump", NOW, count_once=True)
    book.import_entries([Entry(ago(20), "bolus", 6)], "pump", NOW, count_once=True)
    assert units(book) == 12


def test_a_backup_s_typed_dose_and_an_imported_one_can_be_counted_once(book):
    other = in_memory()
    other.add([TYPED])
    backup = open_backup(other.backup(PASSWORD), PASSWORD)
    other.close()
    book.import_entries(FILES["bolus"], "pump", NOW)
    assert book.plan_restore(backup).entries.counting_once().new == 0
    book.restore(backup, NOW, count_once=True)
    assert units(book) == 6
