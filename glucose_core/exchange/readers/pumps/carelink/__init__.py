"""Medtronic CareLink."""
