"""Pump or pens, the insulins in use, and the basal schedule."""
