"""The frame around every screen: title bar, tabs, pages on top, and prompts above them all."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

import flet as ft

from app.device.outputs import System
from app.device.services.device import current_device
from app.device.services.screen_reader import OnceSlidIn
from app.device.services.sound import succeeds
from app.features.language.widgets import use_language
from app.features.sign_in.screen import LockScreen, LoginScreen, RecoveryCodeScreen
from app.features.warnings.widgets import WarningBanner
from app.shared.widgets.buttons import icon_button, tappable
from app.shared.widgets.hooks import component, keyed, use_observe
from app.shared.widgets.layout import STRETCH, is_sideways, is_wide, muted, spoken, strong
from app.shared.widgets.theme import GUTTER, TOUCH, WIDEST
from app.shell.app_state import AppState
from app.shell.destinations import TABS, Destination
from app.shell.navigation import BEDSIDE_ROUTE, HOME_TAB, PushedPage
from app.shell.session import Session
from app.shell.signals import reason_to_stay
from app.shell.widgets import BehindProgress, Dialogs, MessageBar
from glucose_core.i18n import _

ACCOUNT_WIDTH = 192  # leaves room for the longest tab's title on a small phone with large text


@ft.component
def App(app_state: AppState, leave: Callable[[], Awaitable[None]]) -> list[ft.View]:
    """`leave` closes the account when the page is about to end."""
    session, nav = app_state.session, app_state.nav
    use_observe(app_state, nav)
    width = ft.context.page.width or 0
    # Another person or another language starts a screen afresh.
    language = use_language()
    whose = f"{id(session)} {language}"
    ft.use_effect(current_device().redraw, [language])  # notifications and the limits of warnings are worded anew
    is_covered = app_state.locked or bool(app_state.recovery_code)

    def view(key: str, body: ft.Control, *, on_top: bool, widest: float = WIDEST, **frame: Any) -> ft.View:
        body = BehindProgress(app_state.prompts, body, on_top=on_top)
        column = ft.Column(
            [
                WarningBanner(session, is_covered) if session and on_top else ft.Container(visible=False),
                ft.Stack([body], fit=ft.StackFit.EXPAND, expand=True),
                MessageBar(app_state.prompts, errors=True) if on_top else ft.Container(visible=False),
                _Invisible(app_state) if frame.get("route") == "/" else ft.Container(visible=False),
            ],
            spacing=0,
            horizontal_alignment=STRETCH,
        )
        margin = 0 if is_sideways() else max(0, (width - widest) / 2)
        centred = ft.Container(column, padding=ft.Padding.symmetric(horizontal=margin))
        return ft.View([ft.SafeArea(centred, expand=True)], padding=0, key=key, **frame)

    def page_view(page: PushedPage) -> ft.View:
        bar = _page_title_bar(_(page.title), session)
        body = OnceSlidIn(page.body(*page.args))
        return view(page.route, body, on_top=page is nav.pages[-1], route=page.route, appbar=bar)

    pages = () if is_covered else nav.pages
    frame = _back_button(app_state, leave, to_home_tab=not is_covered and nav.tab != HOME_TAB)
    if app_state.locked and session:
        body = keyed(whose, LockScreen, app_state, session)
    elif app_state.recovery_code:
        body = RecoveryCodeScreen(app_state)
    elif session:
        body, frame = keyed(whose, _Tab, TABS[nav.tab], session), frame | _tabs(app_state, session)
        frame["widest"] = TABS[nav.tab].widest if is_wide() else WIDEST
    else:
        body = LoginScreen(app_state)
    views = [view("root", body, on_top=not pages, route="/", **frame), *map(page_view, pages)]
    return [*views, _bedside(session)] if session and nav.bedside else views


def _bedside(session: Session) -> ft.View:
    from app.features.bedside.screen import BedsideScreen

    body = ft.SafeArea(BedsideScreen(session), expand=True)
    return ft.View([body], padding=0, key="bedside", route=BEDSIDE_ROUTE, bgcolor=ft.Colors.BLACK)


def _back_button(app_state: AppState, leave: Callable[[], Awaitable[None]], *, to_home_tab: bool) -> dict[str, Any]:
    """On the first view, Android's back button ends Flutter, and with it all sound, while Python runs on."""

    async def pressed(event: ft.Event[ft.View]) -> None:
        reason = "" if to_home_tab else reason_to_stay(app_state.session)
        if to_home_tab or reason:
            await event.control.confirm_pop(False)
            if reason:
                app_state.prompts.say(reason)
            else:
                app_state.prompts.dismiss()
                app_state.nav.back()
            return
        await app_state.paused()  # while the keychain still answers
        await asyncio.gather(succeeds(event.control.confirm_pop(True)), leave())

    asks = to_home_tab or (app_state.session is not None and current_device().system is System.ANDROID)
    return {"can_pop": not asks, "on_confirm_pop": pressed if asks else None}


@component
def _Tab(tab: Destination, session: Session) -> ft.Control:
    return tab.load()(session)


@component
def _Invisible(app_state: AppState) -> ft.Control:
    """What follows the session without taking room: the theme and dialogs."""
    session = app_state.session
    use_observe(app_state, *([session] if session else []))
    mode = ft.ThemeMode(session.settings.theme if session else "system")

    def apply_theme() -> None:
        ft.context.page.theme_mode = mode

    ft.use_effect(apply_theme, [mode])
    return ft.Column([Dialogs(app_state.prompts)], height=0)


def _tabs(app_state: AppState, session: Session) -> dict[str, Any]:
    nav, sideways = session.nav, is_sideways()

    def show_tab(tab: int) -> None:
        app_state.prompts.dismiss()  # it was about the tab that is left
        nav.show_tab(tab)

    bedside = icon_button(ft.Icons.BEDTIME_OUTLINED, _("Bedside mode"), partial(setattr, nav, "bedside", True))
    bedside.visible = nav.tab == HOME_TAB
    account = ft.Container(_account_button(app_state, session), expand=True, expand_loose=True)
    width = ACCOUNT_WIDTH + TOUCH * bedside.visible
    actions = ft.Row([bedside, account], width=width, spacing=0, alignment=ft.MainAxisAlignment.END)
    return {
        "appbar": _title_bar(_(TABS[nav.tab].title), actions=[actions]),
        "navigation_bar": ft.NavigationBar(
            [ft.NavigationBarDestination(icon=tab.icon, label=_(tab.title)) for tab in TABS],
            selected_index=nav.tab,
            on_change=lambda event: show_tab(int(event.data or 0)),
            height=48 if sideways else 68,
            label_behavior=ft.NavigationBarLabelBehavior.ALWAYS_HIDE if sideways else None,
        ),
    }


def _title_bar(title: str, **parts: Any) -> ft.AppBar:
    return ft.AppBar(title=ft.Text(title), toolbar_height=48 if is_sideways() else None, **parts)


def _name(session: Session) -> str:
    return _("Simulated demo") if session.book.is_demo else session.book.name


def _page_title_bar(title: str, session: Session | None) -> ft.AppBar:
    """The account's name has a line of its own, so that it never shortens the title."""
    bar = _title_bar(title)
    if session:
        name = muted(_name(session), size=12)
        name.no_wrap, name.overflow = True, ft.TextOverflow.ELLIPSIS
        whose = spoken(_("Signed in as {name}", name=_name(session)), name)
        words = ft.Text(title, style=ft.TextStyle(height=1.15))
        heading = ft.Semantics(content=words, header=True, heading_level=2, container=True)
        bar.title = ft.Column([heading, whose], spacing=0, tight=True)
    return bar


def _account_button(app_state: AppState, session: Session) -> ft.Control:
    def open_menu() -> None:
        from app.features.settings.account.screen import AccountScreen

        session.nav.push(_("Account"), AccountScreen, app_state, session)

    name = _name(session)
    short = strong(name, size=14)
    short.no_wrap, short.overflow, short.expand, short.expand_loose = True, ft.TextOverflow.ELLIPSIS, True, True
    row = ft.Row([short, ft.Icon(ft.Icons.ACCOUNT_CIRCLE, size=28, color=ft.Colors.PRIMARY)], spacing=8, tight=True)
    box = ft.Container(row, padding=ft.Padding.symmetric(horizontal=GUTTER), height=TOUCH, border_radius=24)
    return tappable(_("Account: {name}", name=name), box, open_menu)
