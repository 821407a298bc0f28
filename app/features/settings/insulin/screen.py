"""Insulin: pump or pens, which insulins, the basal schedule and the usual long-acting dose."""

from dataclasses import replace
from datetime import time
from functools import partial

import flet as ft

from app.features.settings.insulin.forms import ScheduleForm, UsualDoseForm, switch_therapy
from app.shared import formatting
from app.shared.formatting import THERAPIES
from app.shared.widgets.buttons import choices, icon_button, primary_button, secondary_button, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_load, use_observe, use_view_state
from app.shared.widgets.layout import card, heading, loading, muted, screen, stack
from app.shell.session import Session
from glucose_core.i18n import _
from glucose_core.i18n.formats import number
from glucose_core.insulins import LONG_ACTING, RAPID, InsulinChoice
from glucose_core.schedule import BasalSchedule


@component
def InsulinScreen(session: Session) -> ft.Control:
    use_observe(session)
    book, settings = session.book, session.settings
    usual = use_view_state(lambda: UsualDoseForm(session))
    loaded = use_load(lambda: (book.insulins(), book.basal_schedule()), [session.revision])
    if loaded.value is None:
        return screen(loading(loaded.error))
    chosen, schedule = loaded.value
    current = chosen[-1] if chosen else InsulinChoice(session.now)

    async def choose_rapid(key: str) -> None:
        await session.change(partial(book.choose_insulins, replace(current, since=session.clock(), rapid=key)))

    async def choose_long_acting(key: str) -> None:
        await session.change(partial(book.choose_insulins, replace(current, since=session.clock(), long_acting=key)))

    uses_pens = settings.therapy == "pens"
    usual_dose = card(
        heading(_("Usual long-acting dose")),
        muted(_("The first screen then logs it with one tap.")),
        TextBox(usual.units, _("Usual dose (U)"), "number", on_submit=usual.save),
        secondary_button(_("Save dose"), usual.save),
    )
    long_acting = {key: _(insulin.label) for key, insulin in LONG_ACTING.items()}
    return screen(
        card(
            choices(
                _("I take insulin with"),
                formatting.translated(THERAPIES),
                settings.therapy,
                partial(switch_therapy, session),
            )
        ),
        usual_dose if uses_pens else None,
        _schedule(session, schedule) if schedule or not uses_pens else None,
        card(
            heading(_("Your insulins")),
            muted(_("They set how long a dose acts. A change counts from now; earlier doses stay as they were.")),
            choices(_("Rapid"), {key: _(insulin.label) for key, insulin in RAPID.items()}, current.rapid, choose_rapid),
            choices(_("Long-acting"), long_acting, current.long_acting, choose_long_acting) if uses_pens else None,
        ),
    )


def _schedule(session: Session, schedule: BasalSchedule | None) -> ft.Control:
    def edit() -> None:
        session.nav.push(_("Basal schedule"), SchedulePage, session, ScheduleForm(session, schedule))

    lines = [
        ft.Text(
            _(
                "From {time}: {amount} U/h",
                time=formatting.clock(time(*divmod(start, 60)), session.settings),
                amount=formatting.amount(rate),
            )
        )
        for start, rate in (schedule.rates if schedule else ())
    ]
    about = (
        _("{units} U a day", units=number(schedule.daily_u, 2))
        if schedule
        else _("Copy your pump's daily rates once, and they log themselves.")
    )
    return card(
        heading(_("Basal schedule")),
        stack(*lines, muted(about), spacing=4),
        secondary_button(_("Change schedule") if schedule else _("Set up schedule"), edit),
    )


@component
def SchedulePage(session: Session, form: ScheduleForm) -> ft.Control:
    use_observe(form)

    async def save() -> None:
        if await form.save():
            session.nav.close(SchedulePage)

    rows = (
        ft.Row(
            [
                ft.Container(
                    TextBox(
                        start, _("Start {number}", number=index + 1), "time" if session.settings.clock_24h else "text"
                    ),
                    expand=True,
                ),
                ft.Container(TextBox(rate, _("Rate {number} (U/h)", number=index + 1), "number"), expand=True),
                icon_button(
                    ft.Icons.CLOSE, _("Remove rate {number}", number=index + 1), partial(form.remove_row, index)
                ),
            ],
            vertical_alignment=ft.CrossAxisAlignment.START,
            spacing=8,
            key=str(id(start)),
        )
        for index, (start, rate) in enumerate(form.rows)
    )
    return screen(
        muted(
            _(
                "Each rate holds until the next. The schedule counts from now and changes nothing in the past. "
                "Remove every rate to stop it."
            ),
            size=14,
        ),
        stack(*rows),
        text_button(_("Add a rate"), form.add_row, icon=ft.Icons.ADD),
        footer=primary_button(_("Save schedule"), save),
    )
