"""The feed from a sensor app on this device. `connection` is the only module in the core that opens a socket."""
