"""Bedside mode: the reading, large and dim on black."""

from functools import partial

import flet as ft

from app.device.services.device import current_device
from app.features.bedside.state import BedsideReading, bedside_reading
from app.features.notifications.limits import NO_SOUND
from app.features.warnings.episode import Answer, Episode
from app.features.warnings.levels import Level
from app.features.warnings.messages import warning_message
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.arrow import arrow_icon
from app.shared.widgets.buttons import outline_button
from app.shared.widgets.hooks import component, use_observe, use_text_scale
from app.shared.widgets.layout import STRETCH, is_sideways, plain, spoken, stack
from app.shared.widgets.theme import GUTTER, SEMIBOLD
from app.shell.session import Session
from glucose_core.i18n import N_, _

# Warm, and no brighter than it takes to be read on black, in either theme.
INK, FAINT = "#A89880", "#85796A"
COLOURS = {Tone.LOW: "#FF6B62", Tone.HIGH: "#D9A040", Tone.MUTED: FAINT}
DIGIT_WIDTH = 0.64  # of the font size
ARROW_WIDTH = 0.5
TYPED_ONLY = N_(
    "Without live readings, Glucast cannot see a low that begins in your sleep. Keep your sensor's alarms on."
)
MAY_SLEEP = N_("This device would not keep its screen on. If it sleeps, Glucast may not be able to warn you.")


@component
def BedsideScreen(session: Session) -> ft.Control:
    device, episode = current_device(), session.alarm.episode
    use_observe(session, session.alarm, device, session.feed)
    scale, probe = use_text_scale()
    name = _("Simulated demo") if session.book.is_demo else session.book.name
    shown = bedside_reading(session.snapshot, session.now, session.settings)
    feed = session.feed
    doubts = [feed.problem] if feed.is_stopped else [] if feed.following or feed.demo else [_(TYPED_ONLY)]
    doubts += [_(MAY_SLEEP)] * device.may_sleep + [_(NO_SOUND)] * device.sound_failed
    warning = _warning(session, episode) if episode and episode.level else None
    middle = ft.Column(
        [
            stack(
                _words(f"{name} · {formatting.clock(session.now, session.settings)}", 24 / scale, FAINT),
                _reading(shown, scale),
                warning or _words(_("The night alarm is armed. It plays at the device's media volume."), 14, FAINT),
                _words(" ".join(doubts), 14, INK) if doubts and not session.alarm.pending else None,
            )
        ],
        scroll=ft.ScrollMode.HIDDEN,
        alignment=ft.MainAxisAlignment.CENTER,
        horizontal_alignment=STRETCH,
        expand=True,
    )
    snooze = outline_button(_("Snooze"), partial(session.answer_warning, Answer.SNOOZED), COLOURS[Tone.LOW])
    snooze.visible = bool(session.alarm.pending)  # its place stays empty, or a second tap would end bedside mode
    buttons = snooze, outline_button(_("Leave bedside mode"), partial(setattr, session.nav, "bedside", False), FAINT)
    foot = ft.Row([ft.Container(one, expand=True) for one in buttons]) if is_sideways() else stack(*buttons)
    return ft.Container(ft.Column([probe, middle, foot], horizontal_alignment=STRETCH, spacing=4), padding=GUTTER)


def _reading(shown: BedsideReading, text_scale: float) -> ft.Control:
    page, colour = ft.context.page, COLOURS.get(shown.tone, INK)
    widths = DIGIT_WIDTH * max(len(shown.figure), 3) + (0 if shown.arrow is None else ARROW_WIDTH)
    size = min(((page.width or 360) - 2 * GUTTER) / widths, 0.36 * (page.height or 640))
    style = ft.TextStyle(height=1, letter_spacing=-size / 40)
    figure: list[ft.Control] = [
        ft.Text(shown.figure, size=size / text_scale, weight=SEMIBOLD, color=colour, style=style, no_wrap=True)
    ]
    said = [shown.figure, shown.caption]
    if shown.arrow is not None:
        figure.append(arrow_icon(shown.arrow, ARROW_WIDTH * size, colour))
        said.append(_(formatting.TREND_WORDS[shown.arrow]))
    row = ft.Row(figure, alignment=ft.MainAxisAlignment.CENTER, spacing=0)
    return spoken(
        _("Reading: {details}", details=", ".join(said)),
        stack(row, _words(shown.caption, 22 / text_scale, colour), spacing=4),
    )


def _warning(session: Session, episode: Episode) -> ft.Control:
    message = warning_message(episode, session.snapshot, session.now, session.settings)
    colour = COLOURS[Tone.LOW if episode.level >= Level.POSSIBLE else Tone.HIGH]
    words = stack(_words(message.title, 24, colour), _words(message.text, 16, colour), spacing=2)
    return ft.Semantics(content=words, live_region=True, container=True)


def _words(text: str, size: float, colour: str) -> ft.Control:
    return plain(text, size=size, color=colour, text_align=ft.TextAlign.CENTER)
