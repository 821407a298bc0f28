"""Entries as arrays: readings, insulin and carbs, their action curves, and the person's profile."""
