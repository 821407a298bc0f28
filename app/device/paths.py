"""Where the app's own files and people's data are."""

# not translated

import os
import sys
from pathlib import Path


def assets_dir() -> Path:
    """Inside the package when installed from a wheel; beside it in a checkout or on a phone."""
    package = Path(__file__).resolve().parents[1]
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def default_data_dir() -> Path:
    if on_phone := os.environ.get("FLET_APP_STORAGE_DATA"):
        return Path(on_phone) / "accounts"
    system: str = sys.platform
    if system == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home()) / "Glucast"
    if system == "darwin":
        return Path.home() / "Library" / "Application Support" / "Glucast"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "glucast"
