"""A vault is an account's database together with its key. This module creates and unlocks vaults."""

import os
import secrets
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from sqlalchemy import insert

from glucose_core.i18n import N_, _
from glucose_core.settings import Settings
from glucose_core.store.database import folder, schema, upgrade
from glucose_core.store.database.connection import Database
from glucose_core.store.database.day_cache import DayCache
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import scheduling
from glucose_core.store.entries.records import LAST_DAY
from glucose_core.store.entries.tombstones import KEYS_DOCUMENT
from glucose_core.store.errors import DamagedError, LoginError
from glucose_core.store.security import credentials, keyring, throttle
from glucose_core.store.security.sealing import KEY_BYTES, Seal, decrypt_with_secret

DOCUMENTS = ("settings", "insulins", "imports", "schedule", KEYS_DOCUMENT, "preferences")  # besides the index

_ERROR_MESSAGES = {
    "password": N_("Wrong password."),
    "recovery": N_("That is not this account's recovery code."),
    "device": N_("Please sign in with your password."),
}


class Vault:
    def __init__(self, database: Database, name: str, key: bytes) -> None:
        self.database = database
        self.name = name
        self._key: bytes | None = key
        self._seal: Seal | None = Seal(key)
        self._days: DayCache | None = DayCache()

    @contextmanager
    def reading(self) -> Iterator[SealedTransaction]:
        with self._transaction(write=False) as transaction:
            yield transaction

    @contextmanager
    def writing(self) -> Iterator[SealedTransaction]:
        """One durable transaction."""
        with self._transaction(write=True) as transaction:
            yield transaction
            scheduling.reconcile(transaction)
            transaction.flush()

    def grant(self, transaction: SealedTransaction, purpose: keyring.Purpose, secret: str) -> None:
        assert self._key
        keyring.grant(transaction.connection, purpose, self._key, secret)

    def set_password(self, transaction: SealedTransaction, password: str) -> None:
        self.grant(transaction, "password", password)
        keyring.revoke(transaction.connection, "device")

    def renew_recovery_code(self, transaction: SealedTransaction) -> str:
        code = credentials.new_recovery_code()
        self.grant(transaction, "recovery", credentials.normalise_recovery_code(code))
        return code

    def check_everything(self) -> None:
        """Reads every sealed byte, which takes too long for each sign-in."""
        self.database.check_structure()
        with self.reading() as transaction:
            decrypt_with_secret(keyring.wrapped_key(transaction.connection, "recovery") or b"", "")
            for name in DOCUMENTS:
                transaction.document(name)
            for day in transaction.revisions(0, LAST_DAY):
                transaction.day(day)

    def close(self) -> None:
        with self.database.lock:
            self.database.close()
            self._key = self._seal = self._days = None

    @contextmanager
    def _transaction(self, write: bool) -> Iterator[SealedTransaction]:
        path = self.database.path
        try:
            with self.database.transaction(write=write) as connection:
                assert self._seal
                if path:
                    upgrade.is_current(connection)  # a newer version may have been here since sign-in
                yield SealedTransaction(connection, self._seal, self._days)
        except DamagedError:
            if path:
                with suppress(OSError):
                    _damage_marker(path).touch(folder.OWNER_ONLY_FILE)
            raise


def new_vault(path: Path | None, name: str, settings: Settings) -> Vault:
    """In a fresh file, or in memory. No secret opens it yet."""
    key = os.urandom(KEY_BYTES)
    vault = Vault(Database(folder.create_empty(path) if path else None), name, key)
    try:
        if path:
            upgrade.migrate(vault.database, key)
        with vault.writing() as transaction:
            if not path:
                schema.metadata.create_all(transaction.connection)
            transaction.connection.execute(insert(schema.account).values(name=name))
            transaction.save_document("index", {"serial": 0, "days": {}})
            transaction.save_document("settings", asdict(settings))
            transaction.save_document("insulins", [])
            transaction.save_document("imports", [])
            transaction.save_document("preferences", {})
            transaction.save_document("schedule", asdict(scheduling.ScheduleHistory([], [], 0)))
            transaction.save_document(KEYS_DOCUMENT, [secrets.token_hex(KEY_BYTES)])
    except BaseException:
        vault.close()
        raise
    return vault


def unlock(database: Database, purpose: keyring.Purpose, secret: str) -> tuple[str, bytes]:
    """The account's name and key. Nothing is written to its file."""
    assert database.path
    with database.transaction() as connection:
        name, box = keyring.owner(connection), keyring.wrapped_key(connection, purpose)
    if folder.account_path(database.path.parent, name) != database.path:
        raise DamagedError
    if box is None:
        key = None
    elif purpose == "password":
        key = throttle.attempt(database.path, name, lambda: decrypt_with_secret(box, secret))
    else:  # too long to guess, so these need no delay, and are not held up by someone else's wrong passwords
        key = decrypt_with_secret(box, secret)
    if key is None:
        raise LoginError(_(_ERROR_MESSAGES[purpose]))
    return name, key


def open_vault(path: Path, purpose: keyring.Purpose, secret: str) -> Vault:
    with closing(Database(path)) as database:
        database.check_length()
        with database.transaction() as connection:
            is_current = upgrade.is_current(connection)
        name, key = unlock(database, purpose, secret)
    if is_current:
        upgrade.discard_stale_copy(path)
    else:
        upgrade.upgrade(path, key)
    if path.stat().st_mode & 0o077:  # a file that was copied here
        with suppress(OSError):
            path.chmod(folder.OWNER_ONLY_FILE)
    if _damage_marker(path).exists():
        with closing(Vault(Database(path), name, key)) as suspect:
            suspect.check_everything()
        with suppress(OSError):
            _damage_marker(path).unlink()
    return Vault(Database(path), name, key)


def _damage_marker(path: Path) -> Path:
    """Marks damage that was met after sign-in, so that the next sign-in finds it and can offer to rebuild."""
    return path.with_suffix(".suspect")
