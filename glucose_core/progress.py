"""How long-running work reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], None]  # gets the share done, from 0 to 1; whatever it raises stops the work
