"""Run by `glucose_core.store.database.upgrade`, inside a transaction on a copy of the account's file.

A migration that has to reseal data finds the account's key in `op.get_context().config.attributes["key"]`.
"""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
