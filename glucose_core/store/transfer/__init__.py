"""Merging an import or a backup into the log."""
