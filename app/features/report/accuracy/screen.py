"""How good is my forecast? The person's own track record."""

from collections.abc import Sequence
from datetime import date

import flet as ft

from app.features.report.accuracy import state
from app.features.report.accuracy.chances import chance_checks, chance_method
from app.features.report.accuracy.charts import FORECAST_OPACITY, checked_days, day_at, day_drawing, grid_drawing
from app.features.report.accuracy.state import Figure
from app.features.report.widgets import bar, colour_key, figure_row, sentence, shade, swatch, use_period, working
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import choices, icon_button
from app.shared.widgets.chart import Chart
from app.shared.widgets.hooks import component
from app.shared.widgets.layout import card, empty_state, heading, loading, muted, plain, screen, spoken, stack, strong
from app.shared.widgets.theme import SEMIBOLD
from app.shell.session import Session
from glucose_core.analysis.accuracy.track_record import Horizon, HorizonScore, TrackRecord
from glucose_core.i18n import N_, _
from glucose_core.settings import Settings
from glucose_core.words import duration

QUESTION = N_("How good is my forecast?")
TITLE = N_("Forecast check")  # the question does not fit a title bar with large text
NO_CHANGE = shade(Tone.MUTED, 0.55)
WIDEST_GRID = 340  # about square, also on a tablet
METHOD = N_(
    "Each forecast here is made again from only the entries before it, and compared with a reading taken within "
    "2½ minutes of the time it was for. Entries that you added or corrected later count as they stand now."
)


@component
def AccuracyScreen(session: Session) -> ft.Control:
    job, periods = use_period(session, state.load_record)
    record = job.result
    body: ft.Control
    if job.error:
        body = loading(job.error)
    elif record and state.scored(record):
        body = stack(
            muted(state.period(record), size=14),
            _Record(record, session.settings, formatting.local_day(session.now)),
            muted(_(METHOD)),
        )
    elif record:
        body = empty_state(ft.Icons.TRACK_CHANGES, _("Too few to judge"), state.too_few(record))
    elif job.share is not None:
        body = card(working(_("Checking your past forecasts"), job.share))
    else:
        text = _("Enter readings or import your sensor's export, and this page will show how the forecasts turned out.")
        body = empty_state(ft.Icons.TRACK_CHANGES, _("Nothing to check yet"), text)
    return screen(heading(_(QUESTION)), periods, body)


@component
def _Record(record: TrackRecord, settings: Settings, today: date) -> ft.Control:
    chosen, choose = ft.use_state(30)
    scored = {horizon.minutes: (horizon, score) for horizon, score in state.scored(record)}
    leading = scored.get(30) or next(iter(scored.values()))
    horizon, score = scored.get(chosen, leading)
    unit, unchecked = settings.unit, state.unchecked(record)
    return stack(
        card(
            heading(_("Typical error")),
            sentence(state.verdict(*leading, unit)),
            *(_bars(figure, (Tone.ACCENT, NO_CHANGE)) for figure in state.error_figures(record, unit)),
            colour_key((swatch(Tone.ACCENT), _("Forecast")), (swatch(NO_CHANGE), _("No change"))),
            muted(" ".join([_("Average error in {unit}; shorter is better.", unit=unit), unchecked]).strip()),
        ),
        card(
            heading(_("How often the range held")),
            sentence(state.held_sentence(record)),
            *(_bars(figure, (Tone.ACCENT,)) for figure in state.held_figures(record)),
        ),
        _warnings(record, settings),
        _chances(record, settings),
        choices(_("Look closer at the forecast for"), {m: duration(m) for m in scored}, horizon.minutes, choose),
        _Day(record, horizon, settings, today),
        _grid(horizon, score, settings),
    )


def _warnings(record: TrackRecord, settings: Settings) -> ft.Control:
    if record.lows is None:
        text = _("Checking warnings needs a day of sensor readings: between typed ones, a low can pass unseen.")
        return card(heading(_("Low warnings")), sentence(text))
    return card(
        heading(_("Low warnings")),
        *map(figure_row, state.low_rows(record.lows, record.low_mgdl, settings.unit)),
        muted(
            _(
                "With your present settings, as if the app had always been open. "
                "A low that came just after another, or after a gap in the readings, is left out."
            )
        ),
    )


def _chances(record: TrackRecord, settings: Settings) -> ft.Control:
    checks = chance_checks(record)
    return card(
        heading(_("The chance of a low")),
        *(
            stack(strong(check.title), sentence(check.verdict), *map(figure_row, check.rows), spacing=6)
            for check in checks
        ),
        *([muted(chance_method(settings.unit))] if any(check.rows for check in checks) else []),
    )


def _bars(figure: Figure, colours: Sequence[str]) -> ft.Control:
    ours, *others = figure.values
    words = ft.Row(
        [
            plain(figure.label, size=14, expand=True),
            strong(ours),
            *(muted(_("vs {other}", other=other)) for other in others),
        ],
        spacing=6,
    )
    bars = (bar([part]) for part in zip(figure.shares, colours, strict=True))
    return spoken(figure.spoken, stack(words, *bars, spacing=3))


@component
def _Day(record: TrackRecord, horizon: Horizon, settings: Settings, today: date) -> ft.Control:
    days = ft.use_memo(lambda: checked_days(record, horizon), [record, horizon])
    wanted, set_wanted = ft.use_state(days[-1] if days[-1] < today else days[-2:][0])  # today is not over yet
    touched, touch = ft.use_state(0.0)
    index = min(range(len(days)), key=lambda index: abs(days[index] - wanted))
    day, name = days[index], formatting.day_name(days[index], today)
    drawing = ft.use_memo(lambda: day_drawing(record, horizon, day, settings), [record, horizon, day, settings])
    cursor, said = day_at(record, horizon, day, touched, settings)

    def step(icon: ft.IconData, label: str, to: int) -> ft.Control:
        return icon_button(icon, label, lambda: set_wanted(days[to]), disabled=not 0 <= to < len(days))

    title = ft.Text(name, weight=SEMIBOLD, text_align=ft.TextAlign.CENTER, expand=True)
    return card(
        heading(_("Forecast against outcome")),
        muted(_("What was forecast {ahead}, drawn at the time it was for.", ahead=state.ahead(horizon.minutes))),
        ft.Row(
            [
                step(ft.Icons.CHEVRON_LEFT, _("Earlier day"), index - 1),
                title,
                step(ft.Icons.CHEVRON_RIGHT, _("Later day"), index + 1),
            ]
        ),
        Chart(drawing, _("Forecast and measured glucose, {day}", day=name), cursor=cursor, on_touch=touch),
        colour_key(
            (swatch(Tone.INK, height=3), _("Measured")),
            (swatch(shade(Tone.ACCENT, FORECAST_OPACITY), height=3), _("Forecast")),
            (swatch(shade(Tone.ACCENT, 0.18)), _("Likely range")),
        ),
        sentence(said),
        spacing=8,
    )


def _grid(horizon: Horizon, score: HorizonScore, settings: Settings) -> ft.Control:
    about = _("Parkes error grid for {ahead}", ahead=state.ahead(horizon.minutes))
    chart = Chart(grid_drawing(horizon, settings.unit), about, height=310)
    return card(
        heading(_("Would the errors matter?")),
        sentence(state.zone_sentence(horizon, score)),
        ft.Container(ft.Container(chart, width=WIDEST_GRID), alignment=ft.Alignment.CENTER),
        muted(
            _(
                "{title}: measured across, forecast up, in {unit}. A perfect forecast lies on the diagonal.",
                title=about,
                unit=settings.unit,
            )
        ),
        spacing=8,
    )
