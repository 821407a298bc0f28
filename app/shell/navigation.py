"""Which tab is open, and which pages lie on top of it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Any

from app.shared.observable import Observable

HOME_TAB = 0
PLOT_TAB = 2
BEDSIDE_ROUTE = "/bedside"


@dataclass(frozen=True)
class PushedPage:
    number: int
    title: str
    body: Callable[..., Any]
    args: tuple[Any, ...]

    @property
    def route(self) -> str:
        return f"/{self.number}"


# One count for all, so that a page opened after signing in never has the route and key of one that is leaving.
_page_numbers = count(1)


class Navigation(Observable):
    def __init__(self) -> None:
        super().__init__()
        self.tab = HOME_TAB
        self.pages: tuple[PushedPage, ...] = ()
        self.bedside = False  # it covers every page, and the lock screen too
        self.plot_at: datetime | None = None  # where Plot opens, if not at the present

    def push(self, title: str, body: Callable[..., Any], *args: Any) -> None:
        """Open the component `body(*args)` under a title bar with a back button."""
        if not self.pages or self.pages[-1].body is not body:  # a double tap opens one page
            self.pages = (*self.pages, PushedPage(next(_page_numbers), title, body, args))

    def back(self) -> None:
        if self.pages:
            self.pages = self.pages[:-1]
        else:
            self.tab = HOME_TAB

    def popped(self, route: str) -> None:
        """The back button or gesture has dismissed this page."""
        self.pages = tuple(page for page in self.pages if page.route != route)
        self.bedside = self.bedside and route != BEDSIDE_ROUTE

    def close(self, body: Callable[..., Any]) -> None:
        """Close a page whose work is done. Unlike `back`, this is harmless if the person has left it."""
        self.pages = tuple(page for page in self.pages if page.body is not body)

    def show_tab(self, tab: int = HOME_TAB) -> None:
        self.pages, self.bedside, self.plot_at = (), False, None
        self.tab = tab

    def show_plot(self, at: datetime) -> None:
        """Open Plot on the hours around this time."""
        self.show_tab(PLOT_TAB)
        self.plot_at = at
