"""The desktop's web server. It listens on the loopback address and talks only to its own page."""

# not translated

import asyncio
import os
import socket
import threading
import webbrowser
from collections.abc import Awaitable, Callable

import flet as ft
import flet_web.fastapi
import uvicorn
from flet.messaging import protocol
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import FileResponse, PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.device.fallback_fonts import font_for, requested_script
from app.device.paths import assets_dir
from app.device.services.browser_script import with_notifications
from app.shell.logs import keep_logs_private
from glucose_core.errors import GlucastError

HOST = "127.0.0.1"
USUAL_PORT = 8550
RELOAD_GRACE_S = 30  # a reloaded tab is still signed in; a closed one is signed out after this
LARGEST_MESSAGE_BYTES = 512 * 2**20  # a picked file arrives as one message
# The stock client asks a CDN for a script even when told not to. This stops it in the browser.
CONTENT_POLICY = (
    "default-src 'self' blob: data: 'unsafe-inline' 'unsafe-eval'; "
    "connect-src 'self' blob: data: ws://{host}; frame-ancestors 'none'"
)


def serve(main: Callable[[ft.Page], Awaitable[None]], port: int | None, *, open_browser: bool) -> None:
    keep_logs_private()
    # Flet's web transport spells out each message for a debug line that is never logged, at a tenth of a redraw's cost.
    protocol.Message.__repr__ = object.__repr__  # type: ignore[method-assign]
    listener = _listen(port)
    address = f"http://{HOST}:{listener.getsockname()[1]}/"
    app = flet_web.fastapi.app(
        main,
        assets_dir=str(assets_dir()),
        app_name="Glucast",
        app_short_name="Glucast",
        app_description="Offline glucose forecasts",
        no_cdn=True,
        session_timeout_seconds=RELOAD_GRACE_S,
    )
    config = uvicorn.Config(
        own_page_only(with_fallback_fonts(with_notifications(drawn_on_one_thread(app)))),
        ws="websockets-sansio",
        ws_max_size=LARGEST_MESSAGE_BYTES,
        ws_per_message_deflate=False,
        log_config=None,
        access_log=False,
        timeout_graceful_shutdown=2,
    )
    print(f"Glucast is at {address} (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    uvicorn.Server(config).run([listener])


def is_own_page(headers: Headers) -> bool:
    """Any web site that is open in the browser can send requests to a loopback port; those are refused."""
    host = headers.get("host", "")
    return host.partition(":")[0] in (HOST, "localhost") and headers.get("origin") in (None, f"http://{host}")


def own_page_only(app: ASGIApp) -> ASGIApp:
    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["Content-Security-Policy"] = CONTENT_POLICY.format(host=Headers(scope=scope)["host"])
                del headers["Access-Control-Allow-Origin"]
            await send(message)

        if scope["type"] == "lifespan" or is_own_page(Headers(scope=scope)):
            await app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await PlainTextResponse("Glucast answers only its own page.", status_code=403)(scope, receive, send)

    return guarded


def drawn_on_one_thread(app: ASGIApp) -> ASGIApp:
    """In a cross-origin isolated page Flutter draws on a second thread, which shares its glyphs without a lock.

    Characters then go missing, and the page can freeze: https://github.com/flutter/flutter/issues/190039
    """

    async def without_isolation(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_without_header(message: Message) -> None:
            if message["type"] == "http.response.start":
                del MutableHeaders(scope=message)["Cross-Origin-Embedder-Policy"]
            await send(message)

        await app(scope, receive, send_without_header)

    return without_isolation


def with_fallback_fonts(app: ASGIApp) -> ASGIApp:
    async def routed(scope: Scope, receive: Receive, send: Send) -> None:
        script = requested_script(scope["path"]) if scope["type"] == "http" else None
        answer = FileResponse(await asyncio.to_thread(font_for, script)) if script else app
        await answer(scope, receive, send)

    return routed


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((HOST, 0))
        cause = os.strerror(error.errno) if error.errno else error
        raise GlucastError(f"Port {port} cannot be used: {cause}. Choose another with --port.") from None
