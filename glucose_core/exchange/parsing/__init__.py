"""What the readers share in parsing: containers, text, tables, dates and numbers."""
