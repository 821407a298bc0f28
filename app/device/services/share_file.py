"""Gives a file to the person: through the share sheet on a phone, as a download elsewhere."""

from typing import Any

import flet as ft


async def share_file(file_name: str, data: bytes, mime_type: str) -> None:
    """The app that receives the file may read it later, so its copy stays until `erase_file_copies`."""
    page = ft.context.page
    if page.web or not (page.platform and page.platform.is_mobile()):
        await ft.FilePicker().save_file(file_name=file_name, src_bytes=data)
        return
    # An iPad's sheet must point at a rectangle that is not empty. Flet's `share_files` can send only a point.
    middle = {"x": (page.width or 2) / 2, "y": (page.height or 2) / 2, "width": 1, "height": 1}
    file = ft.ShareFile.from_bytes(data, mime_type=mime_type, name=file_name)
    sheet: Any = ft.Share()
    await sheet._invoke_method("share_files", {"files": [file], "share_position_origin": middle})
