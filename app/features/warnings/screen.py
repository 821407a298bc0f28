"""Setting up warnings."""

import flet as ft

from app.device.services.device import current_device
from app.features.settings.widgets import levels, setter
from app.features.warnings.forms import NightForm
from app.features.warnings.widgets import limits_notice
from app.shared.charts.drawing import Tone
from app.shared.formatting import translated
from app.shared.widgets.buttons import choices, link_row, secondary_button, switch, text_button
from app.shared.widgets.fields import TextBox, side_by_side
from app.shared.widgets.hooks import component, use_observe, use_view_state
from app.shared.widgets.layout import card, heading, muted, notice, screen, stack
from app.shell.destinations import NOTIFICATIONS
from app.shell.session import Session
from glucose_core.i18n import N_, _

SENSITIVITIES = {"less": N_("Less"), "normal": N_("Normal"), "more": N_("More")}


@component
def WarningsScreen(session: Session) -> ft.Control:
    use_observe(session, session.limits)
    settings = session.settings
    night = use_view_state(lambda: NightForm(session))

    async def try_sound() -> None:
        await current_device().try_sound(night=settings.night_mode)

    def open_notifications() -> None:
        session.nav.push(NOTIFICATIONS.title, NOTIFICATIONS.load(), session)

    night_hours = stack(
        side_by_side(TextBox(night.start, _("Night from")), TextBox(night.end, _("Night until"))),
        secondary_button(_("Save hours"), night.save),
    )
    return screen(
        limits_notice(session),
        notice(session.limits.when_closed, title=_("When Glucast is not on screen"), tone=Tone.ACCENT),
        card(link_row(NOTIFICATIONS.icon, _(NOTIFICATIONS.title), open_notifications), padding=0),
        card(
            heading(_("Warn me ({unit})", unit=settings.unit)),
            levels(session, {"warn_low_mgdl": _("Below"), "warn_high_mgdl": _("Above")}, _("Save levels")),
            choices(
                _("Sensitivity"),
                translated(SENSITIVITIES),
                settings.warn_sensitivity,
                setter(session, "warn_sensitivity"),
            ),
            muted(_("More catches more lows early, and also gives more false warnings.")),
        ),
        card(
            switch(_("Sound"), session.limits.sound_detail, settings.sound, setter(session, "sound")),
            switch(
                _("Night mode"),
                _("At night, a louder alarm repeats until you answer it, even with Sound off."),
                settings.night_mode,
                setter(session, "night_mode"),
            ),
            night_hours if settings.night_mode else None,
            text_button(_("Try the sound"), try_sound, icon=ft.Icons.VOLUME_UP_OUTLINED),
            muted(_("A very low reading that goes unanswered gets the night alarm at any hour, even with Sound off.")),
            muted(_("Sounds play at the device's media volume.")),
        ),
    )
