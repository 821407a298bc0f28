"""A stand-in for Android or iOS: what its services answer, and what it holds when the app has gone."""

import dataclasses
import uuid
from datetime import UTC, datetime
from typing import get_type_hints

import flet as ft

from tests.phone.shell import NO_FEATURES

NOTIFICATIONS = "flet_android_notifications"


class System:
    def __init__(self, name, container, clock):
        self.name, self.clock = name, clock
        self.cache = container / ("Library/Caches" if name == "ios" else "cache")
        self.picked_folder = container / "tmp" if name == "ios" else self.cache / "file_picker" / "1"
        self.cache.mkdir(parents=True)
        self.keychain = {}
        self.languages = ["en"]
        self.enrolled, self.fingerprint_matches = [], True  # such as ["fingerprint"]
        self.to_pick = None  # a file's name and bytes
        self.allows_notifications = self.allows_exact_alarms = True
        self.scheduled, self.shown = {}, {}  # notifications' arguments by their id
        self.foreground_service = None
        self.broken = {}  # a service or a method, and what it does in place of working

    def answer(self, call):
        if fault := self.broken.get(call.service) or self.broken.get(call.method):
            return fault()
        if call.service == "SecureStorage":
            return self._keychain(call.method, call.args)
        if call.service == NOTIFICATIONS:
            return self._notifications(call.method, call.args) or "ok"
        if call.service == "LocalAuthentication":
            return self.fingerprint_matches if call.method == "authenticate" else self.enrolled
        if call.method == "get_device_info":
            return self._device_info()
        if call.method == "pick_files":
            return self._pick()
        if call.method == "share_files":
            return self._share(call.args["files"][0])
        return NO_FEATURES if call.method == "get_accessibility_features" else None

    def due(self, title):
        """When each notification of this title is to be shown, soonest first."""
        return sorted(_time(one) for one in self.scheduled.values() if one["title"] == title)

    def fire_what_is_due(self):
        for number, one in list(self.scheduled.items()):
            if _time(one) <= self.clock():
                self.shown[number] = self.scheduled.pop(number)

    def _keychain(self, method, args):
        if method == "set":
            self.keychain[args["key"]] = args["value"]
        elif method == "remove":
            self.keychain.pop(args["key"], None)
        return self.keychain.get(args["key"]) if method == "get" else None

    def _notifications(self, method, args):
        if method == "request_permissions":
            self.allows_notifications = True
        elif method == "request_exact_alarm_permission":
            self.allows_exact_alarms = True
        elif method == "show_notification":
            self.shown[args["id"]] = args
        elif method == "schedule_notification":
            if _time(args) <= self.clock():
                return "error:ArgumentError: Must be a date in the future"
            if args["schedule_mode"].startswith("exact") and not self.allows_exact_alarms:
                return "error:PlatformException: exact_alarms_not_permitted"
            self.scheduled[args["id"]] = args
        elif method == "cancel":
            self.scheduled.pop(args["id"], None)
            self.shown.pop(args["id"], None)
        elif method.endswith("_foreground_service"):
            self.foreground_service = args or None
        if method in ("request_permissions", "are_notifications_enabled"):
            return str(self.allows_notifications).lower()
        if method in ("request_exact_alarm_permission", "can_schedule_exact_notifications"):
            return str(self.allows_exact_alarms).lower()
        return None

    def _device_info(self):
        kind = ft.AndroidDeviceInfo if self.name == "android" else ft.IosDeviceInfo
        return _blank(kind) | {"locales": [{"language_code": code} for code in self.languages]}

    def _pick(self):
        name, content = self.to_pick
        self.picked_folder.mkdir(parents=True, exist_ok=True)
        (self.picked_folder / name).write_bytes(content)
        return [{"id": 0, "name": name, "size": len(content), "path": str(self.picked_folder / name)}]

    def _share(self, file):
        for folder in [str(uuid.uuid4()), *(["share_plus"] if self.name == "android" else [])]:
            (self.cache / folder).mkdir(exist_ok=True)
            (self.cache / folder / file["name"]).write_bytes(file["data"])
        return {"status": "success", "raw": ""}


def _blank(kind):
    """What stands for a value of this type."""
    if dataclasses.is_dataclass(kind):
        hints, required = (
            get_type_hints(kind),
            (f for f in dataclasses.fields(kind) if f.default is dataclasses.MISSING),
        )
        return {field.name: _blank(hints[field.name]) for field in required}
    return kind() if kind in (str, int, bool) else []


def _time(notification):
    return datetime.fromtimestamp(notification["scheduled_epoch_ms"] / 1000, UTC)
