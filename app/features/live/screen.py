"""The page that turns live readings on and off."""

from dataclasses import replace
from functools import partial

import flet as ft

from app.device.build import why_no_live_readings
from app.features.live.setup import STEPS, FeedSetup, Found
from app.features.live.widgets import problem_notice
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import choices, primary_button, secondary_button, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_observe, use_view_state
from app.shared.widgets.layout import card, empty_state, heading, muted, notice, plain, screen, spoken, stack, strong
from app.shell.session import Session
from glucose_core.i18n import N_, _
from glucose_core.live.address import DEFAULT_PORT

ABOUT = N_("Glucast can read your sensor through one of these apps on the same phone. Nothing leaves the phone.")
IN_THE_DEMO = N_(
    "It sends a simulated reading every 5 minutes, and does not react to what you enter. "
    "In your own account, this page connects to xDrip+, Juggluco or GlucoDataHandler."
)


@component
def LiveScreen(session: Session) -> ft.Control:
    feed = session.feed
    use_observe(session, feed)
    setup = use_view_state(lambda: FeedSetup(session))
    if feed.demo:
        return screen(empty_state(ft.Icons.SENSORS, _("The demo has a simulated sensor"), _(IN_THE_DEMO)))
    if why_not := why_no_live_readings():
        return screen(empty_state(ft.Icons.SENSORS_OFF, _("No live readings here"), why_not))
    if setup.found:
        return _confirmation(session, setup, setup.found)
    turn_off = secondary_button(_("Turn off"), feed.turn_off)
    if feed.following and not feed.problem:
        return screen(_status(session), footer=turn_off)
    body = screen(
        notice(setup.failure, title=_("No reading found"), icon=ft.Icons.ERROR_OUTLINE, tone=Tone.HIGH)
        if setup.failure
        else (problem_notice(session) if feed.problem else muted(_(ABOUT), size=15)),
        _steps(setup),
        _address(setup),
        turn_off if feed.choice.on else None,
        footer=primary_button(_("Test the connection"), setup.test, icon=ft.Icons.SENSORS),
    )
    body.key = f"test: {setup.failure}"  # a new key scrolls to the top, where the result is
    return body


def _steps(setup: FeedSetup) -> ft.Control:
    def step(number: int, text: str) -> ft.Control:
        words: list[ft.Control] = [strong(f"{number}.", color=Tone.ACCENT), plain(text, size=15, expand=True)]
        return spoken(f"{number}. {text}", ft.Row(words, vertical_alignment=ft.CrossAxisAlignment.START))

    return card(
        choices(_("My sensor app"), {app: app for app in STEPS}, setup.app, partial(setattr, setup, "app")),
        *(step(number, _(text)) for number, text in enumerate(STEPS[setup.app], 1)),
    )


def _address(setup: FeedSetup) -> ft.Control:
    if not setup.shows_address:
        return text_button(_("Port and secret"), partial(setattr, setup, "shows_address", True))
    return card(
        TextBox(
            setup.port, _("Port"), "whole", helper=_("Leave it empty for the usual one, {port}.", port=DEFAULT_PORT)
        ),
        TextBox(
            setup.secret, _("Secret"), "password", helper=_("Only if you set one in Juggluco."), on_submit=setup.test
        ),
        spacing=16,
    )


def _confirmation(session: Session, setup: FeedSetup, found: Found) -> ft.Control:
    value = formatting.describe(replace(found.reading, typed=False), session.settings)
    when = formatting.day_and_clock(found.reading.time, session.now, session.settings)
    return screen(
        card(
            heading(_("Found {app}", app=found.app)),
            spoken(
                _("Its newest reading: {value}. {time}", value=value, time=when),
                stack(strong(value, size=34), muted(when, size=15), spacing=0),
            ),
        ),
        notice(found.problem, icon=ft.Icons.WARNING_ROUNDED, tone=Tone.HIGH) if found.problem else None,
        muted(
            _(
                "Check that your sensor app shows the same. Its readings will go into the log of {name}.",
                name=session.book.name,
            ),
            size=15,
        ),
        text_button(_("That is not my reading"), partial(setattr, setup, "found", None)),
        footer=primary_button(_("This is my sensor"), setup.turn_on),
    )


def _status(session: Session) -> ft.Control:
    feed = session.feed
    last = _("Waiting for the next reading.")
    if feed.last_reading:
        last = _(
            "The last reading from {app} came at {time}.",
            app=feed.app,
            time=formatting.clock(feed.last_reading, session.settings),
        )
    return stack(
        notice(last, title=_("Live readings are on"), icon=ft.Icons.SENSORS, tone=Tone.ACCENT),
        muted(
            _(
                "Readings arrive while you are signed in, also when the app is locked. Those that you miss are "
                "filled in later. Doses and carbs from the sensor app are offered on Now, "
                "and are added only if you tap them."
            ),
            size=15,
        ),
        muted(_("Keep your sensor app's own alarms on. Glucast does not replace them."), size=15),
    )
