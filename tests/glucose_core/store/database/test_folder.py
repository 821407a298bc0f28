import sqlite3
import sys
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from glucose_core import Accounts
from glucose_core.store.database.folder import sqlite_uri
from tests.conftest import NAME, PASSWORD


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a b.sqlite"), "file:////server/share/a%20b.sqlite?mode=rw"),
        (PureWindowsPath(r"C:\Users\a.sqlite"), "file:///C:/Users/a.sqlite?mode=rw"),
        (PurePosixPath("/data/a?b#c.sqlite"), "file:///data/a%3Fb%23c.sqlite?mode=rw"),
    ],
)
def test_a_uri_never_has_a_host(path, uri):
    assert sqlite_uri(path, "rw") == uri


@pytest.mark.skipif(sys.platform == "win32", reason="there the path would name a real server")
def test_sqlite_opens_the_uri_of_a_share(tmp_path):
    """On POSIX, //tmp/x is /tmp/x, so the first two parts can stand in for a server and its share."""
    (path := tmp_path / "a.sqlite").touch()
    with closing(sqlite3.connect(sqlite_uri(PureWindowsPath(f"/{path}"), "rw"), uri=True)) as connection:
        connection.execute("CREATE TABLE opened (x)")
    assert path.stat().st_size


def test_the_data_folder_may_have_characters_that_mean_something_in_a_uri(tmp_path):
    accounts = Accounts(tmp_path / "100% #1 şeker")
    accounts.create(NAME, PASSWORD)
    accounts.login(NAME, PASSWORD).close()
