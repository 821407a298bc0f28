"""Help: the steps, what the range means, how it works, its limits, and privacy."""

import flet as ft

from app.features.help.topics import TOPICS
from app.features.language.widgets import SafetyNotice
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import tappable
from app.shared.widgets.hooks import component
from app.shared.widgets.layout import card, plain, screen, stack, strong
from app.shared.widgets.theme import GUTTER
from app.shell.session import Session
from glucose_core.i18n import _


@component
def HelpScreen(session: Session) -> ft.Control:
    opened, set_opened = ft.use_state(next(iter(TOPICS)))

    def topic(title: str) -> ft.Control:
        is_open = title == opened
        name = strong(_(title), size=16)
        name.expand = True
        row = ft.Row([name, ft.Icon(ft.Icons.EXPAND_LESS if is_open else ft.Icons.EXPAND_MORE, color=Tone.MUTED)])
        header = tappable(_(title), ft.Container(row, padding=GUTTER), lambda: set_opened("" if is_open else title))
        paragraphs = (ft.Semantics(content=plain(_(text)), container=True) for text in TOPICS[title])
        body = ft.Container(stack(*paragraphs), padding=ft.Padding.only(left=GUTTER, right=GUTTER, bottom=GUTTER))
        return card(header, body if is_open else None, padding=0, spacing=0)

    return screen(SafetyNotice(), stack(*map(topic, TOPICS), spacing=8))
