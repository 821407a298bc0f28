"""Adds assets/notifications.js to the served page, and connects it to its tab's `BrowserNotifier`."""

import asyncio

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocket

from app.device.browser_notifier import BY_SESSION, Order

SOCKET_PATH = "/notifications/"
SCRIPT = b'<script src="notifications.js"></script>\n'


def with_notifications(app: ASGIApp) -> ASGIApp:
    async def routed(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket" and scope["path"].startswith(SOCKET_PATH):
            await _connect(WebSocket(scope, receive, send), scope["path"].removeprefix(SOCKET_PATH))
        else:
            await app(scope, receive, _appending_script(send) if scope.get("method") == "GET" else send)

    return routed


def _appending_script(send: Send) -> Send:
    is_page = False

    async def appending(message: Message) -> None:
        nonlocal is_page
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            is_page = message["status"] == 200 and headers.get("content-type", "").startswith("text/html")
            if is_page:
                del headers["content-length"]
        elif is_page and not message.get("more_body"):
            message["body"] = message.get("body", b"") + SCRIPT
        await send(message)

    return appending


async def _connect(socket: WebSocket, session_id: str) -> None:
    notifier = BY_SESSION.get(session_id)
    if notifier is None:
        await socket.close()
        return
    await socket.accept()
    orders: asyncio.Queue[Order] = asyncio.Queue()

    async def forward() -> None:
        while True:
            await socket.send_json(await orders.get())

    forwarding = asyncio.create_task(forward())
    try:
        async for permission in socket.iter_text():
            notifier.connected(orders.put_nowait, permission)
    finally:
        notifier.disconnected(orders.put_nowait)
        forwarding.cancel()
        await asyncio.gather(forwarding, return_exceptions=True)
