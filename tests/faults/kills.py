"""Kills a process at random moments of each kind of write, then checks the account.

    python -m tests.faults.kills ROUNDS [SEED]

An undisturbed run records the account's state after each step. After a kill, the account must be in the state
of the last step that was confirmed or of the next, and its forecast must equal a fresh replay. Every other
kill waits for SQLite's journal to appear, since that brief moment is the dangerous one.
"""

import os
import random
import shutil
import signal
import sqlite3
import sys
import tempfile
import time
import traceback
from collections import Counter
from contextlib import closing
from functools import partial
from pathlib import Path

from glucose_core import Accounts, Entry, LoginError
from glucose_core.settings import Settings
from glucose_core.simulation import simulate
from glucose_core.store.backup import open_backup
from glucose_core.store.database import upgrade
from glucose_core.store.database.folder import journal_of
from tests.conftest import NAME, PASSWORD
from tests.faults.later_version import LATER, later_migrations
from tests.glucose_core.store.people import NOW, ago, assert_equals_replay, file_of

COMMIT_S = 0.002  # about how long a journal lives
NEW_PASSWORD = "battery staple"
PERSON = simulate(NOW, 12, sensor_min=15)
STORED = [entry for entry in PERSON if entry.time > ago(days=4)]


def adding(accounts, _):
    book = accounts.login(NAME, PASSWORD)
    groups = ([Entry(ago(back), "bolus", 2), Entry(ago(back, days=2), "carbs", 30)] for back in range(1, 4))
    return [partial(book.add, group) for group in groups]


def deleting(accounts, _):
    book = accounts.login(NAME, PASSWORD)
    ids = [entry.id for entry in book.entries()]
    return [partial(book.delete, ids[first::50]) for first in range(3)]


def importing(accounts, _):
    return [partial(accounts.login(NAME, PASSWORD).import_entries, PERSON, "file", NOW)]


def changing_password(accounts, _):
    return [partial(accounts.change_password, NAME, PASSWORD, NEW_PASSWORD)]


def restoring(accounts, backup):
    return [partial(accounts.login(NAME, PASSWORD).restore, backup, NOW)]


def migrating(accounts, _):
    return [partial(accounts.login, NAME, PASSWORD)]


SCENARIOS = {
    "add": adding,
    "delete": deleting,
    "import": importing,
    "password change": changing_password,
    "restore": restoring,
    "migration": migrating,
}


def state_of(accounts):
    with closing(sqlite3.connect(file_of(accounts))) as file:
        assert file.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        (version,) = file.execute("SELECT version_num FROM alembic_version").fetchone()
        if version == LATER:
            assert file.execute("SELECT DISTINCT spare FROM days").fetchall() == [(1,)]
    try:
        password, book = PASSWORD, accounts.login(NAME, PASSWORD)
    except LoginError:
        password, book = NEW_PASSWORD, accounts.login(NAME, NEW_PASSWORD)
    with closing(book):
        assert_equals_replay(book)
        assert not list(accounts.data_dir.glob("*.upgrade*"))
        return version, password, book.entries(), book.settings, book.imports(), book.preview_import(STORED)


def run_in_child(prepare, steps, kill_when):
    """Returns how many steps were confirmed, and how long the child worked."""
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            planned = prepare()[:steps]
            os.write(writer, b"!")
            for step in planned:
                step()
                os.write(writer, b"+")
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    os.close(writer)
    with os.fdopen(reader, "rb", buffering=0) as confirmations:
        confirmations.read(1)
        began = time.perf_counter()
        if kill_when:
            kill_when()
            os.kill(child, signal.SIGKILL)
        confirmed = len(confirmations.readall())
    took_s = time.perf_counter() - began
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) in (0, -signal.SIGKILL)
    return confirmed, took_s


def wait_for(journal, at_most_s, then_s):
    deadline = time.perf_counter() + at_most_s
    while not journal.exists() and time.perf_counter() < deadline:
        time.sleep(0.0001)
    time.sleep(then_s)


def torment(scenario, template, backup, rounds, chance):
    def attempt(steps=None, kill_when=None):
        folder = template.with_name("round")
        shutil.rmtree(folder, ignore_errors=True)
        accounts = Accounts(shutil.copytree(template, folder))
        journal = journal_of(file_of(accounts))
        result = run_in_child(partial(scenario, accounts, backup), steps, kill_when and partial(kill_when, journal))
        return *result, journal.exists(), state_of(accounts)

    steps, took_s, _, last = attempt()
    states = [*(attempt(count)[-1] for count in range(steps)), last]
    assert all(states.count(state) == 1 for state in states), "a step changed nothing"
    counts = Counter()
    while counts["kills"] < rounds:
        if counts["kills"] % 2:
            moment = partial(wait_for, at_most_s=0, then_s=chance.uniform(0, took_s))
        else:
            moment = partial(wait_for, at_most_s=3 * took_s, then_s=chance.uniform(0, COMMIT_S))
        confirmed, _, mid_write, state = attempt(None, moment)
        assert state in states[confirmed : confirmed + 2], "lost or half done"
        if confirmed == steps:  # it had finished: that is no kill, and the next should come sooner
            took_s *= 0.9
            counts["late"] += 1
            assert counts["late"] < 20 + 3 * rounds, "the kills keep coming too late"
        else:
            counts.update(kills=1, mid_write=mid_write, landed=state != states[confirmed])
    return counts


def main(rounds, seed=0):
    with tempfile.TemporaryDirectory() as scratch:
        accounts = Accounts(Path(scratch) / "template")
        accounts.create(NAME, PASSWORD)
        with closing(accounts.login(NAME, PASSWORD)) as book:
            book.add(STORED)
        with closing(accounts.demo(ago(days=5))) as other:
            other.save_settings(Settings(theme="dark"))
            backup = open_backup(other.backup(PASSWORD), PASSWORD)
        print("| During | Kills | With a journal open | Unconfirmed, yet saved whole | Lost or half done |")
        for name, scenario in SCENARIOS.items():
            if scenario is migrating:
                upgrade.MIGRATIONS = later_migrations(Path(scratch) / "migrations")
            counts = torment(scenario, accounts.data_dir, backup, rounds, random.Random(seed))
            print(f"| {name} | {counts['kills']} | {counts['mid_write']} | {counts['landed']} | 0 |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
