"""The frame around every screen: title bar, tabs, pages on top, and prompts above them all."""

from typing import Any

import flet as ft

from app.device.services.screen_reader import OnceSlidIn
from app.features.sign_in.screen import LockScreen, LoginScreen, RecoveryCodeScreen
from app.features.warnings.widgets import WarningBanner, WarningSignal
from app.shared.widgets.buttons import tappable
from app.shared.widgets.hooks import component, use_watch
from app.shared.widgets.layout import STRETCH, is_sideways, strong
from app.shared.widgets.theme import GUTTER, TOUCH, WIDEST
from app.shell.app_state import Window
from app.shell.destinations import TABS, Destination
from app.shell.navigation import HOME_TAB, Page
from app.shell.session import Session
from app.shell.widgets import BehindProgress, Dialogs, MessageBar, toast

NAME_WIDTH = 124  # leaves room for the longest tab's title on a small phone with large text


@ft.component
def App(window: Window) -> list[ft.View]:
    session, nav = window.session, window.nav
    use_watch(window, nav)
    width = ft.context.page.width or 0

    def view(key: str, body: ft.Control, *, on_top: bool, **frame: Any) -> ft.View:
        body = BehindProgress(window.prompts, body, on_top=on_top)
        column = ft.Column(
            [
                WarningBanner(session, window.locked) if session and on_top else ft.Container(visible=False),
                ft.Stack([body, *([toast(window.prompts)] if on_top else [])], fit=ft.StackFit.EXPAND, expand=True),
                MessageBar(window.prompts, errors=True) if on_top else ft.Container(visible=False),
                _Unseen(window) if frame.get("route") == "/" else ft.Container(visible=False),
            ],
            spacing=0,
            horizontal_alignment=STRETCH,
        )
        margin = 0 if is_sideways() else max(0, (width - WIDEST) / 2)
        centred = ft.Container(column, padding=ft.Padding.symmetric(horizontal=margin))
        return ft.View([ft.SafeArea(centred, expand=True)], padding=0, key=key, **frame)

    def page_view(page: Page) -> ft.View:
        bar = _title_bar(page.title)
        body = OnceSlidIn(page.body(*page.args))
        return view(f"page {page.number}", body, on_top=page is nav.pages[-1], route=page.route, appbar=bar)

    if window.locked and session:
        return [view("root", LockScreen(window, session), on_top=True, route="/")]
    if window.recovery_code:
        return [view("root", RecoveryCodeScreen(window), on_top=True, route="/")]
    if session:
        root = view("root", _Tab(TABS[nav.tab], session), on_top=not nav.pages, route="/", **_tabs(window, session))
    else:
        root = view("root", LoginScreen(window), on_top=not nav.pages, route="/")
    return [root, *map(page_view, nav.pages)]


@component
def _Tab(tab: Destination, session: Session) -> ft.Control:
    return tab.load()(session)


@component
def _Unseen(window: Window) -> ft.Control:
    """What follows the session without taking room: theme, dialogs and sound."""
    session = window.session
    use_watch(window, *([session] if session else []))
    mode = ft.ThemeMode(session.settings.theme if session else "system")

    def apply_theme() -> None:
        ft.context.page.theme_mode = mode

    ft.use_effect(apply_theme, [mode])
    return ft.Column([Dialogs(window.prompts), *([WarningSignal(session)] if session else [])], height=0)


def _tabs(window: Window, session: Session) -> dict[str, Any]:
    nav, sideways = session.nav, is_sideways()

    async def back_button(event: ft.Event[ft.View]) -> None:
        await event.control.confirm_pop(False)
        nav.back()

    return {
        "appbar": _title_bar(TABS[nav.tab].title, actions=[_account_button(window, session)]),
        "navigation_bar": ft.NavigationBar(
            [ft.NavigationBarDestination(icon=tab.icon, label=tab.title) for tab in TABS],
            selected_index=nav.tab,
            on_change=lambda event: nav.show_tab(event.control.selected_index),
            height=48 if sideways else 68,
            label_behavior=ft.NavigationBarLabelBehavior.ALWAYS_HIDE if sideways else None,
        ),
        "can_pop": nav.tab == HOME_TAB,  # from any other tab, Android's back button leads to the first
        "on_confirm_pop": None if nav.tab == HOME_TAB else back_button,
    }


def _title_bar(title: str, **parts: Any) -> ft.AppBar:
    return ft.AppBar(title=ft.Text(title), toolbar_height=48 if is_sideways() else None, **parts)


def _account_button(window: Window, session: Session) -> ft.Control:
    def open_menu() -> None:
        from app.features.settings.account.screen import AccountScreen

        session.nav.push("Account", AccountScreen, window, session)

    name = "Simulated demo" if session.book.is_demo else session.book.name
    short = strong(name, size=14)
    short.no_wrap, short.overflow, short.text_align = True, ft.TextOverflow.ELLIPSIS, ft.TextAlign.END
    row = ft.Row(
        [ft.Container(short, width=NAME_WIDTH), ft.Icon(ft.Icons.ACCOUNT_CIRCLE, size=28, color=ft.Colors.PRIMARY)],
        spacing=8,
    )
    box = ft.Container(row, padding=ft.Padding.symmetric(horizontal=GUTTER), height=TOUCH, border_radius=24)
    return tappable(f"Account: {name}", box, open_menu)
