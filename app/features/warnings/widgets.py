"""A warning on screen: its card on Now, and its strip above every other screen."""

from collections.abc import Callable
from functools import partial

import flet as ft

from app.features.entry.quick_entries import log_treatment
from app.features.warnings.episode import Answer, Episode
from app.features.warnings.levels import Level
from app.features.warnings.lows import last_treatment_g
from app.features.warnings.messages import CHECK, recent_treatment, short_title, warning_message
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import outline_button
from app.shared.widgets.hooks import component, use_load, use_observe, use_text_scale
from app.shared.widgets.layout import NOTICE_COLOURS, PLAIN_NOTICE, notice, spoken, strong
from app.shared.widgets.theme import GUTTER
from app.shell.navigation import HOME_TAB
from app.shell.session import Session
from glucose_core.i18n import _

LARGEST_STRIP_SCALE = 1.3  # larger words would take the room of the screen under them


@component
def WarningCard(session: Session, enter_food: Callable[[], object]) -> ft.Control:
    """`enter_food` opens the form, for someone whose usual treatment is not known."""
    use_observe(session, session.alarm)
    episode = session.alarm.episode
    is_low = session.alarm.level >= Level.POSSIBLE

    def usual_g() -> float | None:
        return (last_treatment_g(session.book, session.clock(), session.settings) or 0) if is_low else None

    grams = use_load(usual_g, [is_low, session.snapshot.newest("carbs")]).value
    said_by_the_feed = session.alarm.level is Level.NO_READINGS and not session.alarm.pending
    if episode is None or not episode.level or said_by_the_feed:
        return ft.Container(visible=False)
    message = warning_message(episode, session.snapshot, session.now, session.settings)
    ink = NOTICE_COLOURS[_tone(episode)][1]
    food = None
    offers_food = episode.level >= Level.LOW or (is_low and not episode.pending)
    if offers_food and grams is not None and not recent_treatment(episode, session.snapshot):
        treat = partial(log_treatment, session, grams, session.revision) if grams else enter_food
        words = _("I ate {amount} g", amount=formatting.amount(grams)) if grams else _("I ate…")
        food = outline_button(words, treat, ink)
    card = notice(
        message.text,
        title=message.title,
        icon=ft.Icons.WARNING_ROUNDED,
        tone=_tone(episode),
        actions=_answer_buttons(session, episode, ink) if episode.pending else (),
        apart=food,
    )
    return ft.Semantics(content=card, live_region=True, container=True)


@component
def WarningBanner(session: Session, locked: bool) -> ft.Control:
    """One line, so that the screen under it stays usable. Now has the whole card instead."""
    use_observe(session, session.alarm, session.nav)
    scale, probe = use_text_scale()
    episode, nav = session.alarm.episode, session.nav
    if episode is None or not episode.pending or (nav.tab == HOME_TAB and not nav.pages and not locked):
        return ft.Container(visible=False)
    message = warning_message(episode, session.snapshot, session.now, session.settings)
    background, ink = NOTICE_COLOURS[_tone(episode)]
    title = short_title(episode, message, locked=locked)
    words = strong(title, size=16 * min(1, LARGEST_STRIP_SCALE / scale), color=ink)
    said = spoken(f"{title}. {_(CHECK)}." if locked else f"{message.title}. {message.text}", words)
    said.expand = True
    icon = ft.Icon(ft.Icons.WARNING_ROUNDED, color=ink, size=22)
    strip = ft.Container(
        ft.Row([icon, said, _answer_buttons(session, episode, ink)[-1]], spacing=8),
        bgcolor=background,
        padding=ft.Padding.only(left=GUTTER, right=8, top=4, bottom=4),
    )
    return ft.Stack([probe, ft.Semantics(content=strip, live_region=True, container=True)])


def limits_notice(session: Session, open_page: Callable[[], object] | None = None) -> ft.Control | None:
    """Why a warning might not reach the person (safety rule 9)."""
    if not session.limits.faults:
        return None
    text = " ".join(session.limits.faults)
    actions = [outline_button(_("Notifications"), open_page, PLAIN_NOTICE[1])] if open_page else []
    return notice(text, title=_("You may miss a warning"), icon=ft.Icons.NOTIFICATIONS_OFF_OUTLINED, actions=actions)


def _tone(episode: Episode) -> Tone:
    return Tone.LOW if episode.level >= Level.POSSIBLE else Tone.HIGH


def _answer_buttons(session: Session, episode: Episode, ink: str) -> list[ft.Control]:
    """A low that has begun always returns, so it can only be snoozed."""
    answers = {_("Snooze"): Answer.SNOOZED} | ({_("Got it"): Answer.ACKNOWLEDGED} if episode.level < Level.LOW else {})
    return [outline_button(text, partial(session.answer_warning, answer), ink) for text, answer in answers.items()]
