"""The account menu, the lock and the password."""
