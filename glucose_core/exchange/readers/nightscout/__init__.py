"""Nightscout: its entries, treatments and basal profile, as JSON or as tables."""
