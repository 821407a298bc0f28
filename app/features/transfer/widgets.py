"""What a file or a backup holds, before it is brought in."""

from collections.abc import Callable, Mapping

import flet as ft

from app.shared import formatting
from app.shared.widgets.buttons import switch
from app.shared.widgets.layout import card, heading, muted, plain, spoken, stack, strong
from app.shell.session import Session
from glucose_core.i18n import _
from glucose_core.i18n.formats import number
from glucose_core.store.transfer.imports import Preview

MOST_NEAR_MATCHES = 4  # that are listed


def counts(rows: Mapping[str, int]) -> ft.Control:
    def line(name: str, count: int) -> ft.Control:
        return spoken(
            f"{name}: {number(count, grouped=True)}",
            ft.Row([ft.Text(name, size=15, expand=True), strong(number(count, grouped=True))]),
        )

    return stack(*(line(name, count) for name, count in rows.items()), spacing=8)


def contents_card(title: str, detail: str, kinds: Mapping[str, int], preview: Preview | None) -> ft.Control:
    news = {}
    if preview and kinds:
        others = {
            _("Already in your log"): preview.known,
            _("Deleted by you before"): preview.deleted,
            _("Earlier entries replaced"): preview.replaced,
        }
        news = {_("New"): preview.new, **{name: count for name, count in others.items() if count}}
    return card(
        stack(heading(title), muted(detail, size=14), spacing=2),
        counts(kinds) if kinds else None,
        ft.Divider(height=1) if news else None,
        counts(news) if news else None,
    )


def near_matches_card(
    session: Session, preview: Preview, count_once: bool, on_change: Callable[[bool], object]
) -> ft.Control | None:
    """Safety rule 7. Only the person knows whether these are one dose or two."""
    if not preview.near_matches:
        return None
    lines = [
        _(
            "{entry} was typed ({time}). A device's record has the same at {clock}.",
            entry=formatting.describe(near.typed.entry(), session.settings),
            time=formatting.day_and_clock(near.typed.entry().time, session.now, session.settings),
            clock=formatting.clock(near.reported[0].entry().time, session.settings),
        )
        for near in preview.near_matches[-MOST_NEAR_MATCHES:]
    ]
    if unlisted := len(preview.near_matches) - len(lines):
        lines.insert(0, _("Earlier doses and meals: {count}", count=number(unlisted, grouped=True)))
    toggle = switch(_("Count these once"), _("Turn this off if there really were two."), count_once, on_change)
    return card(toggle, *(plain(line, size=14) for line in lines), spacing=6)
