"""The consensus figures for a period, and the way to the clinic PDF."""

from functools import partial

import flet as ft

from app.device.services.share_file import share_file
from app.features.report.accuracy.screen import QUESTION, TITLE, AccuracyScreen
from app.features.report.state import Pdf, describe_profile, load_report, make_pdf, profile_at, profile_drawing
from app.features.report.widgets import bar, colour_key, figure_row, shade, swatch, use_period, working
from app.shared.background_job import BackgroundJob
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import link_row, secondary_button
from app.shared.widgets.chart import Chart
from app.shared.widgets.hooks import component, use_view_state
from app.shared.widgets.layout import card, empty_state, heading, loading, muted, notice, screen, stack, strong
from app.shell.session import Session
from glucose_core.analysis import report_text
from glucose_core.analysis.consensus import Profile, Ranges
from glucose_core.analysis.report import Report
from glucose_core.analysis.report_text import ReportRow
from glucose_core.settings import Settings

RANGE_COLOURS = {
    "very_high": Tone.HIGH.value,
    "high": shade(Tone.HIGH, 0.5),
    "in_range": Tone.ACCENT.value,
    "low": shade(Tone.LOW, 0.55),
    "very_low": Tone.LOW.value,
}


@component
def ReportScreen(session: Session) -> ft.Control:
    job, periods = use_period(session, load_report)
    report = job.result
    body: ft.Control
    if job.error:
        body = loading(job.error)
    elif report:
        caution = report_text.caution(report)
        body = stack(_Heading(session, report), notice(caution) if caution else None, *_cards(report, session.settings))
    elif job.share is not None:
        body = card(working("Adding up your readings", job.share))
    else:
        text = "Your report builds up from sensor readings. Import your sensor's export from the account menu."
        body = empty_state(ft.Icons.ASSESSMENT_OUTLINED, "Nothing to report yet", text)

    def open_accuracy() -> None:
        session.nav.push(TITLE, AccuracyScreen, session)

    return screen(card(link_row(ft.Icons.TRACK_CHANGES, QUESTION, open_accuracy), padding=0), periods, body)


def _cards(report: Report, settings: Settings) -> list[ft.Control]:
    def table(title: str, rows: list[ReportRow], about: str = "") -> ft.Control:
        return card(heading(title), *map(figure_row, rows), muted(about) if about else None)

    figures = table("Glucose", report_text.glucose_rows(report, settings.unit))
    insulin = table(
        "Daily insulin and carbs", report_text.insulin_rows(report), "Means of the whole days on which each was logged."
    )
    glucose = report.glucose
    if glucose is None:
        return [figures, insulin]
    lows = table(
        "Low events", report_text.low_rows(glucose, settings.unit), "A low counts once it has lasted 15 minutes."
    )
    return [_ranges(glucose.ranges, settings), figures, _TypicalDay(glucose.profile, settings), lows, insulin]


def _ranges(ranges: Ranges, settings: Settings) -> ft.Control:
    def dot(key: str) -> ft.Control:
        return ft.Container(swatch(RANGE_COLOURS[key]), margin=ft.Margin.only(top=5))

    rows = report_text.range_rows(ranges, settings.unit)
    return card(
        heading("Time in ranges"),
        bar([(row.percent / 100, RANGE_COLOURS[row.key]) for row in reversed(rows)], height=28),
        *(figure_row(ReportRow(row.label, row.share, f"{row.limits}; goal {row.goal}"), dot(row.key)) for row in rows),
        muted("These are the ranges that clinics use, and the goals for most adults. Yours may differ."),
        spacing=10,
    )


@component
def _TypicalDay(profile: Profile, settings: Settings) -> ft.Control:
    touched, touch = ft.use_state(-1.0)
    overall = describe_profile(profile, settings)
    cursor, said = profile_at(profile, touched, settings) if touched >= 0 else (None, overall)
    return card(
        heading("Your typical day"),
        muted(f"The ambulatory glucose profile: all days folded onto one, in {settings.unit}."),
        Chart(
            profile_drawing(profile, settings), f"Glucose profile. {overall}", height=240, cursor=cursor, on_touch=touch
        ),
        colour_key(
            (swatch(Tone.ACCENT, height=3), "Median"),
            (swatch(shade(Tone.ACCENT, 0.45)), "Half of readings"),
            (swatch(shade(Tone.ACCENT, 0.18)), "9 in 10"),
        ),
        ft.Text(said, size=14),
        spacing=8,
    )


@component
def _Heading(session: Session, report: Report) -> ft.Control:
    """The dates, and their PDF."""
    job: BackgroundJob[Pdf] = use_view_state(BackgroundJob)
    ft.on_unmounted(job.abandon)  # after sign-out or a lock, nothing is handed over

    async def make() -> None:
        name = "Simulated demo" if session.book.is_demo else session.book.name
        if job.share is None and (pdf := await job.run(partial(make_pdf, report, name, session.settings))):
            await share_file(pdf.file_name, pdf.data, "application/pdf")

    dates = stack(strong(report_text.period(report)), muted("up to your last reading"), spacing=0)
    dates.horizontal_alignment = ft.CrossAxisAlignment.START
    button = secondary_button("Clinic PDF", make, icon=ft.Icons.PICTURE_AS_PDF_OUTLINED)
    remark = job.error or (job.result.remark if job.result else "")
    return stack(
        ft.Row([dates, button], wrap=True, alignment=ft.MainAxisAlignment.SPACE_BETWEEN),
        card(working("Making the PDF", job.share)) if job.share is not None else None,
        notice(remark) if remark else None,
    )
