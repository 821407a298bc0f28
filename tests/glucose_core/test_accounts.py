import shutil
import sqlite3
import struct
import subprocess
import sys
import time
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from glucose_core import Accounts, Entry, LoginError
from glucose_core.settings import Settings
from glucose_core.store.errors import AccountError, WaitError
from glucose_core.store.security import throttle
from glucose_core.units import Unit
from tests.conftest import NAME, PASSWORD
from tests.glucose_core.store.people import NOW, file_of


@pytest.fixture
def clock(monkeypatch):
    """The throttle's time, as a list of one number."""
    now = [time.time()]
    monkeypatch.setattr(throttle, "time", type("Clock", (), {"time": lambda: now[0]}))
    return now


def try_wrong(accounts, times):
    for _ in range(times):
        with pytest.raises(LoginError, match="Wrong password"):
            accounts.login(NAME, "wrong password")


def test_each_person_sees_only_their_own(accounts, book):
    accounts.create("李明", "another password", Settings(unit=Unit.MMOL))
    book.add([Entry(NOW, "cgm", 120)])
    with closing(Accounts(accounts.data_dir).login("李明", "another password")) as other:
        assert other.entries() == []
        assert other.settings.unit is Unit.MMOL
    with pytest.raises(LoginError):
        accounts.login("李明", PASSWORD)


def test_any_name_is_text_and_never_a_path(accounts, tmp_path):
    names = ["../../escape", "CON", "a/b\\c:*?", "Robert'); DROP TABLE days;--", "مريم", "👩‍⚕️", "語" * 60, "."]
    for name in names:
        accounts.create(name, PASSWORD)
    assert sorted(accounts.names()) == sorted(names)
    assert list(tmp_path.iterdir()) == [accounts.data_dir]
    assert len(list(accounts.data_dir.glob("*.sqlite"))) == len(names)


@pytest.mark.parametrize("twin", ["AYŞE", " Ayşe  ", unicodedata.normalize("NFD", "Ayşe"), "Ay\u200bşe"])
def test_a_name_that_looks_the_same_is_the_same_account(accounts, book, twin):
    with pytest.raises(AccountError, match="already"):
        accounts.create(twin, PASSWORD)
    with closing(accounts.login(twin, PASSWORD)) as same:
        assert same.name == NAME


@pytest.mark.parametrize(
    ("name", "password", "field"),
    [
        ("", PASSWORD, "name"),
        (" \u200b", PASSWORD, "name"),
        ("a\0b", PASSWORD, "name"),
        ("a\ud800", PASSWORD, "name"),
        ("a\u202eb", PASSWORD, "name"),
        ("x" * 61, PASSWORD, "name"),
        (NAME, "7 chars", "password"),
    ],
)
def test_a_bad_name_or_password_names_its_field_and_makes_nothing(accounts, name, password, field):
    with pytest.raises(AccountError) as refusal:
        accounts.create(name, password)
    assert refusal.value.field == field
    assert list(accounts.data_dir.iterdir()) == []


def test_creating_one_name_twice_at_once_makes_one_account(accounts):
    with ThreadPoolExecutor() as pool:
        tries = {password: pool.submit(accounts.create, NAME, password) for password in ("password 1", "password 2")}
    (winner,) = (password for password, attempt in tries.items() if not attempt.exception())
    accounts.check_password(NAME, winner)


def test_a_password_opens_however_its_accents_are_encoded(accounts):
    accounts.create(NAME, "şifre şifre")
    with closing(accounts.login(NAME, unicodedata.normalize("NFD", "şifre şifre"))) as book:
        assert book.name == NAME


def test_argon2_runs_at_owasps_parameters_or_above(accounts, book):
    with closing(sqlite3.connect(file_of(accounts))) as file:
        (box,) = file.execute("SELECT box FROM keys WHERE purpose = 'password'").fetchone()
    memory_kib, passes = struct.unpack_from(">IB", box)
    assert memory_kib >= 19 * 1024
    assert passes >= 2


def test_wrong_passwords_bring_a_growing_delay_that_survives_a_restart(accounts, book, clock):
    try_wrong(accounts, throttle.FREE_TRIES)
    waits = []
    for _ in range(3):
        try_wrong(accounts, 1)
        with pytest.raises(WaitError) as refusal:
            Accounts(accounts.data_dir).login(NAME, PASSWORD)
        waits.append(refusal.value.seconds)
        clock[0] += refusal.value.seconds
    assert waits == [5, 10, 20]
    accounts.check_password(NAME, PASSWORD)
    try_wrong(accounts, throttle.FREE_TRIES)  # the count has started again


def test_the_delay_holds_in_another_process(accounts, book):
    try_wrong(accounts, throttle.FREE_TRIES + 1)
    code = (
        "import sys, time; from glucose_core import Accounts; then = float(sys.argv[2]); time.time = lambda: then; "
        f"Accounts(sys.argv[1]).login({NAME!a}, {PASSWORD!a})"
    )
    run = subprocess.run([sys.executable, "-c", code, accounts.data_dir, str(time.time())], capture_output=True)
    assert b"Too many wrong tries" in run.stderr


def test_setting_the_clock_back_does_not_lengthen_the_delay(accounts, book, clock):
    try_wrong(accounts, throttle.FREE_TRIES + 1)
    clock[0] -= 365 * 86400
    with pytest.raises(WaitError) as refusal:
        accounts.login(NAME, PASSWORD)
    assert refusal.value.seconds == 5
    clock[0] += 5
    accounts.check_password(NAME, PASSWORD)


def test_changing_the_password_keeps_the_entries_and_ends_the_old_one(accounts, book):
    book.add([Entry(NOW, "cgm", 120)])
    with pytest.raises(LoginError):
        accounts.change_password(NAME, "not the old one", "new password")
    accounts.change_password(NAME, PASSWORD, "new password")
    with pytest.raises(LoginError):
        accounts.login(NAME, PASSWORD)
    with closing(accounts.login(NAME, "new password")) as again:
        assert again.entries() == [Entry(NOW, "cgm", 120)]


def test_a_recovery_code_works_once_even_during_a_delay(accounts, clock):
    code = accounts.create(NAME, PASSWORD)
    try_wrong(accounts, throttle.FREE_TRIES + 1)
    sloppy = code.lower().replace("-", " ").replace("0", "o").replace("1", "l")
    next_code = accounts.recover(NAME, sloppy, "new password")
    accounts.check_password(NAME, "new password")
    with pytest.raises(LoginError, match="recovery code"):
        accounts.recover(NAME, code, "third password")
    assert accounts.recover(NAME, next_code, "third password") != next_code


def test_deleting_an_account_needs_its_password_and_leaves_no_file(accounts, book):
    with pytest.raises(LoginError):
        accounts.delete(NAME, "wrong password")
    book.close()
    accounts.delete(NAME, PASSWORD)
    assert list(accounts.data_dir.iterdir()) == []
    with pytest.raises(LoginError, match="no account"):
        accounts.login(NAME, PASSWORD)


@pytest.mark.parametrize("ending", ["revoked", "replaced", "password changed"])
def test_a_stay_signed_in_key_works_until_it_is_ended(accounts, book, ending):
    key = book.stay_signed_in()
    with closing(Accounts(accounts.data_dir).resume(key)) as resumed:
        assert resumed.name == NAME
    {
        "revoked": book.revoke_stay_signed_in,
        "replaced": book.stay_signed_in,
        "password changed": lambda: accounts.change_password(NAME, PASSWORD, "new password"),
    }[ending]()
    with pytest.raises(LoginError):
        accounts.resume(key)


def test_the_database_file_alone_is_a_whole_account(accounts, book, tmp_path):
    book.add([Entry(NOW, "cgm", 120)])
    elsewhere = Accounts(tmp_path / "100% sure? #2")
    shutil.copy(file_of(accounts), elsewhere.data_dir)
    assert elsewhere.names() == [NAME]
    with closing(elsewhere.login(NAME, PASSWORD)) as copy:
        assert copy.entries() == book.entries()


def test_the_demo_has_a_forecast_and_touches_no_file(accounts):
    with closing(accounts.demo(NOW)) as demo:
        first, last = demo.span()
        assert (last - first).days in (13, 14)
        assert demo.is_demo
        assert demo.forecast(NOW).reading_time == NOW
    assert list(accounts.data_dir.iterdir()) == []


def test_listing_loads_nothing_heavy_and_signing_in_does_not_load_alembic(accounts, book):
    code = (
        "import sys; from glucose_core import Accounts; accounts = Accounts(sys.argv[1]); (name,) = accounts.names(); "
        "heavy = {'numpy', 'sqlalchemy', 'alembic', 'cryptography', 'argon2'}; print(heavy & set(sys.modules)); "
        f"accounts.login(name, {PASSWORD!a}); print('alembic' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code, accounts.data_dir], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["set()", "False"]
