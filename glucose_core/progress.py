"""How long-running work reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], None]  # gets the share done, from 0 to 1; whatever it raises stops the work


def unheeded(share: float) -> None:
    """For callers that show no progress."""
