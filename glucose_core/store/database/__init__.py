"""The SQLite file: its connection, schema, transactions and upgrades."""
