"""A warning on screen: its notice on Now, and the banner that interrupts."""

from collections.abc import Sequence

import flet as ft

from app.features.warnings.alarm import SNOOZE_MIN, warning_words
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import outline_button
from app.shared.widgets.hooks import component, use_observe, use_text_scale
from app.shared.widgets.layout import NOTICE_COLOURS, notice
from app.shared.widgets.theme import GUTTER
from app.shell.session import Session
from glucose_core.words import duration

TONES = {"low": Tone.LOW, "high": Tone.HIGH}
HUGE_TEXT = 1.5  # from this scale on, the whole wording would leave no room under the banner


def warning_notice(session: Session, actions: Sequence[ft.Control] = (), *, brief: bool = False) -> ft.Control | None:
    forecast = session.forecast
    if forecast is None or forecast.warning is None:
        return None
    title, text = warning_words(forecast.warning, forecast, session.settings, brief=brief)
    return notice(text, title=title, icon=ft.Icons.WARNING_ROUNDED, tone=TONES[forecast.warning.kind], actions=actions)


@component
def WarningBanner(session: Session, locked: bool) -> ft.Control:
    alarm = session.alarm
    use_observe(session, alarm)
    scale, probe = use_text_scale()
    if not alarm.pending or alarm.episode is None:
        return ft.Container(visible=False)
    kind = alarm.episode.alert.kind
    ink = NOTICE_COLOURS[TONES[kind]][1]

    def snooze() -> None:
        alarm.snooze(session.clock())
        session.prompts.say(f"Snoozed for {duration(SNOOZE_MIN[kind])}")

    actions = [outline_button("Snooze", snooze, ink), outline_button("Got it", alarm.acknowledge, ink)]
    banner = None if locked else warning_notice(session, actions, brief=scale >= HUGE_TEXT)
    if banner is None:  # at night it outlasts its forecast, and must then not pass for current
        title = f"{kind.capitalize()} warning at {formatting.clock(alarm.episode.last_seen, session.settings)}"
        advice = "Check your glucose now."
        banner = notice(advice, title=title, icon=ft.Icons.WARNING_ROUNDED, tone=TONES[kind], actions=actions)
    announced = ft.Semantics(content=banner, live_region=True, container=True)
    return ft.Container(ft.Stack([probe, announced]), padding=ft.Padding.symmetric(horizontal=GUTTER, vertical=4))
