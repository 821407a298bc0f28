"""Brings a file to today's format. The migrations run on a copy, so a failure leaves the file as it was."""

import threading
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

from sqlalchemy import Connection

from glucose_core.i18n import _
from glucose_core.store.database.connection import Database, explained_errors
from glucose_core.store.database.folder import create_empty, discard, explained_os_errors
from glucose_core.store.errors import DamagedError, NewerVersionError, SaveError

# A wheel has the migrations inside the store's package. A checkout and a phone bundle have them at the root.
_PACKAGED = Path(__file__).parents[1] / "migrations"
MIGRATIONS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "migrations"

_ALEMBIC = threading.Lock()  # it keeps the running migration in module globals


@cache
def known_formats(migrations: Path) -> tuple[str, ...]:
    """Revision ids in order, from file names: importing Alembic would cost each sign-in a third of a second."""
    formats = sorted({path.name[:4] for path in (migrations / "versions").glob("[0-9][0-9][0-9][0-9]_*.py*")})
    if not formats:
        raise SaveError(_("This copy of Glucast is incomplete: its migrations are missing. Install it again."))
    return tuple(formats)


def is_current(connection: Connection) -> bool:
    """False for an older file. Raises for a newer one."""
    stored = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if not isinstance(stored, str):
        raise DamagedError
    if stored not in known_formats(MIGRATIONS):
        raise NewerVersionError
    return stored == known_formats(MIGRATIONS)[-1]


def migrate(database: Database, key: bytes) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    config.set_main_option("sourceless", str(not (MIGRATIONS / "env.py").exists()).lower())  # a phone has only .pyc
    with _ALEMBIC, database.transaction(write=True) as connection:
        config.attributes.update(connection=connection, key=key)
        command.upgrade(config, known_formats(MIGRATIONS)[-1])


def upgrade(path: Path, key: bytes) -> None:
    with closing(Database(path)) as original, explained_errors(), explained_os_errors():
        # Hold the write lock from now until the file is closed, so that no write falls between the two copies.
        original.driver.execute("PRAGMA locking_mode = EXCLUSIVE")
        original.driver.executescript("BEGIN EXCLUSIVE; COMMIT")
        with original.transaction() as connection:
            if is_current(connection):  # another process was first
                return
        original.check_structure()
        try:
            with closing(Database(create_empty(_copy_of(path)))) as copy:
                original.driver.backup(copy.driver)
                _migrate_copy(copy, key)
                copy.driver.backup(original.driver)  # one journalled transaction
        finally:
            discard(_copy_of(path))


def discard_stale_copy(path: Path) -> None:
    """A copy left by an interrupted upgrade would outlive entries that are deleted later."""
    with suppress(OSError):
        discard(_copy_of(path))


def _migrate_copy(copy: Database, key: bytes) -> None:
    try:
        migrate(copy, key)
        copy.check_structure()
    except SaveError:
        raise
    except Exception as error:
        raise SaveError(
            _(
                "This account could not be brought up to this version of Glucast. "
                "Its file is unchanged, and the version that you had before still opens it."
            )
        ) from error


def _copy_of(path: Path) -> Path:
    return path.with_suffix(".upgrade")
