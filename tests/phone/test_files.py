"""Picking and sharing files, and what is left of them afterwards."""

import os
import re

import pytest

from app.device.file_copies import erase_file_copies
from tests.conftest import NAME, PASSWORD
from tests.phone.shell import until

pytestmark = pytest.mark.anyio
on_both_systems = pytest.mark.parametrize("system_name", ["android", "ios"])

EXPORT = b"Date,Glucose (mg/dL)\n2026-06-09 10:00,187\n2026-06-09 10:05,191\n"


def loose_files(handset):
    folders = os.walk(handset.container)  # unlike `rglob`, it bears with a folder that is being erased
    data = str(handset.container / "data")
    return sorted(name for folder, _, names in folders if not folder.startswith(data) for name in names)


async def export(shell):
    await shell.menu("Export")
    await shell.tap("Export as CSV")
    return (await until(lambda: shell.called("Share")))[0]


async def pick(handset, shell, name):
    handset.system.to_pick = name, EXPORT
    await shell.tap(re.compile("^Choose a"))
    await until(lambda: name in loose_files(handset))
    await shell.see("Import 2 entries")


@pytest.mark.parametrize("system_name", ["ios"])
async def test_the_share_sheet_points_at_a_rectangle_inside_an_ipads_screen(handset):
    handset.create_account([123])
    shell = await handset.open(size=(820, 1180))
    await shell.sign_in(NAME, PASSWORD)
    call = await export(shell)
    assert call.method == "share_files"
    assert call.args["share_position_origin"] == {"x": 410, "y": 590, "width": 1, "height": 1}
    (file,) = call.args["files"]
    assert (file["mime_type"], file["name"][-4:]) == ("text/csv", ".csv")
    assert b"123" in file["data"]


@on_both_systems
async def test_deleting_the_account_erases_what_was_picked_and_shared(handset):
    shell = await handset.signed_in([123])
    await shell.menu("Import a file")
    await pick(handset, shell, "sensor.csv")
    assert not shell.called("FilePicker")[0].args["with_data"], "a large file must be streamed from its path"
    for _ in range(2):
        await shell.press_back()
    await export(shell)
    assert len(loose_files(handset)) >= 2
    await shell.press_back()
    await shell.tap("Account and password")
    await shell.tap("Delete account")
    await shell.type("Password", PASSWORD)
    await shell.tap("Delete account")
    await shell.confirm()
    await shell.see("Create an account")
    await until(lambda: not loose_files(handset), lambda: loose_files(handset))


@on_both_systems
async def test_copies_left_by_a_killed_app_are_erased_at_its_next_start(handset):
    shell = await handset.signed_in([123])
    await export(shell)
    (handset.system.cache / "fontlist.json").write_text("not a copy")
    await handset.kill()
    assert len(loose_files(handset)) > 1
    await handset.open()
    await until(lambda: loose_files(handset) == ["fontlist.json"], lambda: loose_files(handset))


def test_erasing_keeps_the_file_that_is_still_to_be_read(tmp_path, monkeypatch):
    monkeypatch.setenv("FLET_APP_STORAGE_CACHE", str(tmp_path))
    earlier, newest = (tmp_path / "file_picker" / stamp / "export.csv" for stamp in "12")
    for path in (earlier, newest):
        path.parent.mkdir(parents=True)
        path.write_bytes(EXPORT)
    erase_file_copies(keep=newest)
    assert list(tmp_path.rglob("*.csv")) == [newest]
