"""The data folder: which files an account has, and changing them safely.

An account is `STEM.sqlite`, where the stem is a hash of its name. Beside it, `STEM.json` is its card:
the name again, so that a damaged account is still listed, and the count of wrong passwords.
"""

import errno
import hashlib
import json
import os
import sqlite3
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path, PurePath
from urllib.parse import quote

from glucose_core.i18n import _
from glucose_core.store.errors import DISK_FULL, READ_ONLY, WRITE_FAILED, SaveError
from glucose_core.store.security.credentials import name_identity

OWNER_ONLY_FILE = 0o600
OWNER_ONLY_FOLDER = 0o700

_THREADS = threading.Lock()


@dataclass(frozen=True)
class AccountCard:
    """What is known of an account without opening its database."""

    name: str
    wrong_tries: int = 0
    last_wrong_s: float = 0.0  # Unix time


def account_path(folder: Path, name: str) -> Path:
    stem = hashlib.sha256(name_identity(name).encode(errors="surrogatepass")).hexdigest()[:32]
    return folder / f"{stem}.sqlite"


def account_names(folder: Path) -> list[str]:
    names = []
    for path in folder.glob("*.sqlite"):
        card = read_card(path)
        name = card.name if card else _name_inside(path)
        if name and account_path(folder, name) == path:
            names.append(name)
    return sorted(names, key=name_identity)


def read_card(path: Path) -> AccountCard | None:
    try:
        stored = json.loads(path.with_suffix(".json").read_bytes())
        card = AccountCard(str(stored["name"]), int(stored["wrong_tries"]), float(stored["last_wrong_s"]))
    except (OSError, ValueError, TypeError, KeyError):
        return None
    return card if account_path(path.parent, card.name) == path else None


def write_card(path: Path, card: AccountCard) -> None:
    """Call it within `locked`."""
    draft = create_empty(path.with_suffix(".json-draft"))
    draft.write_text(json.dumps(asdict(card)), encoding="ascii")
    atomic_replace(draft, path.with_suffix(".json"))


def create_empty(path: Path) -> Path:
    """An empty file for its owner alone, in place of whatever an interrupted attempt left there."""
    discard(path)
    path.touch(OWNER_ONLY_FILE, exist_ok=False)
    return path


def discard(path: Path) -> None:
    path.unlink(missing_ok=True)
    journal_of(path).unlink(missing_ok=True)


def sqlite_uri(path: PurePath, mode: str) -> str:
    """SQLite refuses a host in a URI, so a Windows share goes into the path: `file:////server/share/...`."""
    text = path.as_posix()
    return f"file://{'' if text.startswith('/') else '/'}{quote(os.fsencode(text), safe='/:')}?mode={mode}"


def journal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-journal")


def atomic_replace(draft: Path, path: Path) -> None:
    """A rename that survives a power cut whole."""
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    draft.replace(path)
    if sys.platform != "win32":
        with _opened_folder(path.parent) as descriptor, suppress(OSError):  # not every file system syncs folders
            os.fsync(descriptor)


def remove_account(path: Path) -> None:
    path.unlink()
    for companion in path.parent.glob(f"{path.stem}.*"):
        companion.unlink(missing_ok=True)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keeps other threads, and on POSIX other processes, from changing the set of files. Not re-entrant."""
    with _THREADS, explained_os_errors():
        if sys.platform == "win32":
            yield
        else:
            import fcntl

            with _opened_folder(folder) as descriptor:
                fcntl.flock(descriptor, fcntl.LOCK_EX)
                yield


@contextmanager
def explained_os_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise SaveError(_(DISK_FULL)) from error
        if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise SaveError(_(READ_ONLY)) from error
        raise SaveError(f"{_(WRITE_FAILED)} ({error.strerror})") from error


@contextmanager
def _opened_folder(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _name_inside(path: Path) -> str | None:
    """For a file that was copied here without its card."""
    try:
        with closing(sqlite3.connect(sqlite_uri(path, "rw"), uri=True)) as connection:
            return str(connection.execute("SELECT name FROM account").fetchone()[0])
    except (sqlite3.Error, TypeError, ValueError):
        return None
