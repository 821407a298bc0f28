"""The unencrypted copies that a phone's file picker and share sheet leave behind."""

# not translated

import contextlib
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

# The file picker's folder, the share sheet's, and the one that each shared file is first written to.
PLUGIN_FOLDER = re.compile(r"file_picker|share_plus|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def erase_file_copies(keep: Path | None = None) -> None:
    """Does nothing on a computer, where no copy is made. `keep` is a picked file that is still to be read."""
    for copy in _copies():
        _erase(copy, keep.resolve() if keep else None)


def _copies() -> Iterator[Path]:
    names = ("FLET_APP_STORAGE_CACHE", "FLET_APP_STORAGE_TEMP")
    for cache in {Path(os.environ[name]).resolve() for name in names if os.environ.get(name)}:
        yield from (path for path in cache.glob("*") if PLUGIN_FOLDER.fullmatch(path.name))
        if os.environ.get("FLET_PLATFORM") == "ios" and cache.parts[-2:] == ("Library", "Caches"):
            picked = cache.parents[1] / "tmp"  # the app's own, in its container
            yield from (path for path in picked.glob("*") if path.is_file() or path.name.endswith("-Inbox"))


def _erase(path: Path, keep: Path | None) -> None:
    if keep and path in keep.parents:
        for child in path.glob("*"):
            _erase(child, keep)
    elif path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    elif path != keep:
        with contextlib.suppress(OSError):  # the next start tries again
            path.unlink()
