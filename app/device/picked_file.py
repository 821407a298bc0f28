"""A file that the person has chosen, and work on it that they can stop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from app.shell.prompts import TaskProgress
from glucose_core.store.errors import CancelledError


@dataclass(frozen=True, eq=False)
class PickedFile:
    """A phone gives a path, so that a large file is streamed. A browser gives the bytes."""

    name: str
    content: Path | bytes = field(repr=False)


def progress_callback(progress: TaskProgress) -> Callable[[float], None]:
    """What a worker calls with the share that it has done. It stops the work once Cancel is tapped."""

    def report(share: float) -> None:
        if progress.cancelled.is_set():
            raise CancelledError
        progress.fraction = share

    return report
