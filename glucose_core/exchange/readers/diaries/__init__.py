"""Readers for diaries and activity trackers."""
