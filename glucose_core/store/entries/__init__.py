"""Reading and changing the log."""
