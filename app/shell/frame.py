"""The frame around every screen: title bar, tabs, pages on top, and prompts above them all."""

from typing import Any

import flet as ft

from app.device.services.screen_reader import OnceSlidIn
from app.features.sign_in.screen import LockScreen, LoginScreen, RecoveryCodeScreen
from app.features.warnings.widgets import WarningBanner
from app.shared.widgets.buttons import tappable
from app.shared.widgets.hooks import component, use_observe
from app.shared.widgets.layout import STRETCH, is_sideways, strong
from app.shared.widgets.theme import GUTTER, TOUCH, WIDEST
from app.shell.app_state import AppState
from app.shell.destinations import TABS, Destination
from app.shell.navigation import HOME_TAB, PushedPage
from app.shell.session import Session
from app.shell.widgets import BehindProgress, Dialogs, MessageBar, WarningSignal, toast

NAME_WIDTH = 124  # leaves room for the longest tab's title on a small phone with large text


@ft.component
def App(app_state: AppState) -> list[ft.View]:
    session, nav = app_state.session, app_state.nav
    use_observe(app_state, nav)
    width = ft.context.page.width or 0

    def view(key: str, body: ft.Control, *, on_top: bool, **frame: Any) -> ft.View:
        body = BehindProgress(app_state.prompts, body, on_top=on_top)
        column = ft.Column(
            [
                WarningBanner(session, app_state.locked) if session and on_top else ft.Container(visible=False),
                ft.Stack([body, *([toast(app_state.prompts)] if on_top else [])], fit=ft.StackFit.EXPAND, expand=True),
                MessageBar(app_state.prompts, errors=True) if on_top else ft.Container(visible=False),
                _Invisible(app_state) if frame.get("route") == "/" else ft.Container(visible=False),
            ],
            spacing=0,
            horizontal_alignment=STRETCH,
        )
        margin = 0 if is_sideways() else max(0, (width - WIDEST) / 2)
        centred = ft.Container(column, padding=ft.Padding.symmetric(horizontal=margin))
        return ft.View([ft.SafeArea(centred, expand=True)], padding=0, key=key, **frame)

    def page_view(page: PushedPage) -> ft.View:
        bar = _title_bar(page.title)
        body = OnceSlidIn(page.body(*page.args))
        return view(f"page {page.number}", body, on_top=page is nav.pages[-1], route=page.route, appbar=bar)

    if app_state.locked and session:
        return [view("root", LockScreen(app_state, session), on_top=True, route="/")]
    if app_state.recovery_code:
        return [view("root", RecoveryCodeScreen(app_state), on_top=True, route="/")]
    if session:
        root = view("root", _Tab(TABS[nav.tab], session), on_top=not nav.pages, route="/", **_tabs(app_state, session))
    else:
        root = view("root", LoginScreen(app_state), on_top=not nav.pages, route="/")
    return [root, *map(page_view, nav.pages)]


@component
def _Tab(tab: Destination, session: Session) -> ft.Control:
    return tab.load()(session)


@component
def _Invisible(app_state: AppState) -> ft.Control:
    """What follows the session without taking room: theme, dialogs and sound."""
    session = app_state.session
    use_observe(app_state, *([session] if session else []))
    mode = ft.ThemeMode(session.settings.theme if session else "system")

    def apply_theme() -> None:
        ft.context.page.theme_mode = mode

    ft.use_effect(apply_theme, [mode])
    return ft.Column([Dialogs(app_state.prompts), *([WarningSignal(session)] if session else [])], height=0)


def _tabs(app_state: AppState, session: Session) -> dict[str, Any]:
    nav, sideways = session.nav, is_sideways()

    async def back_button(event: ft.Event[ft.View]) -> None:
        await event.control.confirm_pop(False)
        nav.back()

    return {
        "appbar": _title_bar(TABS[nav.tab].title, actions=[_account_button(app_state, session)]),
        "navigation_bar": ft.NavigationBar(
            [ft.NavigationBarDestination(icon=tab.icon, label=tab.title) for tab in TABS],
            selected_index=nav.tab,
            on_change=lambda event: nav.show_tab(int(event.data or 0)),
            height=48 if sideways else 68,
            label_behavior=ft.NavigationBarLabelBehavior.ALWAYS_HIDE if sideways else None,
        ),
        "can_pop": nav.tab == HOME_TAB,  # from any other tab, Android's back button leads to the first
        "on_confirm_pop": None if nav.tab == HOME_TAB else back_button,
    }


def _title_bar(title: str, **parts: Any) -> ft.AppBar:
    return ft.AppBar(title=ft.Text(title), toolbar_height=48 if is_sideways() else None, **parts)


def _account_button(app_state: AppState, session: Session) -> ft.Control:
    def open_menu() -> None:
        from app.features.settings.account.screen import AccountScreen

        session.nav.push("Account", AccountScreen, app_state, session)

    name = "Simulated demo" if session.book.is_demo else session.book.name
    short = strong(name, size=14)
    short.no_wrap, short.overflow, short.text_align = True, ft.TextOverflow.ELLIPSIS, ft.TextAlign.END
    row = ft.Row(
        [ft.Container(short, width=NAME_WIDTH), ft.Icon(ft.Icons.ACCOUNT_CIRCLE, size=28, color=ft.Colors.PRIMARY)],
        spacing=8,
    )
    box = ft.Container(row, padding=ft.Padding.symmetric(horizontal=GUTTER), height=TOUCH, border_radius=24)
    return tappable(f"Account: {name}", box, open_menu)
