"""Settings: how things are shown. None of them changes an entry."""

import flet as ft

from app.features.language.widgets import LanguagePicker
from app.features.settings.widgets import levels, setter
from app.shared.formatting import UNITS, translated
from app.shared.widgets.buttons import choices
from app.shared.widgets.hooks import component, use_observe
from app.shared.widgets.layout import card, heading, muted, screen
from app.shell.session import Session
from glucose_core.i18n import N_, _, pgettext

CLOCKS = {True: N_("24 hours"), False: N_("12 hours")}
THEMES = {"system": N_("Automatic"), "light": N_("Light"), "dark": N_("Dark")}


@component
def SettingsScreen(session: Session) -> ft.Control:
    use_observe(session)
    settings = session.settings
    return screen(
        card(LanguagePicker()),
        card(
            choices(_("Glucose unit"), UNITS, settings.unit, setter(session, "unit")),
            choices(_("Clock"), translated(CLOCKS), settings.clock_24h, setter(session, "clock_24h")),
            choices(_("Theme"), translated(THEMES), settings.theme, setter(session, "theme")),
        ),
        card(
            heading(_("Target range ({unit})", unit=settings.unit)),
            muted(_("It is shaded on charts, and values outside it are marked low or high.")),
            levels(
                session,
                {"target_low_mgdl": pgettext("range", "From"), "target_high_mgdl": pgettext("range", "To")},
                _("Save range"),
            ),
        ),
    )
