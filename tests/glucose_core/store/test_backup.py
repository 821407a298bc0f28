import json
import zlib
from contextlib import closing

import pytest

from glucose_core import Accounts, Entry
from glucose_core.forecast.result import Point
from glucose_core.insulins import InsulinChoice
from glucose_core.schedule import BasalSchedule
from glucose_core.settings import Settings
from glucose_core.store import backup
from glucose_core.store.backup import SIGNATURE, open_backup
from glucose_core.store.errors import AccountError, BackupError, CancelledError
from glucose_core.store.security.sealing import encrypt_with_secret
from glucose_core.store.transfer.imports import Preview
from glucose_core.units import Unit
from tests.glucose_core.store.people import NOW, ago, assert_same_forecast, readings

SECRET = "backup password"


@pytest.fixture
def other(tmp_path):
    """An empty account on another device."""
    accounts = Accounts(tmp_path / "other device")
    accounts.create("New phone", "other password")
    with closing(accounts.login("New phone", "other password")) as book:
        yield book


def test_a_backup_carries_the_whole_account_to_another_device(book, other):
    ids = book.add([*readings(300), Entry(ago(30), "bolus", 3, note="öğle yemeği")])
    book.remember_shown(ids[0], 60, Point(60, NOW, 150, 120, 180, 150))
    book.delete(ids[5:6])
    book.save_settings(Settings(unit=Unit.MMOL, theme="dark"))
    book.choose_insulins(InsulinChoice(ago(days=3), "ultra_rapid", "degludec"))
    book.set_basal_schedule(BasalSchedule(((0, 0.8), (360, 1.1))), ago(days=2))
    book.follow_schedule(NOW)
    data = book.backup(SECRET)
    assert "Ayşe".encode() not in data

    other.restore(open_backup(data, SECRET), NOW)
    assert other.entries() == [*book.entries(), Entry(NOW, "basal_rate", 1.1)]  # the schedule takes up again
    assert (other.settings, other.insulins()) == (book.settings, book.insulins())
    assert list(other.shown(entry.id for entry in other.entries()).values()) == list(book.shown(ids).values())
    assert other.preview_import(readings(300)).deleted == 1
    assert_same_forecast(other.forecast(NOW), book.forecast(NOW))
    for device in (book, other):
        device.follow_schedule(ago(days=-1))
    assert other.entries(ago(-1)) == book.entries(ago(-1)) != []


def test_restoring_merges_and_a_second_time_changes_nothing(book, other):
    book.add(readings(20)[:15])
    book.delete(book.add(readings(20)[-1:]))
    other.add(readings(20)[10:])
    other.save_settings(Settings(theme="dark"))
    opened = open_backup(book.backup(SECRET), SECRET)
    assert [other.restore(opened, NOW, take_settings=False).count for _ in range(2)] == [10, 0]
    assert other.entries() == readings(20)
    assert other.settings.theme == "dark"


def test_entries_deleted_since_the_backup_return_only_on_request(book):
    ids = book.add(readings(5))
    opened = open_backup(book.backup(SECRET), SECRET)
    book.delete(ids)
    assert book.restore(opened, NOW).count == 0
    assert book.restore(opened, NOW, revive=True).count == 5


def test_a_cancelled_restore_changes_nothing(book, other):
    def cancel_at_the_end(share):
        if share == 1:
            raise CancelledError

    book.add(readings(5))
    book.save_settings(Settings(theme="dark"))
    with pytest.raises(CancelledError):
        other.restore(open_backup(book.backup(SECRET), SECRET), NOW, progress=cancel_at_the_end)
    assert (other.entries(), other.settings) == ([], Settings())


def test_a_wrong_or_short_password_is_refused(book):
    with pytest.raises(BackupError, match="not the password"):
        open_backup(book.backup(SECRET), "wrong password")
    with pytest.raises(AccountError, match="at least 8"):
        book.backup("short")


def test_every_cut_and_every_flipped_byte_is_noticed(book):
    book.add(readings(5))
    data = book.backup(SECRET)
    for place in range(len(data)):
        flipped = data[:place] + bytes([data[place] ^ 0x40]) + data[place + 1 :]
        for broken in (data[:place], flipped):
            with pytest.raises(BackupError, match="damaged" if place >= len(SIGNATURE) else "not a Glucast backup"):
                open_backup(broken, SECRET)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [(json.dumps({"format": 2}), "newer version"), ("[]", "damaged"), ("\0" * 2000, "more than Glucast can restore")],
)
def test_a_well_sealed_backup_with_other_contents_is_refused(monkeypatch, contents, cause):
    monkeypatch.setattr(backup, "LARGEST_UNPACKED_BYTES", 1000)
    with pytest.raises(BackupError, match=cause):
        open_backup(SIGNATURE + encrypt_with_secret(zlib.compress(contents.encode()), SECRET), SECRET)


def test_a_corrected_entry_is_not_taken_for_the_wrong_one_that_it_replaced(book, other):
    book.edit(book.add([Entry(NOW, "cgm", 120)]), [Entry(NOW, "cgm", 121)])
    book.delete(book.add([Entry(NOW, "bolus", 4)] * 2)[:1])  # saved twice by mistake
    opened = open_backup(book.backup(SECRET), SECRET)
    other.undo_import(other.restore(opened, NOW).id)
    assert other.preview_restore(opened) == Preview(new=2, known=0, deleted=0)
    other.restore(opened, NOW)
    assert other.entries() == book.entries()


def test_the_preview_of_a_backup_counts_what_restoring_it_adds(book, other):
    book.add([Entry(ago(5), "bolus", 2)])
    other.add([Entry(NOW, "bolus", 2)])
    opened = open_backup(book.backup(SECRET), SECRET)
    assert other.preview_restore(opened).new == other.restore(opened, NOW).count == 1
