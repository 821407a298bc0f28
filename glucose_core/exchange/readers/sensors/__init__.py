"""Readers for the exports of sensors and their apps."""
