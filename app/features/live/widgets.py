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
from glucose_core.i18n import N_, _
from glucose_core.live.replies import Treatment

NO_WARNINGS = N_("Glucast cannot warn you without readings.")
MOST_OFFERS = 2  # at once; the next appears as each is settled


@component
def FeedStatus(session: Session, open_page: Handler) -> ft.Control:
    feed = session.feed
    use_observe(session, feed)
    if feed.demo:
        return _source(_("Simulated sensor"), text_button(_("Skip ahead to a low"), feed.demo.skip_to_low))
    if feed.problem:
        check = outline_button(_("Check the connection"), open_page, NOTICE_COLOURS[Tone.HIGH][1])
        return problem_notice(session, check)
    if not feed.following:
        return ft.Container(visible=False)
    if feed.last_reading is None:
        return _source(_("Waiting for the sensor app"))
    return _source(_("Live from {app}, {age}", app=feed.app, age=formatting.age(session.now - feed.last_reading)))


def problem_notice(session: Session, *actions: ft.Control) -> ft.Control:
    feed = session.feed
    text = feed.problem if session.forecast else f"{feed.problem} {_(NO_WARNINGS)}"
    title = _("Live readings have stopped") if feed.is_stopped else _("Live readings need a look")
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
    return stack(*(keyed(key_of(one), _Offer, session, one) for one in offers.by_urgency[:MOST_OFFERS]), spacing=8)


@component
def _Offer(session: Session, treatment: Treatment) -> ft.Control:
    offers, app, ink = session.feed.offers, session.feed.app, PLAIN_NOTICE[1]
    when = formatting.day_and_clock(treatment.time, session.now, session.settings)
    if len(treatment.kinds) == 1:
        what, text = (
            formatting.describe(treatment.entry(treatment.kinds[0]), session.settings),
            _("From {app}. It is not in your log.", app=app),
        )
        labels = {treatment.kinds[0]: _("Add to log")}
    else:
        what, text = (
            _("Insulin {units} U", units=formatting.amount(treatment.value)),
            _("{app} does not say which insulin it was. Choose one to log it.", app=app),
        )
        labels = {"bolus": _("Bolus"), "basal_dose": _("Long-acting")}
    actions = [
        text_button(_("Ignore"), partial(offers.ignore, treatment), color=ink, about=key_of(treatment)),
        *(outline_button(label, partial(offers.accept, treatment, kind), ink) for kind, label in labels.items()),
    ]
    icon = ft.Icons.RESTAURANT if treatment.kinds == ("carbs",) else ft.Icons.VACCINES_OUTLINED
    return notice(text, title=f"{what} · {when}", icon=icon, actions=actions)
