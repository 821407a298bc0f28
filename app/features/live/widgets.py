"""The feed on Now: where the reading came from, why none is coming, and the doses on offer."""

from functools import partial

import flet as ft

from app.features.live.offers import key_of
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import outline_button, text_button
from app.shared.widgets.hooks import component, keyed, use_observe
from app.shared.widgets.layout import NOTICE_COLOURS, PLAIN_NOTICE, muted, notice, spoken, stack
from app.shared.widgets.taps import Handler
from app.shell.session import Session
from glucose_core.live.replies import Treatment

NO_WARNINGS = "Glucast cannot warn you without readings."
MOST_OFFERS = 2  # at once; the next appears as each is settled


@component
def FeedStatus(session: Session, open_page: Handler) -> ft.Control:
    feed = session.feed
    use_observe(session, feed)
    if feed.demo:
        return _source("Simulated sensor", text_button("Skip ahead to a low", feed.demo.skip_to_low))
    if feed.problem:
        check = outline_button("Check the connection", open_page, NOTICE_COLOURS[Tone.HIGH][1])
        return problem_notice(session, check)
    if not feed.following:
        return ft.Container(visible=False)
    if feed.last_reading is None:
        return _source("Waiting for the sensor app")
    return _source(f"Live from {feed.app}, {formatting.age(session.now - feed.last_reading)}")


def problem_notice(session: Session, *actions: ft.Control) -> ft.Control:
    feed = session.feed
    text = feed.problem if session.forecast else f"{feed.problem} {NO_WARNINGS}"
    title = "Live readings have stopped" if feed.is_stopped else "Live readings need a look"
    return notice(text, title=title, icon=ft.Icons.SENSORS_OFF, tone=Tone.HIGH, actions=actions)


def _source(text: str, *actions: ft.Control) -> ft.Control:
    label = spoken(
        text,
        ft.Row([ft.Icon(ft.Icons.SENSORS, size=16, color=Tone.ACCENT), muted(text)], tight=True, spacing=6, wrap=True),
    )
    row = ft.Row(
        [label, *actions],
        wrap=True,
        alignment=ft.MainAxisAlignment.SPACE_BETWEEN,
        vertical_alignment=ft.CrossAxisAlignment.CENTER,
        run_spacing=0,
    )
    return ft.Container(row, padding=ft.Padding.only(left=4))


@component
def FeedOffers(session: Session) -> ft.Control:
    offers = session.feed.offers
    use_observe(session, offers)
    if not offers.open:
        return ft.Container(visible=False)
    return stack(*(keyed(key_of(one), _Offer, session, one) for one in offers.open[:MOST_OFFERS]), spacing=8)


@component
def _Offer(session: Session, treatment: Treatment) -> ft.Control:
    offers, app, ink = session.feed.offers, session.feed.app, PLAIN_NOTICE[1]
    when = formatting.day_and_clock(treatment.time, session.now, session.settings)
    if len(treatment.kinds) == 1:
        what, text = (
            formatting.describe(treatment.entry(treatment.kinds[0]), session.settings),
            f"From {app}. It is not in your log.",
        )
        labels = {treatment.kinds[0]: "Add to log"}
    else:
        what, text = (
            f"Insulin {formatting.amount(treatment.value)} U",
            f"{app} does not say which insulin it was. Choose one to log it.",
        )
        labels = {"bolus": "Bolus", "basal_dose": "Long-acting"}
    actions = [
        text_button("Ignore", partial(offers.ignore, treatment), color=ink, about=key_of(treatment)),
        *(outline_button(label, partial(offers.accept, treatment, kind), ink) for kind, label in labels.items()),
    ]
    icon = ft.Icons.RESTAURANT if treatment.kinds == ("carbs",) else ft.Icons.VACCINES_OUTLINED
    return notice(text, title=f"{what} · {when}", icon=icon, actions=actions)
