"""The forecast, scored on the person's own data."""
