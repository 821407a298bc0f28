"""Copies whatever can still be read from a damaged account's file into a new one."""

import shutil
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from itertools import count
from pathlib import Path

from sqlalchemy import select

from glucose_core.store.database import folder, schema, upgrade
from glucose_core.store.database.connection import Database
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries import tombstones
from glucose_core.store.entries.records import DAY_BITS, Record
from glucose_core.store.errors import DamagedError, SaveError, UnreadableError
from glucose_core.store.security.keyring import Purpose
from glucose_core.store.security.sealing import Seal
from glucose_core.store.vault import DOCUMENTS, Vault, open_vault, unlock


def is_intact(path: Path, purpose: Purpose, secret: str) -> bool:
    try:
        with closing(open_vault(path, purpose, secret)) as vault:
            vault.check_everything()
    except UnreadableError:
        return False
    return True


def recover_key(path: Path, purpose: Purpose, secret: str) -> bytes | None:
    """The account's key, or None if the damage destroyed it. A wrong secret raises LoginError."""
    with suppress(DamagedError), closing(Database(path, salvage=True)) as database:
        return unlock(database, purpose, secret)[1]
    return None


def copy_readable(path: Path, key: bytes, into: Vault) -> int:
    """Copy every day and document that still decrypts. Returns the number of entries."""
    records: list[Record] = []
    days: set[int] = set()
    with closing(Database(path, salvage=True)) as database, into.writing() as new:

        def attempt(step: Callable[[SealedTransaction], object]) -> None:
            with suppress(UnreadableError, SaveError), database.transaction() as connection:
                step(SealedTransaction(connection, Seal(key)))

        if _is_newer_format(database):
            return 0
        attempt(lambda old: days.update(old.index.days()))
        attempt(lambda old: days.update(old.connection.scalars(select(schema.days.c.day))))
        for day in days:
            attempt(partial(lambda old, day: records.extend(old.day(day)), day=day))
        documents: dict[str, object] = {}
        for name in DOCUMENTS:
            attempt(partial(lambda old, name: documents.update({name: old.document(name)}), name=name))
        deletions: list[bytes] = []
        attempt(lambda old: deletions.extend(one for one in tombstones.all_tombstones(old) if type(one) is bytes))

        for name, value in documents.items():
            new.save_document(name, value)
        tombstones.add_tombstones(new, deletions)
        batches = (one["id"] for one in new.document("imports"))
        new.index.serial = max([0, *batches, *(record.id >> DAY_BITS for record in records)])
        new.next_serial()
        new.put(records)
    return len(records)


def _is_newer_format(database: Database) -> bool:
    """Today's code would misread what a newer version sealed. Every older format is a subset of today's."""
    try:
        with database.transaction() as connection:
            upgrade.is_current(connection)
    except UnreadableError as error:
        return not isinstance(error, DamagedError)
    return False


def keep_aside(path: Path) -> None:
    """Copy the file to a name that nothing opens or overwrites. Call it within `folder.locked`."""
    aside = next(name for number in count(1) if not (name := path.with_suffix(f".unreadable-{number}")).exists())
    draft = folder.create_empty(path.with_suffix(".unreadable-draft"))
    try:
        shutil.copyfile(path, draft)
        folder.atomic_replace(draft, aside)
    finally:
        folder.discard(draft)
    if folder.journal_of(path).exists():  # it must not be played into the file that takes this one's place
        folder.journal_of(path).replace(folder.journal_of(aside))
