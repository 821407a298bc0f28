"""Plot: readings, doses, meals and the forecast, over 3 hours to 14 days."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial

import flet as ft

from app.features.now.remarks import remarks
from app.features.plot.state import SPANS_H, Period, PlotState, cut_off, period_words, readout, span_words, summary
from app.shared import formatting
from app.shared.basal import INSTANT, Stretch, delivery, rates_in_force
from app.shared.charts.drawing import Drawing, Lane, Strip, Tone
from app.shared.charts.glucose_chart import PLOTTED_KINDS, forecast_legend, glucose_chart
from app.shared.widgets.buttons import icon_button, segments, tappable, text_button
from app.shared.widgets.chart import Chart, fitting_height, legend
from app.shared.widgets.fields import pick_date
from app.shared.widgets.hooks import component, use_load, use_observe, use_view_state
from app.shared.widgets.layout import card, loading, muted, plain, screen, spoken, stack, strong
from app.shared.widgets.theme import SEMIBOLD
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.forecast.result import Forecast
from glucose_core.i18n import N_, _

AROUND_THE_PLOT = 455
LOWEST_PLOT = 200
CAVEATS = ("unlikely", "no_food_low", "recovery", "meal_assumed")  # what a forecast is never drawn without
LANE_KEYS = {
    "triangle": (ft.Icons.ARROW_DROP_DOWN, Tone.ACCENT, N_("Bolus")),
    "circle": (ft.Icons.CIRCLE, Tone.MUTED, N_("Carbs")),
    "square": (ft.Icons.SQUARE, Tone.ACCENT, N_("Long-acting")),
}


@dataclass(frozen=True)
class _Read:
    period: Period
    entries: list[Entry]
    basal: list[Stretch]

    def within(self, start: datetime, end: datetime) -> tuple[list[Entry], list[Stretch]]:
        overlapping = (one for one in self.basal if one.since < end and start < one.until)
        basal = [replace(one, since=max(one.since, start), until=min(one.until, end)) for one in overlapping]
        first, last = (bisect_left(self.entries, time, key=lambda entry: entry.time) for time in (start, end + INSTANT))
        return self.entries[first:last], basal


@component
def PlotScreen(session: Session) -> ft.Control:
    use_observe(session)
    plot = use_view_state(lambda: PlotState.around(session.nav.plot_at, session.now))
    now, settings = session.now, session.settings
    start, end = plot.bounds(now)
    first, last = plot.to_read(now)

    def read() -> _Read:
        until = min(last, now)
        basal = delivery(rates_in_force(session.book, first, until), first, until)
        return _Read((first, last), session.book.entries(first, until + INSTANT, PLOTTED_KINDS), basal)

    loaded = use_load(read, [first, last, now, session.revision])

    def jump(day: date) -> None:
        plot.end_at(formatting.midnight(day + timedelta(days=1)), now)

    period = period_words(start, end, now, settings)
    choose_day = partial(pick_date, formatting.local_day(end - INSTANT), formatting.local_day(now), jump)
    caption = ft.Text(period, size=14, weight=SEMIBOLD, text_align=ft.TextAlign.CENTER)
    stepper = ft.Row(
        [
            icon_button(ft.Icons.CHEVRON_LEFT, _("Earlier"), partial(plot.move, -1, now)),
            tappable(
                _("{period}. Jump to a date", period=period),
                ft.Container(caption, expand=True, padding=14, border_radius=14),
                choose_day,
            ),
            icon_button(ft.Icons.CHEVRON_RIGHT, _("Later"), partial(plot.move, 1, now), disabled=plot.end is None),
        ],
        spacing=0,
    )
    newest = session.snapshot.reading
    return screen(
        stepper,
        _chart(session, plot, loaded.value) if loaded.value else loading(loaded.error),
        text_button(_("Go to the last reading"), partial(plot.end_at, newest.time, now))
        if newest and newest.time < start
        else None,
        footer=segments(
            {float(hours): span_words(hours) for hours in SPANS_H}, plot.hours, partial(plot.set_span, now)
        ),
    )


def _chart(session: Session, plot: PlotState, read: _Read) -> ft.Control:
    """After a button, the last period stays up until the next has been read. A gesture cannot wait for that."""
    settings, forecast = session.settings, session.forecast
    start, end = plot.bounds(session.now)
    if not plot.is_dragged and not read.period[0] <= start <= end <= read.period[1]:
        start, end = read.period[0], min(read.period[1], session.now)
    entries, basal = read.within(start, end)
    ahead = forecast.curve[-1].time - session.now if forecast else timedelta(0)
    if forecast and plot.end is None and abs(end - forecast.time) <= timedelta(hours=1):
        end = forecast.curve[-1].time
    if forecast and end < forecast.curve[1].time:
        forecast = None
    drawing = cut_off(glucose_chart(entries, forecast, start, end, settings, basal))
    whole = summary(entries, settings)
    shown = whole
    if plot.touched_min is not None:
        width_min = drawing.x_range[1] - drawing.x_range[0]
        shown = readout(plot.touched_min, width_min, entries, forecast, session.now, settings, basal)
    chart = Chart(
        drawing,
        _("Glucose chart: {summary}", summary=whole.title),
        height=fitting_height(drawing, AROUND_THE_PLOT, LOWEST_PLOT),
        cursor=shown.cursor,
        on_touch=partial(setattr, plot, "touched_min"),
        on_move=lambda edges: plot.drag(edges, session.now, ahead),
    )
    words = stack(
        strong(shown.title, size=20), plain(f"{shown.detail}\n", size=13, color=Tone.MUTED, max_lines=2), spacing=0
    )
    said = remarks(session.snapshot, session.now, settings) if forecast else ()
    below = stack(
        _legend(drawing, forecast, session),
        *(muted(f"{remark.title}. {remark.text}") for remark in said if remark.topic in CAVEATS),
    )
    inset = ft.Padding.symmetric(horizontal=8, vertical=4)
    return card(
        ft.Container(spoken(f"{shown.title}. {shown.detail}", words), padding=inset),
        chart,
        ft.Container(below, padding=inset),
        padding=8,
        spacing=0,
    )


def _lane_key(lane: Lane | Strip) -> tuple[ft.IconData, Tone, str]:
    if isinstance(lane, Lane):
        icon, tone, name = LANE_KEYS[lane.shape]
        return icon, tone, _(name)
    highest = formatting.amount(max(rate for _minute, rate in lane.outline))
    return ft.Icons.BAR_CHART, lane.tone, _("Basal, up to {rate} U/h", rate=highest)


def _legend(drawing: Drawing, forecast: Forecast | None, session: Session) -> ft.Control:
    settings = session.settings
    low, high = settings.unit.rounded(settings.target_low_mgdl), settings.unit.rounded(settings.target_high_mgdl)
    target = _("Target {low}–{high}", low=low, high=high)
    keys = [(ft.Icons.CROP_16_9, Tone.MUTED, target), *map(_lane_key, drawing.lanes)]
    for dashed, tone, name in forecast_legend(forecast, settings) if forecast else ():
        keys.append((ft.Icons.MORE_HORIZ if dashed else ft.Icons.HORIZONTAL_RULE, tone, name))
    return legend(*keys)
