import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone

import pytest

from glucose_core import Entry, LoginError
from glucose_core.entries import YEARS
from glucose_core.forecast.result import Point
from glucose_core.insulins import InsulinChoice
from glucose_core.settings import Settings, SettingsError
from glucose_core.simulation import simulate
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import Shown
from glucose_core.store.errors import SaveError
from glucose_core.units import Unit
from tests.conftest import NAME, PASSWORD
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, assert_same_forecast, file_of, readings

POINT = Point(30, ago(-30), 141.5, 120.0, 160.0, 141.5)


def sealed_days(accounts):
    with closing(sqlite3.connect(file_of(accounts))) as file:
        return [sealed for (sealed,) in file.execute("SELECT sealed FROM days")]


def all_bytes(accounts):
    return b"".join(path.read_bytes() for path in accounts.data_dir.iterdir())


def test_entries_read_back_exactly_with_their_offsets(accounts, book):
    entries = [
        Entry(datetime(1970, 1, 1, tzinfo=timezone(timedelta(hours=14))), "steps", 0),
        Entry(ago(9).replace(microsecond=123457), "cgm", Unit.MMOL.to_mgdl(7.3), note='çay\n"=1" \0 \ud83d'),
        Entry(NOW.astimezone(timezone(timedelta(hours=5, minutes=45))), "bolus", 0.025, minutes=90),
        Entry(datetime(2199, 12, 31, 23, 59, tzinfo=timezone(timedelta(hours=-12))), "carbs", 0),
    ]
    ids = book.add(entries)
    with closing(accounts.login(NAME, PASSWORD)) as again:
        assert again.entries() == entries
        assert [entry.id for entry in again.entries()] == ids
        assert [entry.time.isoformat() for entry in again.entries()] == [entry.time.isoformat() for entry in entries]


def test_nothing_entered_is_readable_in_the_folder(accounts, book):
    book.add([Entry(NOW, "bolus", 123.456, note="birthday cake")])
    book.save_settings(Settings(unit=Unit.MMOL))
    for secret in ("birthday", "bolus", "123.456", "mmol", "2025", PASSWORD):
        assert secret.encode() not in all_bytes(accounts)


@pytest.mark.parametrize("others", [0, 3, 1400])
def test_a_deleted_entry_leaves_no_sealed_bytes_behind(accounts, book, others):
    book.add(readings(others, ago(1), every_min=0.5))
    (wrong,) = book.add([Entry(NOW, "bolus", 40, note="wrong")])
    before = sealed_days(accounts)[-1]
    book.delete([wrong])
    left = all_bytes(accounts)
    assert not [start for start in range(0, len(before) - 16, 16) if before[start : start + 16] in left]
    assert sorted(path.suffix for path in accounts.data_dir.iterdir()) == [".json", ".sqlite"]


def test_deleting_a_wrong_bolus_restores_the_forecast_and_undo_brings_it_back(book):
    book.add(readings(100))
    right = book.forecast(NOW)
    ids = book.add([Entry(ago(20), "bolus", 12), Entry(ago(20), "carbs", 0)])
    wrong = book.forecast(NOW)
    assert wrong.at(120).mgdl < right.at(120).mgdl - 5
    deleted = book.delete(ids)
    assert_same_forecast(book.forecast(NOW), right)
    book.undo(deleted)
    book.undo(deleted)
    assert [entry.id for entry in book.entries(kinds=["bolus", "carbs"])] == ids
    assert_same_forecast(book.forecast(NOW), wrong)


def test_a_double_tap_saves_once(book):
    with ThreadPoolExecutor() as pool:
        taps = [pool.submit(book.add, [Entry(NOW, "bolus", 4)], token="form 1") for _ in range(2)]
    assert taps[0].result() == taps[1].result()
    book.add([Entry(NOW, "bolus", 4)], token="form 2")
    assert len(book.entries()) == 2


def test_an_id_is_never_used_again(book):
    old = book.add([Entry(NOW, "bolus", 4)])
    book.delete(old)
    book.add([Entry(NOW, "bolus", 5)])
    assert len(book.delete([*old, -1, 10**30])) == 0
    assert len(book.entries()) == 1


def test_a_write_that_fails_half_way_changes_nothing(book):
    ids = book.add([Entry(NOW, "bolus", 4)])
    with pytest.raises(ValueError, match="must be from"):
        book.edit(ids, (Entry(NOW, "bolus", value) for value in (5, -1)))
    assert book.entries() == [Entry(NOW, "bolus", 4)]


def test_editing_an_entry_that_is_gone_saves_nothing(book):
    ids = book.add([Entry(NOW, "bolus", 4)])
    book.edit(ids, [Entry(NOW, "bolus", 5)])
    with pytest.raises(SaveError, match="another window"):
        book.edit(ids, [Entry(NOW, "bolus", 5)])
    assert book.entries() == [Entry(NOW, "bolus", 5)]


def test_the_forecast_shown_stays_with_a_new_note_and_goes_with_a_new_value(book):
    (first,) = book.add([Entry(NOW, "cgm", 120)])
    book.remember_shown(first, 30, POINT)
    (noted,) = book.edit([first], [Entry(NOW, "cgm", 120, note="after a walk")])
    assert book.shown([first, noted]) == {noted: Shown(30, ago(-30), 141.5, 120.0, 160.0)}
    (corrected,) = book.edit([noted], [Entry(NOW, "cgm", 210)])
    assert book.shown([first, noted, corrected]) == {}


def test_pages_cover_everything_once_and_never_split_an_instant(book):
    kinds = ("cgm", "bolus", "carbs", "steps")
    book.add(Entry(ago(days=back * 0.7), kind, 50) for back in range(10) for kind in kinds)
    pages = [book.page(None, 4)]
    while pages[-1]:
        pages.append(book.page(pages[-1][-1].time, 4))
    assert [len(page) for page in pages] == [6, 6, 6, 6, 6, 0]
    assert [entry for page in pages for entry in page] == book.entries(kinds=kinds[:3])[::-1]


def test_a_range_holds_its_start_but_not_its_end(book):
    book.add(readings(3))
    assert [entry.time for entry in book.entries(ago(10), NOW)] == [ago(10), ago(5)]


def test_the_standing_basal_is_found_past_temporary_and_later_rates(book):
    standing = Entry(ago(days=300), "basal_rate", 1.0)
    book.add([standing, Entry(ago(days=2), "basal_rate", 0.5, minutes=30), Entry(NOW, "basal_rate", 2.0)])
    assert [book.standing_basal(time) for time in (standing.time, NOW)] == [None, standing]


def test_a_forecast_is_right_at_any_moment_of_a_long_history(book):
    book.add(
        [
            Entry(ago(days=400), "basal_rate", 2.5),
            *(e for e in simulate(NOW, 60, sensor_min=15) if e.kind != "basal_rate"),
        ]
    )
    book.add([Entry(ago(60), "basal_rate", 0, minutes=120), Entry(ago(days=50), "basal_rate", 0.1, minutes=30)])
    book.choose_insulins(InsulinChoice(ago(days=55), rapid="ultra_rapid"))
    for days in (0, 45, 44.2, 59.9, 500, 0):
        assert_equals_replay(book, ago(days=days))


def test_daily_work_opens_no_more_days_in_a_long_history_than_in_a_short_one(accounts, monkeypatch):
    opened, read = [], SealedTransaction.day
    monkeypatch.setattr(SealedTransaction, "day", lambda transaction, day: opened.append(day) or read(transaction, day))

    def days_opened(days):
        accounts.create(str(days), PASSWORD)
        with closing(accounts.login(str(days), PASSWORD)) as book:
            ids = book.add([Entry(ago(days=days), "basal_rate", 1), *readings(days, every_min=1440)])
        opened.clear()
        with closing(accounts.login(str(days), PASSWORD)) as book:
            book.forecast(NOW)
            book.add([Entry(NOW, "bolus", 2)])
            book.delete(ids[5:6])
            book.forecast(NOW), book.latest("basal_rate"), book.latest("basal_dose"), book.page(None, 10)
        return len(opened)

    assert days_opened(900) == days_opened(90)


def test_own_thresholds_decide_the_warning(book):
    book.add(Entry(ago(back), "cgm", 88) for back in range(0, 60, 5))
    book.save_settings(Settings(warn_low_mgdl=100))
    assert book.forecast(NOW).warning.kind == "low"


def test_a_mistyped_reading_is_offered_for_review(book):
    book.add(Entry(ago(back), "cgm", 110) for back in range(0, 600, 5) if back != 100)
    ids = book.add([Entry(ago(100), "cgm", 310)])
    assert book.unlikely(ago(200), NOW)[0].id == ids[0]
    assert book.unlikely(ago(400), ago(100)) == []


def test_settings_from_another_version_are_tolerated():
    assert Settings.from_stored({"unit": "mmol/L", "not_yet_invented": 1}) == Settings(unit=Unit.MMOL)
    with pytest.raises(SettingsError, match="target range"):
        replace(Settings(), target_low_mgdl=200)


def test_an_unknown_insulin_is_refused(book):
    with pytest.raises(SettingsError):
        book.choose_insulins(InsulinChoice(NOW, rapid="water"))
    assert book.insulins() == []


def test_a_time_without_a_zone_is_refused(book):
    with pytest.raises(ValueError, match="no time zone"):
        book.forecast(NOW.replace(tzinfo=None))


def test_a_closed_logbook_gives_nothing(book):
    book.add(readings(5))
    book.forecast(NOW)
    book.close()
    with pytest.raises(LoginError, match="signed out"):
        book.forecast(NOW.astimezone(UTC))


@pytest.mark.parametrize("year", [YEARS[0], 1961, YEARS[-1]])
def test_every_year_that_an_entry_may_have_is_stored_and_forecast(book, year):
    end = datetime(year, 1, 1, 3, tzinfo=timezone(timedelta(hours=14)))
    entries = readings(30, end)
    ids = book.add(entries)
    assert (book.entries(), len(set(ids))) == (entries, 30)
    assert book.page(None, 30) == entries[::-1]
    assert book.forecast(end).reading_time == end
    assert len(book.delete(ids)) == 30


def test_a_preference_is_sealed_kept_and_written_only_when_it_changes(accounts, book):
    assert book.preference("columns") is None
    book.save_preference("columns", {"Zuckerwert": ("cgm", "mg/dL")})
    revision = book.revision()
    book.save_preference("columns", {"Zuckerwert": ("cgm", "mg/dL")})
    assert book.revision() == revision
    assert b"Zuckerwert" not in file_of(accounts).read_bytes()
    with closing(accounts.login(NAME, PASSWORD)) as again:
        assert again.preference("columns") == {"Zuckerwert": ["cgm", "mg/dL"]}
        again.save_preference("columns", None)
    assert book.preference("columns") is None


def test_an_entry_says_whether_it_was_typed(book):
    book.add(readings(2)[:1])
    book.import_entries(readings(2), "file", NOW)
    assert [entry.typed for entry in book.entries()] == [True, False]
