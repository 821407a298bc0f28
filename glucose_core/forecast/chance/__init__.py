"""The chance of a low within 2 hours and within 7, and what the app should make of it."""
