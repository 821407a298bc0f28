"""Forecasts scored against what was then measured."""
