"""A full disk and a read-only folder, made with the operating system's own means."""

import os
import stat
from contextlib import closing, suppress
from pathlib import Path

import pytest

from glucose_core import Accounts, Entry, LoginError
from glucose_core.settings import Settings
from glucose_core.simulation import simulate
from glucose_core.store.backup import open_backup
from glucose_core.store.database import upgrade
from glucose_core.store.errors import SaveError, WaitError
from glucose_core.store.security import throttle
from tests.conftest import NAME, PASSWORD
from tests.faults.later_version import later_migrations
from tests.faults.processes import calling, obeying_permissions, python, usable
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, file_of, readings


def check_every_write_is_refused(folder, cause, impose, lift):
    accounts = Accounts(Path(folder) / "data")
    accounts.create(NAME, PASSWORD)
    book = accounts.login(NAME, PASSWORD)
    ids = book.add(readings(50))
    with closing(accounts.demo(ago(days=5))) as other:
        backup = open_backup(other.backup(PASSWORD), PASSWORD)
    today, later = upgrade.MIGRATIONS, later_migrations(Path(folder) / "migrations")
    before = file_of(accounts).read_bytes()

    def migrate():
        upgrade.MIGRATIONS = later
        try:
            accounts.login(NAME, PASSWORD)
        finally:
            upgrade.MIGRATIONS = today

    impose(accounts.data_dir)
    for write in (
        lambda: book.add([Entry(NOW, "bolus", 4)], token="form"),
        lambda: book.edit(ids[:1], [Entry(NOW, "bolus", 4)]),
        lambda: book.delete(ids),
        lambda: book.import_entries(simulate(NOW, 3), "file", NOW),
        lambda: book.restore(backup, NOW),
        lambda: book.save_settings(Settings(theme="dark")),
        lambda: accounts.change_password(NAME, PASSWORD, "new password"),
        lambda: accounts.create("Someone else", PASSWORD),
        migrate,
    ):
        with pytest.raises(SaveError, match=cause):
            write()
    with closing(accounts.login(NAME, PASSWORD)) as reader:  # looking still works
        assert (reader.entries(), book.settings, accounts.names()) == (readings(50), Settings(), [NAME])
        assert_equals_replay(reader)
    assert file_of(accounts).read_bytes() == before
    for _ in range(throttle.FREE_TRIES + 1):
        with suppress(LoginError):
            accounts.login(NAME, "wrong password")
    with pytest.raises(WaitError):
        accounts.login(NAME, PASSWORD)

    lift(accounts.data_dir)
    book.add([Entry(NOW, "bolus", 4)], token="form")  # the same tap again
    assert len(book.entries()) == 51
    print("refused and recovered")


def fill(folder, leaving=0):
    with (folder.parent / "filler").open("wb", buffering=0) as filler:
        with suppress(OSError):
            while filler.write(bytes(4096)):
                pass
        filler.truncate(filler.tell() - leaving)


def empty(folder):
    (folder.parent / "filler").unlink()


def on_a_full_disk(folder):
    check_every_write_is_refused(folder, "full", fill, empty)


def in_a_read_only_folder(folder):
    check_every_write_is_refused(
        folder, "may not write", lambda data: data.chmod(0o500), lambda data: data.chmod(0o700)
    )


def on_a_disk_that_fills_part_way(folder):
    accounts = Accounts(Path(folder) / "data")
    accounts.create(NAME, PASSWORD)
    book, person = accounts.login(NAME, PASSWORD), simulate(NOW, 10)
    book.add(person[-100:])
    for refusals in range(100):
        fill(accounts.data_dir, leaving=4096 * refusals)
        with suppress(SaveError):
            book.import_entries(person, "file", NOW)
            break
        assert len(book.entries()) == 100
        empty(accounts.data_dir)
    assert len(book.entries()) == len(person)
    print(refusals)


def with_a_small_disk_at(folder):
    """A 1 MB file system that only this command sees."""
    return usable("unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=1m small "$0" && exec "$@"', str(folder))


def test_a_full_disk_refuses_every_write_clearly_and_loses_nothing(tmp_path):
    assert "recovered" in python(*calling(on_a_full_disk, tmp_path), under=with_a_small_disk_at(tmp_path))


def test_an_import_that_runs_out_of_space_at_any_point_lands_whole_or_not_at_all(tmp_path):
    assert int(python(*calling(on_a_disk_that_fills_part_way, tmp_path), under=with_a_small_disk_at(tmp_path))) > 10


def test_a_read_only_folder_refuses_every_write_clearly_and_loses_nothing(tmp_path):
    assert "recovered" in python(*calling(in_a_read_only_folder, tmp_path), under=obeying_permissions())


def test_a_data_folder_that_is_a_file_is_refused_clearly(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SaveError, match="is a file"):
        Accounts(tmp_path / "file")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_every_file_is_for_its_owner_alone_even_while_writing(tmp_path):
    modes = {}

    def look(_=None):
        modes.update({path.suffix: stat.S_IMODE(path.stat().st_mode) for path in tmp_path.rglob("*")})

    umask = os.umask(0)
    try:
        accounts = Accounts(tmp_path / "data")
        accounts.create(NAME, PASSWORD)
        look()
        assert modes[".sqlite"] == 0o600
        file_of(accounts).chmod(0o666)  # as after copying it here
        with closing(accounts.login(NAME, PASSWORD)) as book:
            book.import_entries(readings(5), "file", NOW, progress=look)
    finally:
        os.umask(umask)
    assert modes == {"": 0o700, ".json": 0o600, ".sqlite": 0o600, ".sqlite-journal": 0o600}
