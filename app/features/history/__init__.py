"""The log by day, with editing and deleting."""
