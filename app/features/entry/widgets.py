"""Choosing the time of an entry."""

from datetime import date
from functools import partial

import flet as ft

from app.features.entry.entry_time import EntryTime
from app.shared import formatting
from app.shared.widgets.buttons import choices, pill, wrapped
from app.shared.widgets.fields import TextBox, pick_date
from app.shared.widgets.hooks import component, use_observe
from app.shared.widgets.layout import stack
from glucose_core.i18n import N_, _, pgettext

HALVES = {False: "am", True: "pm"}
REPEATS = {False: N_("Before the change"), True: N_("After the change")}


@component
def EntryTimeBox(when: EntryTime, today: date, title: str = "", *, offers_now: bool = True) -> ft.Control:
    use_observe(when)

    def set_now(is_now: bool) -> None:
        when.is_now = is_now
        if not is_now:
            when.clock.focus_requests += 1

    yesterday = date.fromordinal(today.toordinal() - 1)
    set_day = partial(setattr, when, "day")
    days = [
        pill(formatting.day_name(day, today), partial(set_day, day), chosen=when.day == day)
        for day in (today, yesterday)
    ]
    other = when.day not in (today, yesterday)
    another_day = formatting.day_name(when.day, today) if other else _("Another day")
    days.append(pill(another_day, partial(pick_date, when.day, today, set_day), chosen=other))
    clock: list[ft.Control] = [ft.Container(TextBox(when.clock, _("Time"), "time"), expand=True)]
    if when.afternoon is not None:
        for afternoon, text in HALVES.items():
            clock.append(pill(text, partial(setattr, when, "afternoon", afternoon), chosen=when.afternoon == afternoon))
    which = choices(
        _("The clocks went back"), formatting.translated(REPEATS), when.second, partial(setattr, when, "second")
    )
    earlier = stack(
        wrapped(*days),
        ft.Row(clock, spacing=6, vertical_alignment=ft.CrossAxisAlignment.START),
        which if when.repeated else None,
    )
    return stack(
        choices(
            title or _("When"), {True: pgettext("time of an entry", "Now"), False: _("Earlier")}, when.is_now, set_now
        )
        if offers_now
        else None,
        None if when.is_now else earlier,
    )
