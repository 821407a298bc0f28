"""Live readings from a sensor app on this device."""
