import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from glucose_core import LoginError
from glucose_core.store.backup import open_backup
from glucose_core.store.database import schema, upgrade
from glucose_core.store.database.connection import Database
from glucose_core.store.errors import SaveError
from tests.conftest import NAME, PASSWORD
from tests.faults.later_version import LATER, later_migrations
from tests.faults.stored_accounts import STORED, contents, copy_of
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, file_of, readings

FORMATS = upgrade.known_formats(upgrade.MIGRATIONS)


def expected_of(version):
    return json.loads((STORED / version / "expected.json").read_text())


def assert_whole(book, version):
    found, expected = contents(book), expected_of(version)["contents"]
    assert found.pop("settings").items() >= expected.pop("settings").items()  # later versions have more
    assert found == expected


def test_the_migrations_build_todays_tables_and_are_named_in_order(accounts, book):
    with closing(Database(file_of(accounts))) as database, database.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
    chain = ScriptDirectory(str(upgrade.MIGRATIONS)).walk_revisions()
    assert tuple(step.revision for step in chain)[::-1] == FORMATS


@pytest.mark.parametrize("version", FORMATS)
def test_an_account_of_every_released_format_opens_whole(tmp_path, version):
    accounts, expected = copy_of(version, tmp_path), expected_of(version)
    assert accounts.names() == [NAME]
    with closing(accounts.login(NAME, PASSWORD)) as book:
        assert_whole(book, version)
        assert book.forecast(NOW).reading_time == NOW
        assert book.follow_schedule(ago(days=-1)) == 2
        assert book.undo_import(book.imports()[0].id) == 7
    accounts.resume(expected["stay signed in"]).close()
    accounts.recover(NAME, expected["recovery code"], "new password")


@pytest.mark.parametrize("version", FORMATS)
def test_a_backup_of_every_released_format_restores_whole(book, version):
    book.restore(open_backup((STORED / version / "backup.glucast").read_bytes(), PASSWORD), NOW)
    book.delete(book.scheduled(entry.id for entry in book.entries()))  # where the schedule takes up again
    assert_whole(book, version)


def test_signing_in_twice_at_once_migrates_once_and_leaves_no_copy(tmp_path, monkeypatch):
    accounts = copy_of(FORMATS[0], tmp_path / "data")
    monkeypatch.setattr(upgrade, "MIGRATIONS", later_migrations(tmp_path / "later"))
    with ThreadPoolExecutor() as pool:
        for book in pool.map(accounts.login, [NAME] * 2, [PASSWORD] * 2):
            with closing(book):
                assert_whole(book, FORMATS[0])
    with closing(sqlite3.connect(file_of(accounts))) as file:
        assert file.execute("SELECT version_num FROM alembic_version").fetchall() == [(LATER,)]
    assert sorted(path.suffix for path in accounts.data_dir.iterdir()) == [".json", ".sqlite"]


def test_a_failing_migration_leaves_the_file_as_it_was(accounts, book, tmp_path, monkeypatch):
    book.add(readings(50))
    before = file_of(accounts).read_bytes()
    wrecker = '\nop.drop_table("days")\nop.execute("COMMIT")\n1 / 0\n'
    with monkeypatch.context() as later:
        later.setattr(upgrade, "MIGRATIONS", later_migrations(tmp_path / "later", wrecker))
        with pytest.raises(LoginError, match="Wrong password"):
            accounts.login(NAME, "wrong password")
        with pytest.raises(SaveError, match="file is unchanged"):
            accounts.login(NAME, PASSWORD)
    assert file_of(accounts).read_bytes() == before
    assert sorted(path.suffix for path in accounts.data_dir.iterdir()) == [".json", ".sqlite"]
    assert_equals_replay(book)


def test_missing_migrations_are_an_error_and_not_an_empty_file(accounts, tmp_path, monkeypatch):
    monkeypatch.setattr(upgrade, "MIGRATIONS", tmp_path / "nowhere")
    with pytest.raises(SaveError, match="migrations are missing"):
        accounts.create(NAME, PASSWORD)
    assert list(accounts.data_dir.iterdir()) == []
