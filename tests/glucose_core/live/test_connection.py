import socket
import time

import pytest

from glucose_core.live import connection
from glucose_core.live.address import Address, FeedError
from glucose_core.live.follower import Follower
from glucose_core.live.replies import JUGGLUCO, XDRIP
from tests.glucose_core.live.stand_in import SensorApp, http
from tests.glucose_core.store.people import NOW


@pytest.fixture
def app():
    with SensorApp() as app:
        app.read(NOW, 120)
        yield app


def poll(address):
    return Follower(address, lambda: NOW).poll()


def sending(data):
    return lambda link: link.sendall(data)


def endless(start, piece, pause_s=0.0):
    def misbehave(link):
        link.sendall(start)
        while True:
            link.sendall(piece)
            time.sleep(pause_s)

    return misbehave


SLOW = {
    "silent": lambda link: link.recv(1),
    "dripping headers": endless(b"HTTP/1.0 200 OK\r\nx: ", b"a", 0.02),
    "dripping body": endless(b"HTTP/1.0 200 OK\r\n\r\n[", b" ", 0.02),
}
WRONG = {
    "endless": (endless(b"HTTP/1.0 200 OK\r\n\r\n[", b" " * 65536), "far too large"),
    "endless chunks": (
        endless(b"HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n", b"ffff\r\n" + b" " * 65535 + b"\r\n"),
        "far too large",
    ),
    "oversized": (sending(http(b" " * (connection.LARGEST_REPLY_BYTES + 1))), "far too large"),
    "hangs up": (lambda link: None, "broke off"),
    "cut short": (sending(http(b'[{"date": 1, "sgv": 100}]')[:-5]), "broke off"),
    "server error": (sending(http(b"", "500 Oops")), "error 500"),
    "not found": (sending(http(b"", "404 Not Found")), "not as a sensor app"),
    "malformed length": (sending(b"HTTP/1.1 400 Bad\r\ncontent-length: x\r\n\r\nno"), "not as a sensor app"),
    "not HTTP": (sending(b"220 mail ready\r\n"), "not as a sensor app"),
    "a web page": (sending(http(b"<html></html>")), "not as a sensor app"),
    "not text": (sending(http(b"\xff\xfe\x00")), "not as a sensor app"),
    "other JSON": (sending(http(b'{"status": "ok"}')), "not as a sensor app"),
    "other rows": (sending(http(b'[{"date": "today", "sgv": "120"}, 7]')), "not as a sensor app"),
    "deep JSON": (sending(http(b"[" * 100_000)), "not as a sensor app"),
}


@pytest.mark.parametrize("fault", SLOW)
def test_a_slow_reply_is_given_up(app, monkeypatch, fault):
    monkeypatch.setattr(connection, "TIMEOUT_S", 0.15)
    app.misbehave = SLOW[fault]
    with pytest.raises(FeedError, match="took too long"):
        poll(app.address)


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_reply_gets_a_message_that_names_the_cause(app, fault):
    app.misbehave, message = WRONG[fault]
    with pytest.raises(FeedError, match=message):
        poll(app.address)


def test_a_closed_port_is_named(app):
    app.stop()
    with pytest.raises(FeedError, match=f"No sensor app answers on port {app.port}"):
        poll(app.address)


@pytest.mark.parametrize(
    ("kind", "has", "given", "message"),
    [
        (JUGGLUCO, "şifre", "", "asks for a secret"),
        (JUGGLUCO, "şifre", "a\r\nb", "refused"),
        (XDRIP, "", "any", "refused"),
    ],
)
def test_a_missing_or_wrong_secret_is_named_and_the_right_one_is_sent_only_as_a_hash(kind, has, given, message):
    with SensorApp(kind, has) as app:
        app.read(NOW, 120)
        with pytest.raises(FeedError, match=message):
            poll(Address(app.port, given))
        assert poll(app.address).newest.value == 120
        assert "şifre" not in "".join(app.requests) + repr(app.address)


def test_only_this_device_is_asked_and_no_proxy_or_redirect_is_followed(app, monkeypatch):
    connected, connect = [], socket.socket.connect
    monkeypatch.setattr(socket.socket, "connect", lambda link, to: connected.append(to) or connect(link, to))
    with SensorApp() as elsewhere:
        url = f"http://127.0.0.1:{elsewhere.port}"
        for name in ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"):
            monkeypatch.setenv(name, url)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        assert poll(app.address).newest.value == 120
        app.misbehave = sending(http(b"", "302 Found", f"location: {url}/sgv.json\r\n"))
        with pytest.raises(FeedError, match="never follows a redirect"):
            poll(app.address)
        assert (elsewhere.requests, set(connected)) == ([], {("127.0.0.1", app.port)})


@pytest.mark.parametrize("port", [0, 65536, -1, "80", True, None])
def test_an_address_is_nothing_but_a_port(port):
    with pytest.raises(FeedError, match="whole number"):
        Address(port)


def test_no_request_has_a_parameter_that_writes_to_xdrip(app):
    follower = Follower(app.address, lambda: NOW)
    follower.treatments(follower.poll().app)
    assert [request.splitlines()[0] for request in app.requests] == [
        "GET /sgv.json?count=12&all_data=Y&interval=50 HTTP/1.0",
        "GET /treatments.json?count=100 HTTP/1.0",
    ]
