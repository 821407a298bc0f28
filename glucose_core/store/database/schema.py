"""Today's tables. A change here needs a migration; a test checks that the two agree."""

from sqlalchemy import Column, Integer, LargeBinary, MetaData, Table, Text

metadata = MetaData()

# `account` and `keys` are read before any migration runs, so their columns must stay as they are.
account = Table("account", metadata, Column("name", Text, nullable=False))

# The account's key, wrapped once by each secret that opens it.
keys = Table(
    "keys",
    metadata,
    Column("purpose", Text, primary_key=True),
    Column("box", LargeBinary, nullable=False),
)

documents = Table(
    "documents",
    metadata,
    Column("name", Text, primary_key=True),
    Column("sealed", LargeBinary, nullable=False),
)

# All entries of one UTC day, sealed together: that hides their times and kinds, and reads a month in 31 steps.
days = Table(
    "days",
    metadata,
    Column("day", Integer, primary_key=True, autoincrement=False),
    Column("revision", Integer, nullable=False),  # random, and new at each write
    Column("sealed", LargeBinary, nullable=False),
)

# Keyed hashes of deleted entries. The stored names say "fingerprint".
tombstones = Table(
    "fingerprints",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("fingerprint", LargeBinary, nullable=False, index=True),
)
