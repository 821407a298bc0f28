"""Settings: how things are shown. None of them changes an entry."""

import flet as ft

from app.features.settings.widgets import levels, setter
from app.shared.formatting import UNITS
from app.shared.widgets.buttons import choices
from app.shared.widgets.hooks import component, use_observe
from app.shared.widgets.layout import card, heading, muted, screen
from app.shell.session import Session

CLOCKS = {True: "24 hours", False: "12 hours"}
THEMES = {"system": "Automatic", "light": "Light", "dark": "Dark"}


@component
def SettingsScreen(session: Session) -> ft.Control:
    use_observe(session)
    settings = session.settings
    return screen(
        card(
            choices("Glucose unit", UNITS, settings.unit, setter(session, "unit")),
            choices("Clock", CLOCKS, settings.clock_24h, setter(session, "clock_24h")),
            choices("Theme", THEMES, settings.theme, setter(session, "theme")),
        ),
        card(
            heading(f"Target range ({settings.unit})"),
            muted("It is shaded on charts, and values outside it are marked low or high."),
            levels(session, {"target_low_mgdl": "From", "target_high_mgdl": "To"}, "Save range"),
        ),
    )
