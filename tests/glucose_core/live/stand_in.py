"""A stand-in for a sensor app on a free port of 127.0.0.1, with the quirks of each of the three real ones."""

import contextlib
import hashlib
import json
import socketserver
import threading
from bisect import bisect_right
from datetime import datetime
from urllib.parse import parse_qs, urlsplit

from glucose_core.live.address import Address
from glucose_core.live.replies import GLUCODATAHANDLER, JUGGLUCO, XDRIP

APPS = (XDRIP, JUGGLUCO, GLUCODATAHANDLER)
DEVICES = {XDRIP: "G7", JUGGLUCO: "Juggluco", GLUCODATAHANDLER: "GDH"}
NOTHING = {XDRIP: b"[]", JUGGLUCO: b"{}\n", GLUCODATAHANDLER: b"Error"}
TREATMENT_PATHS = {XDRIP: "/treatments.json", JUGGLUCO: "/api/v1/treatments"}


def unix_ms(time: datetime) -> int:
    return round(time.timestamp() * 1000)


def http(body: bytes, status: str = "200 OK", headers: str = "") -> bytes:
    return f"HTTP/1.0 {status}\r\ncontent-length: {len(body)}\r\n{headers}\r\n".encode() + body


class _Server(socketserver.ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True


class SensorApp:
    """With a `clock`, it holds back the readings that lie ahead. `misbehave(socket)` answers in its place."""

    def __init__(self, app=XDRIP, secret="", clock=None):
        self.app, self.secret, self.clock = app, secret, clock
        self.readings = []  # (Unix ms, mg/dL), oldest first
        self.treatments = []
        self.requests = []
        self.misbehave = None
        self.port = 0
        self._server = None
        self.start()

    @property
    def address(self):
        return Address(self.port, self.secret)

    def start(self):
        """After `stop`, on the same port."""
        self._server = _Server(("127.0.0.1", self.port), self._answer)
        self.port = self._server.server_address[1]
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        if self._server:
            self._server.shutdown()
            self._server.server_close()
            self._server = None

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    def read(self, time, mgdl):
        self.readings = sorted([*self.readings, (unix_ms(time), mgdl)])

    def read_all(self, entries):
        new = [(unix_ms(entry.time), round(entry.value)) for entry in entries if entry.kind == "cgm"]
        self.readings = sorted([*self.readings, *new])

    def treat(self, time, insulin=0, carbs=0, long_acting=False):
        if self.app == XDRIP:
            row = {"created_at": unix_ms(time), "enteredBy": "xdrip", "carbs": carbs, "insulin": insulin}
        else:
            row = {
                "date": unix_ms(time),
                "created_at": time.isoformat(),
                "carbs": carbs or None,
                "insulin": insulin or None,
            }
            row |= {"notes": "Long-Acting" if long_acting else "Rapid-Acting"} if insulin else {}
        self.treatments.insert(0, row)

    def _answer(self, link, *_):
        with contextlib.suppress(OSError):  # the client has had enough
            request = link.recv(4096).decode()  # Juggluco reads only once
            self.requests.append(request)
            if self.misbehave:
                self.misbehave(link)
            else:
                link.sendall(self._reply(request))

    def _reply(self, request):
        url = urlsplit(request.split()[1])
        query = {name: values[0] for name, values in parse_qs(url.query).items()}
        given = next((line.split()[1] for line in request.splitlines() if line.startswith("api-secret:")), None)
        right = hashlib.sha1(self.secret.encode()).hexdigest() if self.secret else None
        if {XDRIP: given not in (None, right), JUGGLUCO: right not in (None, given)}.get(self.app):
            return http(b"Forbidden", "403 Forbidden")
        if url.path == TREATMENT_PATHS.get(self.app):
            return http(json.dumps(self.treatments[:100]).encode())
        if url.path != "/sgv.json":
            return http(b"Path not found", "404 Not Found")
        rows = [self._row(*reading) for reading in self._newest(query)]
        return http(json.dumps(rows).encode() if rows else NOTHING[self.app])

    def _newest(self, query):
        count = min(int(query.get("count", 24)), 1000 if self.app == XDRIP else 10**9)
        apart_ms = 1000 * int(query.get("interval", 270)) if self.app == JUGGLUCO else 0
        readings, found = self.readings, []
        end = bisect_right(readings, (unix_ms(self.clock()) + 1,)) if self.clock else len(readings)
        for at in reversed(range(end)):
            if len(found) == count:
                break
            if not found or found[-1][0] - readings[at][0] >= apart_ms:
                found.append(readings[at])
        return found

    def _row(self, time_ms, mgdl):
        kind = "svg" if self.app == GLUCODATAHANDLER else "sgv"
        row = {"_id": "0", "device": DEVICES[self.app], "date": time_ms, "sgv": mgdl, "direction": "Flat", "type": kind}
        return row | {"delta": 0, "noise": 1, "filtered": 0, "unfiltered": 0, "rssi": 100, "units_hint": "mmol"}
