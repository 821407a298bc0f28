"""The chart of any period from 3 hours to 14 days."""
