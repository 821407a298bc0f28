"""Saving what damage has spared."""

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
from glucose_core.store.security.sealing import Seal
from glucose_core.store.vault import DOCUMENTS, Vault, open_vault, unlock


def is_sound(path: Path, password: str) -> bool:
    try:
        with closing(open_vault(path, "password", password)) as vault:
            vault.check_everything()
    except UnreadableError:
        return False
    return True


def surviving_key(path: Path, password: str) -> bytes | None:
    """None if the damage took it. If it is there, the password must be right."""
    with suppress(DamagedError), closing(Database(path, salvage=True)) as database:
        return unlock(database, "password", password)[1]
    return None


def salvage(path: Path, key: bytes, into: Vault) -> int:
    """Copy whatever still unseals. Returns the number of entries."""
    records: list[Record] = []
    days: set[int] = set()
    with closing(Database(path, salvage=True)) as database, into.writing() as new:

        def attempt(step: Callable[[SealedTransaction], object]) -> None:
            with suppress(UnreadableError, SaveError), database.transaction() as connection:
                step(SealedTransaction(connection, Seal(key)))

        if _has_another_layout(database):
            return 0
        attempt(lambda old: days.update(old.index.days()))
        attempt(lambda old: days.update(old.connection.scalars(select(schema.days.c.day))))
        for day in days:
            attempt(partial(lambda old, day: records.extend(old.day(day)), day=day))
        documents: dict[str, object] = {}
        for name in DOCUMENTS:
            attempt(partial(lambda old, name: documents.update({name: old.document(name)}), name=name))
        marks: list[bytes] = []
        attempt(lambda old: marks.extend(mark for mark in tombstones.all_fingerprints(old) if type(mark) is bytes))

        for name, value in documents.items():
            new.save_document(name, value)
        tombstones.adopt_fingerprints(new, [], marks)
        batches = (one["id"] for one in new.document("imports"))
        new.index.serial = max([0, *batches, *(record.id >> DAY_BITS for record in records)])
        new.next_serial()
        new.put(records)
    return len(records)


def _has_another_layout(database: Database) -> bool:
    """Today's code would misread what an older or a newer version sealed."""
    try:
        with database.transaction() as connection:
            return not upgrade.is_current(connection)
    except UnreadableError as error:
        return not isinstance(error, DamagedError)


def keep_aside(path: Path) -> None:
    """Copy the file to a name that nothing opens or overwrites. Call it within `folder.locked`."""
    aside = next(name for number in count(1) if not (name := path.with_suffix(f".unreadable-{number}")).exists())
    draft = folder.fresh_file(path.with_suffix(".unreadable-draft"))
    try:
        shutil.copyfile(path, draft)
        folder.put_in_place(draft, aside)
    finally:
        folder.discard(draft)
    if folder.journal_of(path).exists():  # it must not be played into the file that takes this one's place
        folder.journal_of(path).replace(folder.journal_of(aside))
