import json
import random
import sqlite3
from collections import Counter
from contextlib import closing

import pytest
from hypothesis import settings

from glucose_core import LoginError
from glucose_core.settings import Settings
from glucose_core.store.backup import open_backup
from glucose_core.store.entries.records import day_of, micros
from glucose_core.store.errors import AccountError, DamagedError, NewerVersionError, SaveError, UnreadableError
from tests.conftest import NAME, PASSWORD
from tests.faults.stored_accounts import STORED, copy_of
from tests.glucose_core.store.people import NOW, assert_equals_replay, file_of, readings

ENTRIES = readings(20 * 96, every_min=15)
DAMAGES = {
    "emptied": lambda data: b"",
    "cut to a header": lambda data: data[:100],
    "cut in half": lambda data: data[: len(data) // 2],
    "one byte short": lambda data: data[:-1],
    "one page short": lambda data: data[:-4096],
    "zeroed": lambda data: bytes(len(data)),
    "another kind of file": lambda data: b"time,kind,value,minutes\n" * 500,
}


@pytest.fixture
def path(accounts, book):
    book.add(ENTRIES)
    book.save_settings(Settings(theme="dark"))
    return file_of(accounts)


def change(path, statement):
    with closing(sqlite3.connect(path)) as file, file:
        file.execute(statement)


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_file_is_named_kept_and_replaced_from_a_backup(accounts, book, path, damage):
    backup = book.backup(PASSWORD)
    book.close()
    damaged = DAMAGES[damage](path.read_bytes())
    path.write_bytes(damaged)

    with pytest.raises(DamagedError, match="damaged"):
        accounts.login(NAME, PASSWORD)
    with pytest.raises(AccountError, match="already"):
        accounts.create(NAME, PASSWORD)
    assert (accounts.names(), path.read_bytes()) == ([NAME], damaged)

    accounts.rebuild(NAME, PASSWORD)
    with closing(accounts.login(NAME, PASSWORD)) as rebuilt:
        rebuilt.restore(open_backup(backup, PASSWORD), NOW)
        assert rebuilt.entries() == ENTRIES
    assert path.with_suffix(".unreadable-1").read_bytes() == damaged


def test_other_accounts_open_beside_a_damaged_one(accounts, path):
    accounts.create("Bo", PASSWORD)
    path.write_bytes(b"rubbish")
    assert accounts.names() == [NAME, "Bo"]
    accounts.check_password("Bo", PASSWORD)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE days SET sealed = zeroblob(99) WHERE day = {day}",
        "UPDATE days SET sealed = (SELECT sealed FROM days WHERE day = {day} + 1) WHERE day = {day}",
        "DELETE FROM days WHERE day = {day}",
    ],
)
def test_one_bad_day_stops_the_forecast_and_rebuilding_saves_all_the_others(accounts, book, path, statement):
    change(path, statement.format(day=day_of(micros(NOW)) - 10))
    with pytest.raises(DamagedError):
        book.forecast(NOW)
    book.close()
    with pytest.raises(DamagedError):  # which is where a rebuild is offered
        accounts.login(NAME, PASSWORD)
    with pytest.raises(LoginError, match="Wrong password"):
        accounts.rebuild(NAME, "wrong password")
    done = accounts.rebuild(NAME, PASSWORD)
    assert done.rescued == len(ENTRIES) - 96
    accounts.recover(NAME, done.recovery_code, "new password")
    with closing(accounts.login(NAME, "new password")) as rebuilt:
        rebuilt.add(ENTRIES[-1:])
        assert len({entry.id for entry in rebuilt.entries()}) == done.rescued + 1
        assert rebuilt.settings.theme == "dark"
        assert_equals_replay(rebuilt)
    assert sorted(one.suffix for one in accounts.data_dir.iterdir()) == [".json", ".sqlite", ".unreadable-1"]


def test_rebuilding_a_cut_file_saves_most_of_it(accounts, book, path):
    book.close()
    path.write_bytes(path.read_bytes()[:-4096])
    assert len(ENTRIES) / 2 < accounts.rebuild(NAME, PASSWORD).rescued < len(ENTRIES)


def test_a_sound_account_cannot_be_rebuilt(accounts, path):
    with pytest.raises(AccountError, match="Nothing is wrong"):
        accounts.rebuild(NAME, PASSWORD)


def test_a_file_from_a_newer_version_is_named_and_left_alone(accounts, book, path):
    change(path, "UPDATE alembic_version SET version_num = '9999'")
    newer = path.read_bytes()
    with pytest.raises(NewerVersionError, match="newer version"):
        book.add(ENTRIES[:1])
    book.close()
    with pytest.raises(NewerVersionError, match="newer version"):
        accounts.login(NAME, PASSWORD)
    with pytest.raises(LoginError, match="Wrong password"):
        accounts.rebuild(NAME, "wrong password")
    assert path.read_bytes() == newer
    assert accounts.rebuild(NAME, PASSWORD).rescued == 0
    assert path.with_suffix(".unreadable-1").read_bytes() == newer


def test_a_damaged_card_costs_nothing(accounts, path):
    path.with_suffix(".json").write_bytes(b'{"name": \xff')
    assert accounts.names() == [NAME]
    accounts.check_password(NAME, PASSWORD)


def test_flipped_bytes_give_a_clear_error_or_the_right_entries_and_never_wrong_ones(accounts, book, path):
    book.close()
    sound, chance, outcomes = path.read_bytes(), random.Random(0), Counter()
    used = [place for place, byte in enumerate(sound) if byte]
    structure = [place for place in used if place < 4096 or place % 4096 < 24]
    for trial in range(settings().max_examples * 3 // 10):
        damaged = bytearray(sound)
        damaged[chance.choice(used if trial % 2 else structure)] ^= chance.randrange(1, 256)
        path.write_bytes(damaged)
        try:
            with closing(accounts.login(NAME, PASSWORD)) as opened:
                assert opened.entries() == ENTRIES
                assert opened.forecast(NOW)
            outcomes["harmless"] += 1
        except (UnreadableError, SaveError) as error:
            outcomes[type(error).__name__] += 1
            assert path.read_bytes() == damaged
            if trial % 5 == 0:
                assert accounts.rebuild(NAME, PASSWORD).rescued <= len(ENTRIES)
    print(dict(outcomes))
    assert outcomes["DamagedError"]


def lose_a_day(accounts, password):
    change(file_of(accounts), f"UPDATE days SET sealed = zeroblob(99) WHERE day = {day_of(micros(NOW)) - 10}")
    with pytest.raises(DamagedError), closing(accounts.login(NAME, password)) as book:
        book.entries()


def test_a_recovery_code_rebuilds_a_damaged_account_as_the_password_does(accounts):
    code = accounts.create(NAME, PASSWORD)
    with closing(accounts.login(NAME, PASSWORD)) as book:
        book.add(ENTRIES)
    lose_a_day(accounts, PASSWORD)
    damaged = file_of(accounts).read_bytes()
    with pytest.raises(DamagedError):
        accounts.recover(NAME, code, "new password", rebuild=False)
    with pytest.raises(LoginError, match="not this account's recovery code"):
        accounts.rebuild(NAME, "new password", recovery_code="AAAA")
    assert file_of(accounts).read_bytes() == damaged

    new_code = accounts.recover(NAME, code, "new password")
    with closing(accounts.login(NAME, "new password")) as rebuilt:
        assert len(rebuilt.entries()) == len(ENTRIES) - 96
    assert file_of(accounts).with_suffix(".unreadable-1").read_bytes() == damaged
    accounts.recover(NAME, new_code, PASSWORD)


def test_a_code_whose_key_is_lost_does_not_empty_an_account_that_the_password_still_opens(accounts, book, path):
    change(path, "UPDATE keys SET box = zeroblob(99) WHERE purpose = 'recovery'")
    with pytest.raises(LoginError, match="old password"):
        accounts.recover(NAME, "any code", "new password")
    assert book.entries() == ENTRIES


def test_a_damaged_account_of_the_first_format_is_rebuilt_with_its_entries(tmp_path):
    accounts = copy_of("0001", tmp_path)
    path = file_of(accounts)
    change(path, f"UPDATE days SET sealed = zeroblob(99) WHERE day = {day_of(micros(NOW)) - 400}")
    expected = json.loads((STORED / "0001" / "expected.json").read_text())["contents"]["entries"]
    assert accounts.rebuild(NAME, PASSWORD).rescued == len(expected) - 1
