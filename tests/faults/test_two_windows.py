import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from glucose_core import Accounts, Entry, LoginError
from glucose_core.settings import Settings
from glucose_core.store.database import connection
from glucose_core.store.errors import SaveError
from tests.conftest import NAME, PASSWORD
from tests.faults.processes import ROOT, calling
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, readings

WRITES = 40


def write_many(book, who):
    for number in range(WRITES):
        book.add([Entry(ago(number), "bolus", 0.1, note=f"{who} {number}")])
    book.import_entries(readings(100), "the same file", NOW)


def write_when_told(folder, who):
    with closing(Accounts(folder).login(NAME, PASSWORD)) as book:
        print("ready", flush=True)
        sys.stdin.read()
        write_many(book, who)


def test_processes_and_threads_writing_at_once_lose_nothing_and_see_each_other(accounts, book):
    book.add(readings(10))
    stale, revision = book.forecast(NOW), book.revision()
    commands = [[sys.executable, *calling(write_when_told, accounts.data_dir, who)] for who in "ab"]
    others = [
        subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for command in commands
    ]
    assert [other.stdout.readline().strip() for other in others] == [b"ready"] * 2
    with ThreadPoolExecutor(4) as pool, closing(accounts.login(NAME, PASSWORD)) as window:
        work = [
            *(pool.submit(other.communicate) for other in others),
            *(pool.submit(write_many, window, who) for who in "cd"),
        ]
        for job in work:
            job.result()
    assert [other.returncode for other in others] == [0, 0]
    notes = sorted(entry.note for entry in book.entries(kinds=["bolus"]))
    assert notes == sorted(f"{who} {number}" for who in "abcd" for number in range(WRITES))
    assert book.entries(kinds=["cgm"]) == readings(100)
    assert book.revision() != revision
    assert book.forecast(NOW).insulin_on_board_u > stale.insulin_on_board_u + 10
    assert_equals_replay(book)


def test_settings_saved_in_one_window_reach_the_other(accounts, book):
    with closing(accounts.login(NAME, PASSWORD)) as other:
        other.save_settings(Settings(theme="dark"))
    book.revision()
    assert book.settings.theme == "dark"


def test_a_window_that_cannot_get_its_turn_says_so_and_can_try_again(accounts, book, monkeypatch):
    monkeypatch.setattr(connection, "BUSY_TIMEOUT_S", 0.05)
    with closing(accounts.login(NAME, PASSWORD)) as other:

        def meanwhile(share):
            with pytest.raises(SaveError, match="Another window"):
                other.add([Entry(NOW, "bolus", 1)])

        book.import_entries(readings(3), "file", NOW, progress=meanwhile)
        other.add([Entry(NOW, "bolus", 1)])
    assert len(book.entries()) == 4


@pytest.mark.skipif(sys.platform == "win32", reason="Windows refuses to delete an open file")
def test_a_window_on_a_deleted_account_neither_shows_it_nor_writes_into_its_successor(accounts, book):
    accounts.delete(NAME, PASSWORD)
    accounts.create(NAME, "someone else's")
    for action in (book.entries, lambda: book.add(readings(1))):
        with pytest.raises(LoginError, match="deleted"):
            action()
