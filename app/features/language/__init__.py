"""The language of the app."""
