"""The iOS Keychain and the Android Keystore."""

import asyncio
from datetime import datetime

from flet_secure_storage import IOSOptions, KeychainAccessibility, SecureStorage

from app.device.keychain import SavedSignIn

ITEM = "glucast.signed_in"
PATIENCE_S = 5


class PlatformKeychain:
    def __init__(self) -> None:
        this_device_only = IOSOptions(accessibility=KeychainAccessibility.UNLOCKED_THIS_DEVICE)
        self._storage = SecureStorage(ios_options=this_device_only)

    async def load(self) -> SavedSignIn | None:
        try:
            stored = await asyncio.wait_for(self._storage.get(ITEM), PATIENCE_S)
            last_touch, key = (stored or "").split(" ", 1)
            return SavedSignIn(key, datetime.fromisoformat(last_touch))
        except (TimeoutError, RuntimeError, ValueError):  # nothing stored, or unreadable: the password still works
            return None

    async def save(self, remembered: SavedSignIn | None) -> None:
        if remembered:
            await self._storage.set(ITEM, f"{remembered.last_touch.isoformat()} {remembered.key}")
        else:
            await self._storage.remove(ITEM)
