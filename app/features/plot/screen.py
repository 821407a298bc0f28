"""Plot: readings, doses, meals and the forecast, over 3 hours to 14 days."""

from datetime import date, datetime, timedelta
from functools import partial

import flet as ft

from app.features.now.remarks import remarks
from app.features.plot.state import SPANS_H, PlotState, period_words, readout, summary
from app.shared import formatting
from app.shared.basal import INSTANT, Stretch, delivery, rates_in_force
from app.shared.charts.drawing import Drawing, Lane, Strip, Tone
from app.shared.charts.glucose_chart import PLOTTED_KINDS, forecast_legend, glucose_chart
from app.shared.widgets.buttons import icon_button, segments, tappable, text_button
from app.shared.widgets.chart import Chart, fitting_height, legend
from app.shared.widgets.fields import pick_date
from app.shared.widgets.hooks import component, use_load, use_observe, use_view_state
from app.shared.widgets.layout import card, loading, muted, screen, spoken, stack, strong
from app.shared.widgets.theme import SEMIBOLD
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.forecast.result import Forecast

AROUND_THE_PLOT = 450
LOWEST_PLOT = 200
CAVEATS = ("unlikely", "no_food_low", "recovery", "meal_assumed")  # what a forecast is never drawn without
LANE_KEYS = {
    "triangle": (ft.Icons.ARROW_DROP_DOWN, Tone.ACCENT, "Bolus"),
    "circle": (ft.Icons.CIRCLE, Tone.MUTED, "Carbs"),
    "square": (ft.Icons.SQUARE, Tone.ACCENT, "Long-acting"),
}


@component
def PlotScreen(session: Session) -> ft.Control:
    use_observe(session)
    plot = use_view_state(lambda: PlotState(session.now, session.nav.plot_at))
    now, settings = session.now, session.settings
    start, end = plot.bounds(now)
    forecast = None if plot.end else session.forecast

    def read() -> tuple[datetime, datetime, list[Entry], list[Stretch]]:
        basal = delivery(rates_in_force(session.book, start, end), start, end)
        return start, end, session.book.entries(start, end + INSTANT, PLOTTED_KINDS), basal

    loaded = use_load(read, [start, end, session.revision])

    def jump(day: date) -> None:
        plot.end_at(formatting.midnight(day + timedelta(days=1)), now)

    period = period_words(start, end, now, settings)
    choose_day = partial(pick_date, formatting.local_day(end - INSTANT), formatting.local_day(now), jump)
    caption = ft.Text(period, size=14, weight=SEMIBOLD, text_align=ft.TextAlign.CENTER)
    stepper = ft.Row(
        [
            icon_button(ft.Icons.CHEVRON_LEFT, "Earlier", partial(plot.move, -1, now)),
            tappable(
                f"{period}. Jump to a date",
                ft.Container(caption, expand=True, padding=14, border_radius=14),
                choose_day,
            ),
            icon_button(ft.Icons.CHEVRON_RIGHT, "Later", partial(plot.move, 1, now), disabled=plot.end is None),
        ],
        spacing=0,
    )
    last = session.snapshot.reading
    return screen(
        stepper,
        _chart(session, plot, *loaded.value, forecast) if loaded.value else loading(loaded.error),
        text_button("Go to the last reading", partial(plot.end_at, last.time, now))
        if last and last.time < start
        else None,
        footer=segments(SPANS_H, plot.hours, plot.set_span),
    )


def _chart(
    session: Session,
    plot: PlotState,
    start: datetime,
    end: datetime,
    entries: list[Entry],
    basal: list[Stretch],
    forecast: Forecast | None,
) -> ft.Control:
    settings = session.settings
    if forecast and abs(end - forecast.time) > timedelta(hours=1):  # the entries of another period are still up
        forecast = None
    drawing = glucose_chart(entries, forecast, start, forecast.curve[-1].time if forecast else end, settings, basal)
    whole = summary(entries, settings)
    shown = whole
    if plot.touched_min is not None:
        width_min = drawing.x_range[1] - drawing.x_range[0]
        shown = readout(plot.touched_min, width_min, entries, forecast, session.now, settings, basal)
    chart = Chart(
        drawing,
        f"Glucose chart: {whole.title}",
        height=fitting_height(drawing, AROUND_THE_PLOT, LOWEST_PLOT),
        cursor=shown.cursor,
        on_touch=partial(setattr, plot, "touched_min"),
    )
    words = stack(
        strong(shown.title, size=20), ft.Text(f"{shown.detail}\n", size=13, color=Tone.MUTED, max_lines=2), spacing=0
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
        return LANE_KEYS[lane.shape]
    return ft.Icons.BAR_CHART, lane.tone, f"Basal, up to {formatting.amount(max(rate for _, rate in lane.outline))} U/h"


def _legend(drawing: Drawing, forecast: Forecast | None, session: Session) -> ft.Control:
    settings = session.settings
    target = (
        f"Target {settings.unit.rounded(settings.target_low_mgdl)}–{settings.unit.rounded(settings.target_high_mgdl)}"
    )
    keys = [(ft.Icons.CROP_16_9, Tone.MUTED, target), *map(_lane_key, drawing.lanes)]
    for dashed, tone, name in forecast_legend(forecast, settings) if forecast else ():
        keys.append((ft.Icons.MORE_HORIZ if dashed else ft.Icons.HORIZONTAL_RULE, tone, name))
    return legend(*keys)
