"""A stand-in for the next release: today's migrations and one more."""

import shutil
import textwrap

from glucose_core.store.database import upgrade

# Changes the tables and rewrites every day under the account's key, as a real change of format would.
RESEAL = """
op.add_column("days", sa.Column("spare", sa.Integer))
seal = Seal(op.get_context().config.attributes["key"])
for day, sealed in op.get_bind().exec_driver_sql("SELECT day, sealed FROM days").all():
    again = seal.encrypt(seal.decrypt(sealed, f"day {day}"), f"day {day}")
    op.get_bind().exec_driver_sql("UPDATE days SET sealed = ?, spare = 1 WHERE day = ?", (again, day))
"""
LATER = "9999"
_TODAY = upgrade.MIGRATIONS


def migration_source(body=RESEAL):
    return (
        "import sqlalchemy as sa\nfrom alembic import op\nfrom glucose_core.store.security.sealing import Seal\n"
        f"revision, down_revision = {LATER!r}, {upgrade.known_formats(_TODAY)[-1]!r}\n"
        f"def upgrade():{textwrap.indent(body, '    ')}"
    )


def later_migrations(folder, body=RESEAL):
    shutil.copytree(_TODAY, folder, ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "versions" / f"{LATER}_later.py").write_text(migration_source(body))
    return folder
