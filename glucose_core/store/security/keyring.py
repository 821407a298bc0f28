"""Key wrapping: the account's random key is stored encrypted under each secret that may open the account."""

from typing import Literal

from sqlalchemy import Connection, delete, insert, select

from glucose_core.store.database import schema
from glucose_core.store.errors import DamagedError
from glucose_core.store.security.sealing import encrypt_with_secret

Purpose = Literal["password", "recovery", "device"]


def owner(connection: Connection) -> str:
    name = connection.scalar(select(schema.account.c.name))
    if not isinstance(name, str):
        raise DamagedError
    return name


def wrapped_key(connection: Connection, purpose: Purpose) -> bytes | None:
    box: bytes | None = connection.scalar(select(schema.keys.c.box).where(schema.keys.c.purpose == purpose))
    if box is None and purpose != "device":
        raise DamagedError
    return box


def grant(connection: Connection, purpose: Purpose, key: bytes, secret: str) -> None:
    """From now on `secret` opens the account, in place of the last secret for this purpose."""
    revoke(connection, purpose)
    connection.execute(insert(schema.keys).values(purpose=purpose, box=encrypt_with_secret(key, secret)))


def revoke(connection: Connection, purpose: Purpose) -> None:
    connection.execute(delete(schema.keys).where(schema.keys.c.purpose == purpose))
