"""The first screen: the newest reading and the forecast."""
