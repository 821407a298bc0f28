"""Start the app the way the platform needs: embedded on a phone, served anywhere else."""

import os
import sys
from functools import partial
from pathlib import Path


def launch() -> None:
    if cache := os.environ.get("FLET_APP_STORAGE_CACHE"):  # a phone has no home folder for matplotlib's font list
        os.environ.setdefault("MPLCONFIGDIR", str(Path(cache) / "matplotlib"))
    if "FLET_PLATFORM" not in os.environ:  # only Flet's own runtime sets it
        from app.cli import main

        sys.exit(main())

    import flet as ft

    from app.device.paths import assets_dir, default_data_dir
    from app.shell.logs import keep_logs_private
    from app.shell.start import start

    keep_logs_private()
    ft.run(partial(start, data_dir=default_data_dir(), keychain=True), host="127.0.0.1", assets_dir=str(assets_dir()))
