"""A person's own spreadsheet, and any other table that no reader knows."""
