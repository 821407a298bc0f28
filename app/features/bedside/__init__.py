"""A dark, dim screen that stays on through the night."""
