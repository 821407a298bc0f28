"""Importing a device's export."""
