"""Flet controls that several screens use."""
