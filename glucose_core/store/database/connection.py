"""One connection to one account's file, with its transactions and its errors put in plain words."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, StaticPool, create_engine
from sqlalchemy.exc import DBAPIError

from glucose_core.errors import GlucastError
from glucose_core.i18n import N_, _
from glucose_core.store.database.folder import sqlite_uri
from glucose_core.store.errors import DISK_FULL, READ_ONLY, WRITE_FAILED, DamagedError, LoginError, SaveError

BUSY_TIMEOUT_S = 30  # longer than another window's import of five years

# A write-ahead log would keep deleted entries in a second file. A rollback journal goes at each commit.
_PRAGMAS = (
    "secure_delete = ON",
    "synchronous = EXTRA",
    "fullfsync = ON",  # on Apple's systems a plain fsync stops short of the storage
    "temp_store = MEMORY",
    "cell_size_check = ON",
)
_ERROR_MESSAGES = {
    sqlite3.SQLITE_FULL: DISK_FULL,
    sqlite3.SQLITE_IOERR: WRITE_FAILED,
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: READ_ONLY,
    sqlite3.SQLITE_PERM: READ_ONLY,
    sqlite3.SQLITE_BUSY: N_("Another window is busy with this account, so nothing was saved. Try again in a moment."),
}


class Database:
    """An existing file, or memory if `path` is None. `salvage` reads what it can of a damaged file."""

    def __init__(self, path: Path | None, *, salvage: bool = False) -> None:
        self.path = path
        self.lock = threading.RLock()
        self._writes = 0
        self._closed = False
        self._inode = _inode(path)
        with explained_errors():
            self.driver = _connect(path, salvage)
            self._engine = create_engine(
                "sqlite://", creator=lambda: self.driver, poolclass=StaticPool, hide_parameters=True
            )
            self._connection = self._engine.connect()

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[Connection]:
        with self.lock, explained_errors():
            if self._closed:
                raise LoginError(_("This account has been signed out."))
            if _inode(self.path) != self._inode:
                raise LoginError(_("This account was deleted or rebuilt in another window. Sign in again."))
            with self._connection.begin():
                try:
                    self.driver.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    yield self._connection
                    self.driver.commit()
                finally:
                    self.driver.rollback()  # also after a refused commit, which leaves the transaction open
            self._writes += write

    def revision(self) -> int:
        """Within a transaction: a number that differs after any write, by any window or process."""
        return int(self.driver.execute("PRAGMA data_version").fetchone()[0]) + self._writes

    def check_length(self) -> None:
        """SQLite reads a cut last page as zeros without complaint."""
        with self.transaction():
            (pages,) = self.driver.execute("PRAGMA page_count").fetchone()
            (page_size,) = self.driver.execute("PRAGMA page_size").fetchone()
            if self.path and self.path.stat().st_size < max(pages, 1) * page_size:
                raise DamagedError

    def check_structure(self) -> None:
        """Reads the whole file."""
        with self.transaction():
            if self.driver.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise DamagedError

    def close(self) -> None:
        with self.lock:
            if not self._closed:
                self._closed = True
                self._connection.close()
                self._engine.dispose()


@contextmanager
def explained_errors() -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        raise _explain(error.orig) from error.orig
    except (sqlite3.Error, UnicodeDecodeError) as error:  # the second: SQLite quoting a garbled table name
        raise _explain(error) from error


def _explain(error: BaseException | None) -> GlucastError:
    refusal = _ERROR_MESSAGES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    return SaveError(_(refusal)) if refusal else DamagedError()


def _connect(path: Path | None, salvage: bool) -> sqlite3.Connection:
    address = sqlite_uri(path, "ro" if salvage else "rw") if path else ":memory:"
    driver = sqlite3.connect(address, uri=True, timeout=BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False)
    try:
        # With a writable schema SQLite puts up with a file that is shorter than its header says.
        for pragma in ("writable_schema = ON",) if salvage else _PRAGMAS:
            driver.execute(f"PRAGMA {pragma}")
    except BaseException:
        driver.close()
        raise
    return driver


def _inode(path: Path | None) -> int | None:
    try:
        return path.stat().st_ino if path else None
    except FileNotFoundError:
        return None
