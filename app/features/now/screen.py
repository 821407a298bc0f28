"""The first screen: where glucose is, and where it is going."""

from datetime import timedelta
from functools import partial

import flet as ft

from app.features.entry import quick_entries
from app.features.entry.form import EntryForm
from app.features.entry.screen import EntryPage, open_entry
from app.features.live.widgets import FeedOffers, FeedStatus
from app.features.now.remarks import Remark, arranged, remarks
from app.features.now.snapshot import LOOK_BACK
from app.features.now.widgets import facts_row, headline, horizon_tiles
from app.features.warnings.levels import Level
from app.features.warnings.widgets import WarningCard, limits_notice
from app.shared.charts.glucose_chart import forecast_legend, glucose_chart
from app.shared.widgets.buttons import outline_button, primary_button, secondary_button, text_button
from app.shared.widgets.chart import Chart, fitting_height, legend
from app.shared.widgets.hooks import component, use_observe, use_text_scale
from app.shared.widgets.layout import (
    NOTICE_COLOURS,
    PLAIN_NOTICE,
    STRETCH,
    card,
    empty_state,
    is_wide,
    notice,
    screen,
    stack,
)
from app.shared.widgets.theme import GUTTER
from app.shell.destinations import DATA, LIVE, NOTIFICATIONS, Destination
from app.shell.session import Session
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.i18n import _

LARGE_TEXT = 1.2  # from this scale on, four forecasts no longer fit side by side
AROUND_THE_CHART = 560
AROUND_A_WIDE_CHART = 200
NUMBERS_WIDTH = 400
FEED_LINE_HEIGHT = 50
NOTICE_HEIGHT = 150
LOWEST_CHART = 124
REMARK_ICONS = {
    "failure": ft.Icons.ERROR_OUTLINE,
    "clock": ft.Icons.SCHEDULE,
    "old": ft.Icons.HISTORY,
    "unlikely": ft.Icons.HELP_OUTLINE,
    "rival": ft.Icons.HELP_OUTLINE,
    "long_acting": ft.Icons.VACCINES_OUTLINED,
    "recovery": ft.Icons.INFO_OUTLINE,
    "no_food_low": ft.Icons.TRENDING_DOWN,
    "chance": ft.Icons.TRENDING_DOWN,
    "night": ft.Icons.BEDTIME_OUTLINED,
    "insulin_unknown": ft.Icons.VACCINES_OUTLINED,
    "meal_assumed": ft.Icons.RESTAURANT,
    "meal_noticed": ft.Icons.RESTAURANT,
}


@component
def NowScreen(session: Session) -> ft.Control:
    use_observe(session, session.alarm, session.limits, session.feed, session.feed.offers)
    scale, probe = use_text_scale()
    snapshot, forecast, settings = session.snapshot, session.forecast, session.settings
    found = list(remarks(snapshot, session.now, settings, insulin_not_logged=session.feed.offers.has_insulin))
    said, later = arranged(found, warned=session.alarm.level >= Level.POSSIBLE)

    async def choose_horizon(minutes: int) -> None:
        await session.update_settings(horizon_min=minutes)

    if snapshot.reading:
        top = headline(snapshot, session.now, settings, scale)
    elif snapshot.failure:
        top = None
    else:
        top = empty_state(
            ft.Icons.WATER_DROP_OUTLINED,
            _("Add your first reading"),
            _(
                "One reading gives a forecast, and each one after it makes it more your own. A file exported "
                "from your sensor or pump teaches it all at once."
            ),
            secondary_button(_("Import a file"), partial(_open, session, DATA[0])),
            text_button(_("Connect a sensor app"), partial(_open, session, LIVE)),
        )
    wide, has_chart = is_wide(), bool(snapshot.reading and snapshot.recent)
    body = screen(
        WarningCard(session, partial(open_entry, session, food_first=True)),
        ft.Stack([probe, top]) if top else None,
        FeedStatus(session, partial(_open, session, LIVE)),
        _remarks(session, said),
        _chart(session, _taken(session, len(said))) if has_chart and not wide else None,
        horizon_tiles(forecast, settings, choose_horizon, columns=2 if scale >= LARGE_TEXT else 4)
        if forecast
        else None,
        FeedOffers(session),
        limits_notice(session, partial(_open, session, NOTIFICATIONS)),
        _remarks(session, later),
        None if snapshot.failure else facts_row(session),
        footer=primary_button(_("Add entry"), partial(open_entry, session), icon=ft.Icons.ADD),
    )
    body.key = f"ring-{session.alarm.rings}"  # a new key scrolls to the top, where the warning is
    return _beside_chart(session, body, has_chart) if wide else body


def _beside_chart(session: Session, numbers: ft.Control, has_chart: bool) -> ft.Control:
    chart = _chart(session, AROUND_A_WIDE_CHART) if has_chart else None
    beside = ft.Container(stack(chart), padding=ft.Padding.only(top=8, right=GUTTER), expand=True, visible=has_chart)
    columns: list[ft.Control] = [ft.Container(numbers, width=NUMBERS_WIDTH), beside]
    return ft.Row(columns, spacing=0, alignment=ft.MainAxisAlignment.CENTER, vertical_alignment=STRETCH)


def _taken(session: Session, remarks_above: int) -> float:
    """The height of all else on a phone's screen, so that a tall phone gets a tall chart."""
    feed = session.feed
    notices = remarks_above + bool(session.alarm.level) + bool(feed.problem)
    return AROUND_THE_CHART + NOTICE_HEIGHT * notices + FEED_LINE_HEIGHT * bool(feed.following or feed.demo)


def _open(session: Session, page: Destination) -> None:
    session.nav.push(_(page.title), page.load(), session)


def _chart(session: Session, taken: float) -> ft.Control:
    forecast, now = session.forecast, session.snapshot.time
    end = forecast.curve[-1].time if forecast else now + timedelta(minutes=15)
    drawing = glucose_chart(session.snapshot.recent, forecast, now - LOOK_BACK, end, session.settings)
    description = (
        _("Chart of the last 3 hours and the forecast for the next 2") if forecast else _("Chart of the last 3 hours")
    )
    height = fitting_height(drawing, taken, LOWEST_CHART)
    lines = forecast_legend(forecast, session.settings) if forecast else []
    keys = ((ft.Icons.MORE_HORIZ if dashed else ft.Icons.HORIZONTAL_RULE, tone, name) for dashed, tone, name in lines)
    key = ft.Container(legend(*keys), padding=ft.Padding.only(left=8)) if len(lines) > 1 else None
    return card(Chart(drawing, description, height=height), key, padding=8, spacing=2)


def _remarks(session: Session, said: list[Remark]) -> ft.Control | None:
    return stack(*(_remark(session, remark) for remark in said), spacing=8) if said else None


def _remark(session: Session, remark: Remark) -> ft.Control:
    ink = NOTICE_COLOURS.get(remark.tone, PLAIN_NOTICE)[1]
    actions = []
    bolus = quick_entries.bolus_with_assumed_meal(session)
    if remark.topic == "meal_assumed" and bolus:
        actions.append(outline_button(_("Log carbs"), partial(_edit, session, bolus, food_first=True), ink))
        actions.append(
            outline_button(
                _("I had no food"), partial(quick_entries.log_no_food, session, bolus, session.revision), ink
            )
        )
    if remark.topic == "insulin_unknown" and (meal := session.snapshot.meal_without_word_of_insulin):
        log = partial(quick_entries.log_no_insulin, session, meal, session.revision)
        actions.append(outline_button(_("No insulin"), log, ink))
    if remark.topic == "unlikely" and (reading := session.snapshot.reading):
        actions.append(outline_button(_("Edit reading"), partial(_edit, session, reading), ink))
    return notice(remark.text, title=remark.title, icon=REMARK_ICONS[remark.topic], tone=remark.tone, actions=actions)


def _edit(session: Session, entry: Entry, *, food_first: bool = False) -> None:
    """A reading is opened with its arrow."""
    is_reading = entry.kind in READING_KINDS
    arrow = [one for one in session.snapshot.recent if is_reading and one.kind == "trend" and one.time == entry.time]
    session.nav.push(
        _("Edit entry"), EntryPage, session, EntryForm(session, [entry, *arrow[:1]], food_first=food_first)
    )
