"""Gives a file to the person: through the share sheet on a phone, as a download elsewhere."""

import flet as ft


async def share_file(file_name: str, data: bytes, mime_type: str) -> None:
    page = ft.context.page
    if page.web or not (page.platform and page.platform.is_mobile()):
        await ft.FilePicker().save_file(file_name=file_name, src_bytes=data)
        return
    middle = ft.Offset((page.width or 2) / 2, (page.height or 2) / 2)  # an iPad's sheet must point somewhere
    file = ft.ShareFile.from_bytes(data, mime_type=mime_type, name=file_name)
    await ft.Share().share_files([file], share_position_origin=middle)
