"""One HTTP request to 127.0.0.1, with limits on time and size.

The socket is opened here by number. No name is resolved, no proxy setting is read and no redirect is followed.
"""

import hashlib
import io
import socket
import time
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, IncompleteRead, RemoteDisconnected
from typing import Any, cast

from glucose_core.i18n import _
from glucose_core.live.address import Address, FeedError

LOOPBACK = "127.0.0.1"
TIMEOUT_S = 4.0  # for the whole exchange; xDrip+ takes over a second to refuse a secret
LARGEST_REPLY_BYTES = 8_000_000  # two weeks of one-minute readings are under 6 MB


def foreign_reply(address: Address) -> FeedError:
    return FeedError(
        _("Something answers on port {port}, but not as a sensor app does. Check the port.", port=address.port)
    )


def get(address: Address, path: str) -> bytes:
    """The body of the reply, or FeedError."""
    deadline = time.monotonic() + TIMEOUT_S
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_STREAM) as link:
            link.settimeout(TIMEOUT_S)
            link.connect((LOOPBACK, address.port))
            link.sendall(_request(address, path))
            with HTTPResponse(cast(socket.socket, _LimitedReader(link, deadline))) as reply:
                reply.begin()
                _check_status(reply.status, address)
                body = reply.read(LARGEST_REPLY_BYTES + 1)
                if reply.length:
                    raise IncompleteRead(body)
                return body
    except ConnectionRefusedError:
        raise FeedError(
            _(
                "No sensor app answers on port {port}. Check that it is running and that its web server is on.",
                port=address.port,
            )
        ) from None
    except TimeoutError:
        raise FeedError(_("The sensor app took too long to answer. Check that it is running.")) from None
    except PermissionError:
        raise FeedError(_("The system does not let Glucast reach other apps on this device.")) from None
    except (RemoteDisconnected, IncompleteRead, OSError):
        raise FeedError(_("The sensor app broke off its answer. Check that it is running.")) from None
    except (HTTPException, ValueError):
        raise foreign_reply(address) from None


def _request(address: Address, path: str) -> bytes:
    """Juggluco needs header names in lower case, and the whole request in one packet."""
    lines = [f"GET {path} HTTP/1.0", f"host: {LOOPBACK}:{address.port}", "accept: application/json"]
    if address.secret:
        digest = hashlib.sha1(address.secret.encode(errors="replace"), usedforsecurity=False).hexdigest()
        lines.append(f"api-secret: {digest}")
    return "\r\n".join([*lines, "connection: close", "", ""]).encode()


def _check_status(status: int, address: Address) -> None:
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        if address.secret:
            raise FeedError(
                _("The sensor app refused the secret. Enter the one that is set there, or none if none is.")
            )
        raise FeedError(_("The sensor app asks for a secret. Enter the one that is set there."))
    if HTTPStatus.MULTIPLE_CHOICES <= status < HTTPStatus.BAD_REQUEST:
        raise FeedError(
            _("The app on port {port} redirects elsewhere, and Glucast never follows a redirect.", port=address.port)
        )
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        raise FeedError(_("The sensor app answered with error {status}. Open it to see what is wrong.", status=status))
    if status != HTTPStatus.OK:
        raise foreign_reply(address)


class _LimitedReader(io.RawIOBase):
    """A socket's timeout starts again with every byte, so on its own it would never end a reply that drips."""

    def __init__(self, link: socket.socket, deadline: float) -> None:
        self._link, self._deadline, self._received = link, deadline, 0

    def makefile(self, _mode: str) -> io.BufferedIOBase:
        """All that `HTTPResponse` asks of a socket."""
        return io.BufferedReader(self)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if (left_s := self._deadline - time.monotonic()) <= 0:
            raise TimeoutError
        self._link.settimeout(left_s)
        count = self._link.recv_into(buffer)
        self._received += count
        if self._received > LARGEST_REPLY_BYTES:
            raise FeedError(_("The answer is far too large to be a sensor app's. Check the port."))
        return count
