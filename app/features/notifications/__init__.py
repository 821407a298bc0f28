"""Reaching a person who is not looking: sound, vibration and the system's notifications."""
