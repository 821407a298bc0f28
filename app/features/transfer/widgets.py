"""What a file or a backup holds, before it is brought in."""

from collections.abc import Mapping

import flet as ft

from app.shared.widgets.layout import card, heading, muted, spoken, stack, strong
from glucose_core.i18n import _
from glucose_core.i18n.formats import number
from glucose_core.store.transfer.imports import Preview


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
