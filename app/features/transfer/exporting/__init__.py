"""Exporting the log as CSV."""
