"""Adds the document "preferences". From this format on, a stored entry may also have a provenance."""

from alembic import op

from glucose_core.store.security.sealing import Seal

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    config = op.get_context().config
    assert config
    sealed = Seal(config.attributes["key"]).encrypt({}, "document preferences")
    op.get_bind().exec_driver_sql("INSERT INTO documents (name, sealed) VALUES ('preferences', ?)", (sealed,))
