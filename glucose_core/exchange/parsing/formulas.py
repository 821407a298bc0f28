"""Keeps a note from running as a spreadsheet formula, in a way that can be undone exactly.

A spreadsheet set to another separator starts a new cell after a semicolon, tab or line break, so those
places are guarded as well as the start. An apostrophe there is guarded too, which makes it reversible.
"""

import re

_CELL_START = r"(^|[;\t\r\n])"
_RISKY = r"""(?=[ "]*[-=+@'＝＋－＠])"""
_TO_GUARD = re.compile(rf"{_CELL_START}{_RISKY}")
_GUARDED = re.compile(rf"{_CELL_START}'{_RISKY}")
_CONTROLS = ("\t", "\r", "\n")


def guarded(note: str) -> str:
    return ("'" if note.startswith(_CONTROLS) else "") + _TO_GUARD.sub(r"\1'", note)


def unguarded(cell: str) -> str:
    if cell.startswith("'") and cell[1:].startswith(_CONTROLS):
        cell = cell[1:]
    return _GUARDED.sub(r"\1", cell)
