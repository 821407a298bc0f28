"""Readers for the exports of pumps and their services."""
