"""What several features use: fields, formatting, charts and widgets."""
