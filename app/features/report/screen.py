"""The consensus figures for a period, and the way to the clinic PDF."""

from functools import partial

import flet as ft

from app.device.services.share_file import share_file
from app.features.report.accuracy.screen import QUESTION, TITLE, AccuracyScreen
from app.features.report.state import (
    Pdf,
    describe_profile,
    load_period_before,
    load_report,
    make_pdf,
    profile_at,
    profile_drawing,
    single_readings_drawing,
)
from app.features.report.widgets import bar, colour_key, figure_row, shade, swatch, use_period, working
from app.shared import formatting
from app.shared.background_job import BackgroundJob
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import link_row, secondary_button, text_button
from app.shared.widgets.chart import Chart
from app.shared.widgets.hooks import component, keyed, use_task, use_view_state
from app.shared.widgets.layout import card, empty_state, heading, loading, muted, notice, plain, screen, stack, strong
from app.shared.widgets.theme import GUTTER
from app.shell.session import Session
from glucose_core.analysis import findings_text, report_text
from glucose_core.analysis.consensus import Profile, Ranges
from glucose_core.analysis.episodes import Low
from glucose_core.analysis.report import Report
from glucose_core.analysis.report_text import ReportRow
from glucose_core.analysis.single_readings import SingleReadings
from glucose_core.i18n import _, ngettext
from glucose_core.progress import Progress
from glucose_core.settings import Settings

RANGE_COLOURS = {
    "very_high": Tone.HIGH.value,
    "high": shade(Tone.HIGH, 0.5),
    "in_range": Tone.ACCENT.value,
    "low": shade(Tone.LOW, 0.55),
    "very_low": Tone.LOW.value,
}
LOWS_AT_FIRST, MORE_LOWS = 3, 20


@component
def ReportScreen(session: Session) -> ft.Control:
    job, periods = use_period(session, load_report)
    report = job.result
    body: ft.Control
    if job.error:
        body = loading(job.error)
    elif report:
        caution = findings_text.not_from_a_sensor(report.single) if report.single else report_text.caution(report)
        body = stack(_Heading(session, report), notice(caution) if caution else None, *_cards(session, report))
    elif job.share is not None:
        body = card(working(_("Adding up your readings"), job.share))
    else:
        text = _(
            "Your report builds up from your readings. Add one, or import your sensor's export from the account menu."
        )
        body = empty_state(ft.Icons.ASSESSMENT_OUTLINED, _("Nothing to report yet"), text)

    def open_accuracy() -> None:
        session.nav.push(_(TITLE), AccuracyScreen, session)

    return screen(card(link_row(ft.Icons.TRACK_CHANGES, _(QUESTION), open_accuracy), padding=0), periods, body)


def _table(title: str, rows: list[ReportRow], about: str = "") -> ft.Control:
    return card(heading(title), *map(figure_row, rows), muted(about) if about else None)


def _cards(session: Session, report: Report) -> list[ft.Control | None]:
    settings = session.settings
    about = _("Means of the whole days on which each was logged.")
    insulin = _table(_("Daily insulin and carbs"), report_text.insulin_rows(report), about)
    lows = keyed(f"lows-{report.period_days}", _Lows, session, report) if report.lows or report.sensor else None
    if report.single:
        figures = [
            _table(_("Glucose"), findings_text.single_reading_rows(report.single, settings.unit)),
            _by_time_of_day(report.single, settings),
        ]
    elif report.glucose:
        figures = [
            _ranges(report.glucose.ranges, settings),
            _table(_("Glucose"), report_text.glucose_rows(report, settings.unit)),
            _TypicalDay(report.glucose.profile, settings),
        ]
    else:
        return [_table(_("Glucose"), report_text.glucose_rows(report, settings.unit)), lows, insulin]
    recurring = findings_text.recurrence_rows(report, settings.clock_24h)
    return [
        *figures,
        _table(_("Hours that recur"), recurring, findings_text.recurrence_remark(report, settings.unit)),
        lows,
        insulin,
        keyed(f"change-{report.period_days}", _Change, session, report),
    ]


@component
def _Change(session: Session, report: Report) -> ft.Control:
    """The period before is read only after this one is on screen."""
    job: BackgroundJob[Report] = use_view_state(BackgroundJob)
    ft.on_unmounted(job.abandon)

    async def load() -> None:
        await job.run(partial(load_period_before, session.book, report))

    use_task(load, [id(report)])
    title, unit = _("Change from the period before"), session.settings.unit
    if job.error or job.result is None:
        return card(heading(title), muted(job.error or _("Adding up your readings")))
    return _table(
        title,
        findings_text.change_rows(report, job.result, unit),
        findings_text.change_remark(report, job.result, unit),
    )


@component
def _Lows(session: Session, report: Report) -> ft.Control:
    """Newest first. Each opens Plot at its time."""
    shown, set_shown = ft.use_state(LOWS_AT_FIRST)
    settings = session.settings

    def row(low: Low) -> ft.Control:
        when = formatting.day_and_clock(low.time, session.now, settings)
        middle = low.time + (low.end - low.time) / 2
        return link_row(
            ft.Icons.SHOW_CHART,
            when,
            partial(session.nav.show_plot, middle),
            findings_text.low_in_words(low, settings.unit),
        )

    counts = report_text.low_rows(report.sensor, settings.unit) if report.sensor else []
    summary = stack(
        heading(_("Low events") if report.sensor else _("Lows")),
        *map(figure_row, counts),
        muted(_("A low counts once it has lasted 15 minutes.")) if report.sensor else None,
        muted(_("Tap a low to see it in Plot.")) if report.lows else None,
    )
    left = len(report.lows) - shown
    more = text_button(
        ngettext("Show earlier lows ({count})", "Show earlier lows ({count})", left),
        partial(set_shown, lambda count: count + MORE_LOWS),
    )
    return card(
        ft.Container(
            summary, padding=ft.Padding.only(left=GUTTER, right=GUTTER, top=GUTTER, bottom=0 if report.lows else GUTTER)
        ),
        *map(row, report.lows[: -shown - 1 : -1]),
        more if left > 0 else None,
        padding=0,
        spacing=0,
    )


def _by_time_of_day(single: SingleReadings, settings: Settings) -> ft.Control:
    about = _("Each reading at its time of day, in {unit}.", unit=settings.unit)
    chart = Chart(single_readings_drawing(single, settings), about, height=200)
    return card(heading(_("Readings by time of day")), muted(about), chart, spacing=8)


def _ranges(ranges: Ranges, settings: Settings) -> ft.Control:
    def dot(key: str) -> ft.Control:
        return ft.Container(swatch(RANGE_COLOURS[key]), margin=ft.Margin.only(top=5))

    rows = report_text.range_rows(ranges, settings.unit)
    return card(
        heading(_("Time in ranges")),
        bar([(row.percent / 100, RANGE_COLOURS[row.key]) for row in reversed(rows)], height=28),
        *(figure_row(row.as_figure, dot(row.key)) for row in rows),
        muted(_("These are the ranges that clinics use, and the goals for most adults. Yours may differ.")),
        spacing=10,
    )


@component
def _TypicalDay(profile: Profile, settings: Settings) -> ft.Control:
    touched, touch = ft.use_state(-1.0)
    overall = describe_profile(profile, settings)
    cursor, said = profile_at(profile, touched, settings) if touched >= 0 else (None, overall)
    return card(
        heading(_("Your typical day")),
        muted(_("The ambulatory glucose profile: all days folded onto one, in {unit}.", unit=settings.unit)),
        Chart(
            profile_drawing(profile, settings),
            _("Glucose profile. {summary}", summary=overall),
            height=240,
            cursor=cursor,
            on_touch=touch,
        ),
        colour_key(
            (swatch(Tone.ACCENT, height=3), _("Median")),
            (swatch(shade(Tone.ACCENT, 0.45)), _("Half of readings")),
            (swatch(shade(Tone.ACCENT, 0.18)), _("9 in 10")),
        ),
        plain(said, size=14),
        spacing=8,
    )


@component
def _Heading(session: Session, report: Report) -> ft.Control:
    """The dates, and their PDF."""
    job: BackgroundJob[Pdf] = use_view_state(BackgroundJob)
    ft.on_unmounted(job.abandon)  # after sign-out or a lock, nothing is handed over

    def render(progress: Progress) -> Pdf:
        name = _("Simulated demo") if session.book.is_demo else session.book.name
        before = load_period_before(session.book, report, lambda _share: progress(0))
        return make_pdf(report, name, session.settings, progress, before)

    async def make() -> None:
        if job.share is None and (pdf := await job.run(render)):
            await share_file(pdf.file_name, pdf.data, "application/pdf")

    dates = stack(strong(report_text.period(report)), muted(_("up to your last reading")), spacing=0)
    dates.horizontal_alignment = ft.CrossAxisAlignment.START
    button = secondary_button(_("Clinic PDF"), make, icon=ft.Icons.PICTURE_AS_PDF_OUTLINED)
    remark = job.error or (job.result.remark if job.result else "")
    return stack(
        ft.Row([dates, button], wrap=True, alignment=ft.MainAxisAlignment.SPACE_BETWEEN),
        card(working(_("Making the PDF"), job.share)) if job.share is not None else None,
        notice(remark) if remark else None,
    )
