"""Adding or correcting an entry, and adding several past readings."""

from collections.abc import Sequence
from functools import partial

import flet as ft

from app.features.entry.form import EntryForm
from app.features.entry.past_readings import SPACINGS_MIN, PastReadings
from app.features.entry.quick_entries import usual_long_acting_u
from app.features.entry.recent_meals import recent_meals
from app.features.entry.widgets import EntryTimeBox
from app.shared import formatting
from app.shared.basal import basal_words
from app.shared.widgets.arrow import arrow_icon
from app.shared.widgets.buttons import choices, outline_button, pill, primary_button, tappable, text_button, wrapped
from app.shared.widgets.fields import TextBox, glucose_keyboard, side_by_side
from app.shared.widgets.hooks import component, use_load, use_observe
from app.shared.widgets.layout import muted, screen, stack
from app.shared.widgets.theme import TOUCH
from app.shell.session import Session
from glucose_core.entries import TREND_ARROWS_MGDL_PER_MIN
from glucose_core.forecast.result import HORIZONS_MIN
from glucose_core.i18n import _
from glucose_core.words import duration


def open_entry(session: Session, *, food_first: bool = False) -> None:
    session.nav.push(_("New entry"), EntryPage, session, EntryForm(session, food_first=food_first))


@component
def EntryPage(session: Session, form: EntryForm) -> ft.Control:
    carbs, is_new = form.amounts["carbs"], not form.editing
    use_observe(form, *form.amounts.values())
    offers_extended = form.is_extended or session.settings.therapy == "pump"

    async def save() -> None:
        if await form.save():
            session.nav.close(EntryPage)

    async def delete() -> None:
        await session.delete([entry.id for entry in form.editing if entry.id is not None], _("Entry deleted"))
        session.nav.close(EntryPage)

    def show_note() -> None:
        form.shows_note = True
        form.note.focus_requests += 1

    def several() -> None:
        session.nav.push(_("Several readings"), PastReadingsPage, session, PastReadings(session))

    return screen(
        TextBox(
            form.glucose,
            _("Glucose ({unit})", unit=form.unit),
            glucose_keyboard(form.unit),
            autofocus=is_new and not form.food_first,
            large=True,
            on_submit=save,
        ),
        None if form.is_fingerstick else _arrows(form),
        side_by_side(
            TextBox(form.amounts["bolus"], _("Bolus (U)"), "number", on_submit=save),
            TextBox(carbs, _("Carbs (g)"), "whole", autofocus=form.food_first, on_submit=save),
        ),
        wrapped(
            pill(_("No food"), partial(form.toggle_zero, "carbs"), chosen=form.is_zero("carbs")),
            pill(_("No insulin"), partial(form.toggle_zero, "bolus"), chosen=form.is_zero("bolus")),
            pill(
                _("Finger stick"),
                lambda: setattr(form, "is_fingerstick", not form.is_fingerstick),
                chosen=form.is_fingerstick,
            ),
            *([pill(_("Extended"), form.toggle_extended, chosen=form.is_extended)] if offers_extended else []),
            pill(_("Note"), show_note, chosen=form.shows_note),
        ),
        _extended(form) if form.is_extended else None,
        _RecentMeals(session, form) if is_new else None,
        TextBox(form.note, _("Note"), "note", on_submit=save) if form.shows_note else None,
        _basal_rate(session, form) if form.has("basal_rate") else None,
        _long_acting(session, form) if form.has("basal_dose") else None,
        EntryTimeBox(form.when, formatting.local_day(session.now), offers_now=is_new),
        choices(_("Forecast for"), _durations(HORIZONS_MIN), form.horizon_min, partial(setattr, form, "horizon_min"))
        if is_new
        else None,
        text_button(_("Enter several readings"), several, icon=ft.Icons.PLAYLIST_ADD) if is_new else None,
        footer=primary_button(_("Save"), save)
        if is_new
        else side_by_side(outline_button(_("Delete"), delete, ft.Colors.ERROR), primary_button(_("Save"), save)),
    )


def _durations(choices_min: Sequence[int]) -> dict[int, str]:
    return {minutes: duration(minutes) for minutes in choices_min}


def _extended(form: EntryForm) -> ft.Control:
    helper = _("The pump spreads the whole bolus over this time. For a dual wave, save each part by itself.")
    return TextBox(form.bolus_minutes, _("Bolus over (min)"), "whole", helper=helper)


@component
def _RecentMeals(session: Session, form: EntryForm) -> ft.Control:
    """A component of its own, so that their arrival does not redraw the form."""
    use_observe(form, form.amounts["carbs"])
    meals = use_load(lambda: recent_meals(session.book, session.clock()), []).value
    if not meals:
        return ft.Container(visible=False)
    options = {meal: meal.label for meal in meals}
    filled = form.amounts["carbs"].text, form.note.text
    chosen = next((meal for meal in meals if (formatting.amount(meal.grams), meal.note) == filled), None)
    return choices(_("Recent meals"), options, chosen, form.fill_meal)


def _arrows(form: EntryForm) -> ft.Control:
    def button(arrow: float) -> ft.Control:
        chosen = form.arrow is not None and formatting.nearest_arrow(form.arrow) == arrow
        box = ft.Container(
            arrow_icon(arrow, 22, ft.Colors.ON_PRIMARY if chosen else ft.Colors.ON_SURFACE_VARIANT),
            height=TOUCH,
            expand=True,
            alignment=ft.Alignment.CENTER,
            border_radius=14,
            bgcolor=ft.Colors.PRIMARY if chosen else None,
        )
        return tappable(
            _("Arrow: {trend}", trend=_(formatting.TREND_WORDS[arrow])),
            box,
            partial(form.toggle_arrow, arrow),
            checked=chosen,
        )

    row = ft.Row([button(arrow) for arrow in TREND_ARROWS_MGDL_PER_MIN], spacing=0)
    strip = ft.Container(row, bgcolor=ft.Colors.SURFACE_CONTAINER_HIGHEST, border_radius=14)
    return ft.Container(
        stack(muted(_("Your sensor's arrow, if it shows one")), strip, spacing=6), margin=ft.Margin.only(bottom=6)
    )


def _basal_rate(session: Session, form: EntryForm) -> ft.Control:
    rate = TextBox(form.amounts["basal_rate"], _("Basal (U/h)"), "number")
    fields = side_by_side(rate, TextBox(form.basal_minutes, _("For (min)"), "whole"))
    basal = None if form.editing else session.snapshot.basal
    now = _("Now: {basal}.", basal=basal_words(basal, session.now, session.settings)) if basal else ""
    hint = muted(" ".join(filter(None, (now, _("A rate holds until the next; with minutes it is temporary.")))))
    hint.expand = True
    suspended = pill(_("Suspended"), partial(form.toggle_zero, "basal_rate"), chosen=form.is_zero("basal_rate"))
    return ft.Container(stack(fields, ft.Row([suspended, hint])), margin=ft.Margin.only(top=6))


def _long_acting(session: Session, form: EntryForm) -> ft.Control:
    usual = usual_long_acting_u(session)
    row: list[ft.Control] = [
        ft.Container(TextBox(form.amounts["basal_dose"], _("Long-acting (U)"), "number"), expand=True)
    ]
    if usual:
        row.append(
            text_button(_("Usual {amount} U", amount=formatting.amount(usual)), partial(form.fill, "basal_dose", usual))
        )
    return ft.Container(ft.Row(row), margin=ft.Margin.only(top=6))


@component
def PastReadingsPage(session: Session, form: PastReadings) -> ft.Control:
    use_observe(form)

    async def save() -> None:
        if await form.save():
            session.nav.close(PastReadingsPage)
            under = session.nav.pages[-1].args[-1] if session.nav.pages else None
            if isinstance(under, EntryForm) and under.is_blank:  # a dose typed there must not be dropped
                session.nav.close(EntryPage)

    boxes = (
        TextBox(
            field,
            f"{form.label(row)} ({form.unit})",
            glucose_keyboard(form.unit),
            autofocus=row == 0,
            on_submit=partial(form.next_row, row),
        )
        for row, field in enumerate(form.fields)
    )
    return screen(
        EntryTimeBox(form.when, formatting.local_day(session.now), _("Time of the newest reading")),
        choices(
            _("Time between readings"),
            _durations(SPACINGS_MIN),
            form.spacing_min,
            partial(setattr, form, "spacing_min"),
        ),
        muted(_("Go back in time from the newest. Leave out any that you do not know.")),
        stack(*boxes),
        text_button(_("One more"), form.add_row, icon=ft.Icons.ADD),
        footer=primary_button(_("Save readings"), save),
    )
