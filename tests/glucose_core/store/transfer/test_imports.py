from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from glucose_core import Entry
from glucose_core.exchange import read_file
from glucose_core.schedule import BasalSchedule
from glucose_core.store.errors import CancelledError
from glucose_core.store.transfer.imports import Preview
from glucose_core.units import Unit
from tests.glucose_core.exchange.files import SAMPLES
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, in_memory, readings

BERLIN = ZoneInfo("Europe/Berlin")


def in_mmol_without_seconds(entries):
    return [
        replace(one, time=one.time.replace(second=0), value=Unit.MMOL.to_mgdl(round(one.value / 18, 1)))
        for one in entries
    ]


def read_in_another_zone(entries, hours):
    return [replace(entry, time=entry.time.replace(tzinfo=timezone(timedelta(hours=hours)))) for entry in entries]


def test_an_overlapping_file_adds_only_what_is_new(book):
    all_of_it = readings(600)
    assert book.import_entries(all_of_it[:400], "first.csv", NOW).count == 400
    assert book.preview_import(all_of_it[300:]) == Preview(new=200, known=100, deleted=0)
    assert book.import_entries(all_of_it[300:], "second.csv", NOW).count == 200
    assert book.import_entries(all_of_it, "again.csv", NOW).count == 0
    assert book.entries() == all_of_it
    assert [(done.label, done.time) for done in book.imports()] == [("second.csv", NOW), ("first.csv", NOW)]


@pytest.mark.parametrize("every_min", [1, 5, 15])
@pytest.mark.parametrize("seconds", [0, 10, 40, 59])
def test_the_same_readings_in_another_unit_and_format_add_nothing(book, every_min, seconds):
    exact = [Entry(ago(every_min * back) + timedelta(seconds=seconds), "cgm", 40 + back // 2) for back in range(720)]
    book.import_entries(exact, "exact", NOW)
    assert book.preview_import(in_mmol_without_seconds(exact)) == Preview(0, 720, 0)


def test_a_flat_one_minute_sensor_loses_nothing_at_the_seam(book):
    flat = [Entry(ago(back), "cgm", 100) for back in range(60)]
    book.import_entries(flat[:30], "late", NOW)
    assert book.import_entries(flat[30:], "early", NOW).count == 30


def test_two_equal_boluses_at_one_time_stay_two(book):
    identical = [Entry(NOW, "bolus", 2)] * 2
    book.import_entries(identical[:1], "one", NOW)
    book.import_entries(identical, "both", NOW)
    book.import_entries(identical, "both", NOW)
    assert book.entries() == identical


def test_a_dose_that_was_also_typed_is_not_counted_twice(book):
    book.add([Entry(ago(56), "bolus", 4)])
    pump = [Entry(ago(60), "bolus", 4), Entry(ago(59), "bolus", 4), Entry(ago(57), "bolus", 1), Entry(NOW, "bolus", 4)]
    book.import_entries(pump, "pump", NOW)
    assert sum(entry.value for entry in book.entries()) == 13


@pytest.mark.parametrize("local_times", [False, True])
def test_a_repeated_hour_keeps_both_of_two_equal_readings(book, local_times):
    twice = [Entry(datetime(2025, 10, 26, 2, 30, tzinfo=BERLIN, fold=fold), "cgm", 120) for fold in (0, 1)]
    book.import_entries(twice[:1], "until the change", NOW, local_times=local_times)
    book.import_entries(twice, "all night", NOW, local_times=local_times)
    assert book.entries() == twice


def test_a_file_with_zones_is_matched_by_instant_alone(book):
    book.import_entries(readings(5), "here", NOW)
    in_utc = [replace(entry, time=entry.time.astimezone(UTC)) for entry in readings(5)]
    assert book.preview_import(in_utc).new == 0
    assert book.preview_import(read_in_another_zone(readings(5), 2)).new == 5


def test_a_file_without_zones_adds_nothing_after_travel(book):
    book.import_entries(readings(600), "at home", NOW, local_times=True)
    book.delete([book.entries()[77].id])
    assert book.preview_import(read_in_another_zone(readings(600), -7), local_times=True) == Preview(0, 599, 1)


def test_deleted_and_corrected_entries_do_not_come_back_in_any_format(book):
    file = readings(50, NOW + timedelta(seconds=41))
    book.import_entries(file, "file", NOW)
    stored = book.entries()
    book.delete([stored[3].id])
    book.edit([stored[9].id], [replace(stored[9], value=250)])
    book.edit([stored[20].id], [replace(stored[20], note="only a note")])
    for again in (file, in_mmol_without_seconds(file)):
        assert book.preview_import(again) == Preview(new=0, known=48, deleted=2)
        assert book.import_entries(again, "again", NOW).count == 0


def test_deleting_a_mistyped_value_does_not_keep_out_the_true_one(book):
    book.delete(book.add([Entry(NOW, "cgm", 210)]))
    assert book.import_entries([Entry(NOW, "cgm", 120)], "sensor", NOW).count == 1


def test_undoing_a_delete_takes_its_tombstone_away(book):
    done = book.import_entries(readings(3), "file", NOW)
    book.undo(book.delete([book.entries()[0].id]))
    book.undo_import(done.id)
    assert book.preview_import(readings(3)) == Preview(3, 0, 0)


def test_undoing_an_import_removes_just_what_it_added(book):
    own = readings(600)[-3:]
    book.add(own)
    done = book.import_entries(readings(600), "file", NOW)
    book.forecast(NOW)
    assert book.undo_import(done.id) == 597
    assert book.undo_import(done.id) == 0
    assert (book.entries(), book.imports()) == (own, [])
    assert_equals_replay(book)


@pytest.mark.parametrize("stop_at", [0.0, 0.5, 1.0])
def test_a_cancelled_import_leaves_nothing(book, stop_at):
    def progress(share):
        if share >= stop_at:
            raise CancelledError

    with pytest.raises(CancelledError):
        book.import_entries(readings(1500), "file", NOW, progress=progress)
    assert (book.entries(), book.imports(), book.forecast(NOW)) == ([], [], None)


def test_progress_rises_from_nothing_to_all(book):
    shares = []
    book.import_entries(readings(1500), "file", NOW, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(shares) > 5


@pytest.mark.parametrize("minutes", [None, 120])
def test_a_pumps_rate_that_the_schedule_had_also_written_survives_the_suspend_before_it(book, minutes):
    book.set_basal_schedule(BasalSchedule(((0, 0.8), (360, 1.1))), ago(days=1))
    book.follow_schedule(NOW)
    suspend, resume = Entry(ago(390), "basal_rate", 0, minutes), Entry(ago(360), "basal_rate", 1.1)
    pump = [suspend, resume, Entry(ago(10), "basal_rate", 1.5, 5)]
    done = book.import_entries(pump, "pump", NOW)
    assert book.entries(ago(390), ago(9)) == pump
    assert book.import_entries(pump, "again", NOW).count == 0
    assert book.undo_import(done.id) == done.count
    assert book.entries(ago(390)) == [resume]


def test_a_file_that_ends_with_an_evenly_split_dual_bolus_is_imported(book):
    dual = [Entry(NOW, "bolus", 3), Entry(NOW, "bolus", 3, minutes=120)]
    assert book.import_entries(dual, "pump", NOW).count == 2
    assert book.entries() == dual


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_each_devices_sample_is_stored_whole_and_only_once(path):
    export = read_file(path)
    with closing(in_memory()) as book:
        for _ in range(2):
            book.import_entries(export.entries, path.name, NOW, local_times=export.local_times)
            assert book.entries() == export.entries


def test_what_two_imports_share_stays_until_both_are_undone(book):
    all_of_it = readings(30)
    first, second = (book.import_entries(part, "file", NOW) for part in (all_of_it[:20], all_of_it[10:]))
    assert book.undo_import(first.id) == 10
    assert (book.entries(), [done.count for done in book.imports()]) == (all_of_it[10:], [20])
    assert book.undo_import(second.id) == 20
