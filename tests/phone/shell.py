"""A stand-in for the Flutter side of a phone, on the transport that Flet uses there.

It keeps the tree of controls as Flutter would, notes each service call and answers it. Nothing is drawn.
"""

import asyncio
import itertools
import os
import re
import time
from dataclasses import dataclass

import msgpack

REGISTER, PATCH, EVENT, SET_PROPERTIES, CALL, CRASH = range(1, 7)
REPLACE, ADD, REMOVE, MOVE = range(4)
PATIENCE_S = int(os.environ.get("GLUCAST_PATIENCE_S", "40"))
NO_ANSWER = object()
FEATURES = "accessible_navigation bold_text disable_animations high_contrast invert_colors reduce_motion"
NO_FEATURES = dict.fromkeys([*FEATURES.split(), "on_off_switch_labels", "supports_announcements"], False)


class Bridge:
    """The `dart_bridge` module, which a phone builds into Python."""

    def __init__(self):
        self.to_python, self.to_flutter, self.restart_handlers = {}, {}, []
        self.ports = itertools.count(1)

    def set_enqueue_handler_func(self, port, handler):
        self.to_python[port] = handler

    def add_session_restart_handler(self, handler):
        self.restart_handlers.append(handler)

    def send_bytes(self, port, packet):
        if receive := self.to_flutter.get(port):
            receive(*msgpack.unpackb(packet[1:], strict_map_key=False))


@dataclass(frozen=True)
class Call:
    service: str
    method: str
    args: dict
    properties: dict


async def until(condition, what=lambda: ""):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"it never came true: {what()}"
        await asyncio.sleep(0.005)
    return result


class Shell:
    """One run of Flutter. `system` answers its service calls, and outlives it."""

    def __init__(self, bridge, system):
        self.bridge, self.system = bridge, system
        self.port = next(bridge.ports)
        self.page, self.calls, self.crashes = {}, [], []
        self.ended = False
        self._held = None

    async def open(self, size=(390, 844)):
        self._size = size
        if self.port > 1:
            for handler in self.bridge.restart_handlers:
                handler({"protocol": self.port})
        await until(lambda: self.bridge.to_python.get(self.port))
        self.bridge.to_flutter[self.port] = self._receive
        page = {"platform": self.system.name, "web": False, "width": size[0], "height": size[1], "route": "/"}
        self._send(REGISTER, {"session_id": "", "page_name": "", "page": page})
        await until(self.words)

    def end(self):
        self.ended = True
        self.bridge.to_flutter.pop(self.port, None)

    def fall_behind(self):
        """From now on nothing that Python sends arrives, and nothing that is tapped reaches Python."""
        self._held = {"in": [], "out": []}

    def catch_up(self):
        held, self._held = self._held, None
        for message in held["out"]:
            self._send(*message)
        for message in held["in"]:
            self._receive(*message)

    # Finding things. A string must be the whole of a name; a compiled pattern matches part of it.

    def controls(self, kind=None, below=None):
        return [one for one in _walk(self.page if below is None else below) if kind in (None, one["_c"])]

    @property
    def top_view(self):
        return (self.controls("View") or [{}])[-1]

    def words(self):
        shown = self.controls(below=[self.top_view, self.page.get("_dialogs")])
        return "\n".join(text for one in shown for text in _own_words(one))

    def button(self, name):
        shown = self.controls(below=[self.page.get("_dialogs"), self.top_view])
        for one in shown:
            if one["_c"] == "Semantics" and _matches(name, one.get("label")) and one["content"].get("on_click"):
                return one["content"]
            own = (text for part in _walk(one) for text in _own_words(part))
            if one["_c"].endswith("Button") and any(_matches(name, text) for text in own):
                return one
        return None

    def field(self, label):
        return next((one for one in self.controls("TextField", self.top_view) if one["label"].startswith(label)), None)

    def called(self, service, method=None):
        return [call for call in self.calls if call.service == service and method in (None, call.method)]

    def services(self):
        return [one["_c"] for one in self.page["_services"].get("_services", [])]

    # Doing things

    def event(self, control_id, name, data=None):
        self._send(EVENT, {"target": control_id, "name": name, "data": data})

    async def see(self, words):
        await until(lambda: re.search(words, self.words()), self.words)

    async def see_no(self, words):
        await until(lambda: not re.search(words, self.words()), self.words)

    async def tap(self, name):
        button = await until(lambda: self.button(name), lambda: f"{name} in\n{self.words()}")
        self.event(button["_i"], "click")

    async def type(self, label, text):
        field = await until(lambda: self.field(label), self.words)
        field["value"] = text
        self._send(SET_PROPERTIES, {"id": field["_i"], "props": {"value": text}})
        self.event(field["_i"], "change", text)

    def show_tab(self, label):
        bar = self.controls("NavigationBar")[0]
        index = [tab["label"] for tab in bar["destinations"]].index(label)
        self._send(SET_PROPERTIES, {"id": bar["_i"], "props": {"selected_index": index}})
        self.event(bar["_i"], "change", index)

    def turn(self):
        size = {"width": self._size[1], "height": self._size[0]}
        self._send(SET_PROPERTIES, {"id": self.page["_i"], "props": size})
        self.event(self.page["_i"], "resize", size)

    async def life_cycle(self, *states):
        for state in states:
            self.event(self.page["_i"], "app_lifecycle_state_change", {"state": state})
        for _ in range(100):  # more turns of the event loop than it takes to deliver them
            await asyncio.sleep(0)

    async def go_home(self):
        await self.life_cycle("inactive", "hide", "pause")

    async def come_back(self):
        await self.life_cycle("restart", "show", "resume")

    async def press_back(self):
        """As Android does. On the first view it ends Flutter, unless that view asks and Python says no."""
        view = self.top_view
        if view.get("can_pop") is False:
            asked = len(self.called("View", "confirm_pop"))
            self.event(view["_i"], "confirm_pop")
            answers = await until(lambda: self.called("View", "confirm_pop")[asked:])
            if not answers[0].args["should_pop"]:
                return
        if view is self.controls("View")[0]:
            self.end()
        else:
            self.event(self.page["_i"], "view_pop", {"route": view["route"]})
            await until(lambda: self.top_view is not view)

    # Journeys

    async def sign_in(self, name, password, *, stay=False):
        await self.tap(name)
        await self.type("Password", password)
        if stay:
            await self.tap(re.compile("^Stay signed in"))
        await self.tap("Sign in")
        await self.see("Add entry")

    async def menu(self, item):
        for name in (re.compile("^Account: "), item):
            before = self.top_view
            await self.tap(name)
            await until(lambda before=before: self.top_view is not before, self.words)

    async def sign_out_during_a_low(self):
        await self.tap(re.compile("^Account: "))
        await self.tap("Sign out")
        await self.see("A low warning is on")
        await self.tap("Sign out")

    async def add(self, **fields):
        """Saves a new entry, and confirms it if the form asks."""
        await self.tap("Add entry")
        for label, text in fields.items():
            await self.type(label, text)
        await self.tap("Save")
        await self.confirm()
        await self.see("Add entry")

    async def confirm(self):
        """Says yes to whatever is asked, until the page has closed."""
        page = self.top_view["_i"]
        while await until(lambda: self.controls("AlertDialog") or self.top_view["_i"] != page) is not True:
            self.event(self.controls("AlertDialog")[-1]["actions"][-1]["_i"], "click")
            await asyncio.sleep(0.02)

    # The transport

    def _send(self, action, body):
        if self._held:
            self._held["out"].append((action, body))
        elif not self.ended and (enqueue := self.bridge.to_python[self.port]):
            enqueue(b"\0" + msgpack.packb([action, body]))

    def _receive(self, action, body):
        if self._held:
            self._held["in"].append((action, body))
        elif action == REGISTER:
            self.page = body["page_patch"]
        elif action == PATCH:
            _apply(self._by_id(body["id"]), *body["patch"])
            self._load_sounds()
        elif action == CALL:
            self._answer(body)
        elif action == CRASH:
            self.crashes.append(body["message"])

    def _load_sounds(self):
        for player in self.controls("Audio", self.page["_services"]):
            if not player.get("loaded"):
                player["loaded"] = True
                self.event(player["_i"], "loaded")

    def _by_id(self, control_id):
        return next(one for one in _walk(self.page, hidden=True) if one["_i"] == control_id)

    def _answer(self, body):
        control = self._by_id(body["control_id"])
        call = Call(control["_c"], body["name"], body.get("args") or {}, dict(control))
        self.calls.append(call)
        try:
            result, error = self.system.answer(call), None
        except OSError as failure:
            result, error = None, str(failure)
        if result is not NO_ANSWER:
            self._send(
                CALL, {"control_id": control["_i"], "call_id": body["call_id"], "result": result, "error": error}
            )


def _walk(node, hidden=False):
    if isinstance(node, dict):
        if "_c" in node:
            if not hidden and (node.get("visible") is False or (node["_c"] == "AlertDialog" and not node.get("open"))):
                return
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            if isinstance(child, dict | list):
                yield from _walk(child, hidden)


def _own_words(control):
    is_bare_text = control["_c"] == "Text" and not control.get("semantics_label")
    names = ("value",) if is_bare_text else ("label", "semantics_label", "error")
    return [control[name] for name in names if isinstance(control.get(name), str)]


def _matches(name, text):
    return text is not None and (name.search(text) if isinstance(name, re.Pattern) else name == text)


def _apply(control, tree, *operations):
    paths = {}

    def number(node, path):
        paths[node[0]] = path
        for key, child in (node[1] if len(node) > 1 else {}).items():
            number(child, [*path, key])

    def at(index):
        node = control
        for key in paths[index]:
            node = node[key]
        return node

    def put(node, key, value):
        if isinstance(node, list):
            node.insert(key, value)
        else:
            node[key] = value

    number(tree, [])
    for kind, index, key, *rest in operations:
        if kind == REPLACE:
            at(index)[key] = rest[0]
        elif kind == ADD:
            put(at(index), key, rest[0])
        elif kind == REMOVE:
            at(index).pop(key)
        else:
            source, target = at(index), at(rest[0])
            put(target, rest[1], source.pop(key))
