"""Export a range of days as a CSV file."""

from functools import partial

import flet as ft

from app.device.services.share_file import share_file
from app.features.transfer.exporting.state import PERIODS, Exporter
from app.shared import formatting
from app.shared.widgets.buttons import choices, primary_button, secondary_button
from app.shared.widgets.fields import pick_date
from app.shared.widgets.hooks import component, use_view_state
from app.shared.widgets.layout import card, muted, notice, screen, stack
from app.shell.session import Session
from glucose_core.i18n import _, pgettext


@component
def ExportScreen(session: Session) -> ft.Control:
    exporter = use_view_state(lambda: Exporter(session))
    today = exporter.today

    async def export() -> None:
        await share_file(*await exporter.make(), "text/csv")

    dates = stack(
        *(
            secondary_button(
                f"{word}: {formatting.day_name(day, today)}",
                partial(pick_date, day, today, on_pick),
                icon=ft.Icons.EVENT,
            )
            for word, day, on_pick in (
                (pgettext("first day of a period", "From"), exporter.first, exporter.set_first),
                (pgettext("last day of a period", "To"), exporter.last, exporter.set_last),
            )
        ),
        spacing=8,
    )
    return screen(
        muted(
            _(
                "Your readings, insulin, food and notes as a CSV file, with glucose in mg/dL. A spreadsheet "
                "opens it, and Glucast can import it again."
            ),
            size=15,
        ),
        card(
            choices(_("Period"), formatting.translated(PERIODS), exporter.period, partial(setattr, exporter, "period")),
            dates if exporter.period == "dates" else None,
        ),
        notice(
            _("The file has no password: anyone who gets it can read it. To move to another device, make a backup.")
        ),
        footer=primary_button(_("Export as CSV"), export, icon=ft.Icons.IOS_SHARE),
    )
