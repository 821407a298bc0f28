"""Lets the person choose a file."""

import asyncio
from pathlib import Path

import flet as ft

from app.device.file_copies import erase_file_copies
from app.device.picked_file import PickedFile
from glucose_core.errors import GlucastError
from glucose_core.i18n import _


async def pick_file() -> PickedFile | None:
    """Any file may be picked: content decides what it is, and phones know no type for several of the suffixes."""
    in_browser = ft.context.page.web
    files = await ft.FilePicker().pick_files(with_data=in_browser, cancel_upload_on_window_blur=False)
    if not files:
        return None
    file = files[0]
    if in_browser:  # a path from a browser would name a file of the server's
        return PickedFile(file.name, file.bytes or b"")
    if not file.path:
        raise GlucastError(_("That file cannot be opened from where it is. Save it on this device first."))
    await asyncio.to_thread(erase_file_copies, keep=Path(file.path))
    return PickedFile(file.name, Path(file.path))
