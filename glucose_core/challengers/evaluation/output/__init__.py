"""The tables, figures and report that a comparison writes."""
