"""Whether a screen reader is on, and when a page is ready for one.

With one, no field takes the focus by itself: that skips the page's title, and in a browser it can
leave Flutter's field deaf to the keyboard.
"""

# not translated

import asyncio
import contextlib

import flet as ft

IS_ON = "screen reader"
IS_STILL = "reduced motion"
SERVICE = "semantics service"
PATIENCE_S = 5
SLIDE_S = 0.4  # Flutter's page transition takes 0.3


def screen_reader_is_on() -> bool:
    return bool(ft.context.page.session.store.get(IS_ON))


def semantics_service() -> ft.SemanticsService:
    store = ft.context.page.session.store
    if not store.contains_key(SERVICE):
        store.set(SERVICE, ft.SemanticsService())
    service: ft.SemanticsService = store.get(SERVICE)
    return service


async def ask_about_screen_reader() -> None:
    store = ft.context.page.session.store
    with contextlib.suppress(RuntimeError, TimeoutError):  # the page has gone
        features = await asyncio.wait_for(semantics_service().get_accessibility_features(), PATIENCE_S)
        store.set(IS_ON, features.accessible_navigation)
        store.set(IS_STILL, features.disable_animations)


@ft.component
def OnceSlidIn(body: ft.Control) -> ft.Control:
    """In a browser, keeps a new page out of the accessibility tree until its transition is over.

    Flutter then replaces the element of the page's scroll view. A field that already has the focus
    would lose it, and with it what is typed next.
    """
    page = ft.context.page
    ready, set_ready = ft.use_state(not page.web)

    async def laid_out() -> None:
        await asyncio.sleep(0 if page.session.store.get(IS_STILL) else SLIDE_S)
        set_ready(True)

    return ft.Semantics(content=ft.Container(body, on_size_change=laid_out), exclude_semantics=not ready)
