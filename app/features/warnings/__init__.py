"""Warnings of lows and highs: when they sound, how they look, and their settings."""
