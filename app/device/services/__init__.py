"""Flet's services for files, secure storage, sound and screen readers."""
