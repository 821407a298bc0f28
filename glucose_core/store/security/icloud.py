"""Keeps the data folder out of an iPhone's backups: Apple does not allow health data in iCloud."""

import ctypes
import os
from ctypes import c_bool, c_char_p, c_long, c_void_p
from pathlib import Path

CORE_FOUNDATION = "/System/Library/Frameworks/CoreFoundation.framework/CoreFoundation"


def exclude_from_backups(folder: Path) -> bool:
    """Sets `isExcludedFromBackup`; False if that failed. File operations can clear it, so set it at each start."""
    try:
        system = ctypes.CDLL(CORE_FOUNDATION)
        key, true = (c_void_p.in_dll(system, name) for name in ("kCFURLIsExcludedFromBackupKey", "kCFBooleanTrue"))
    except (OSError, ValueError):
        return False
    make_url, set_property = system.CFURLCreateFromFileSystemRepresentation, system.CFURLSetResourcePropertyForKey
    make_url.argtypes, make_url.restype = [c_void_p, c_char_p, c_long, c_bool], c_void_p
    set_property.argtypes, set_property.restype = [c_void_p, c_void_p, c_void_p, c_void_p], c_bool
    system.CFRelease.argtypes, system.CFRelease.restype = [c_void_p], None

    path = os.fsencode(folder)
    url = make_url(None, path, len(path), True)
    if not url:
        return False
    try:
        return bool(set_property(url, key, true, None))
    finally:
        system.CFRelease(url)
