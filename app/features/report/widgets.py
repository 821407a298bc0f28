"""What the Report and the forecast check share: a period to look back on, progress, and rows of figures."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import flet as ft

from app.features.report.period import PERIODS_DAYS, USUAL_DAYS
from app.shared.background_job import BackgroundJob
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import segments
from app.shared.widgets.hooks import use_observe, use_task, use_view_state
from app.shared.widgets.layout import muted, plain, spoken, stack, strong
from app.shell.session import Session
from glucose_core.analysis.report_text import ReportRow, day_count
from glucose_core.i18n import _
from glucose_core.progress import Progress

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

T = TypeVar("T")

BAR_HEIGHT = 8
BAR_STEPS = 1000


def use_period(
    session: Session, load: Callable[["Logbook", datetime, int, Progress], T]
) -> tuple[BackgroundJob[T], ft.Control]:
    """Runs `load` for the chosen period, again whenever the logbook changes. Gives the job and the chooser."""
    use_observe(session)
    days, set_days = ft.use_state(USUAL_DAYS)
    job: BackgroundJob[T] = use_view_state(partial(BackgroundJob, due=True))

    async def run() -> None:
        await job.run(partial(load, session.book, session.clock(), days))

    def choose(chosen: int) -> None:
        if chosen != days:
            job.result, job.share = None, 0.0  # one period's figures never stand under another's name
            set_days(chosen)

    use_task(run, [days, session.revision])
    ft.on_unmounted(job.abandon)
    # Translators: d is short for days, and four of these share one line.
    options = {period: (_("{days} d", days=period), day_count(period)) for period in PERIODS_DAYS}
    return job, segments(options, days, choose)


def working(label: str, share: float | None) -> ft.Control:
    bar = ft.ProgressBar(value=share or 0.0, semantics_label=label, bar_height=6, border_radius=3)
    return stack(ft.Semantics(content=muted(label, size=14), exclude_semantics=True), bar, spacing=8)


def bar(parts: Sequence[tuple[float, str]], height: float = BAR_HEIGHT) -> ft.Control:
    """Shares (0 to 1) with their colours, end to end. Any share above 0 shows."""
    steps = [(max(round(share * BAR_STEPS), 8), colour) for share, colour in parts if share > 0]
    steps.append((BAR_STEPS - sum(count for count, _colour in steps), ft.Colors.TRANSPARENT))
    cells: list[ft.Control] = [
        ft.Container(expand=count, height=height, bgcolor=colour, border_radius=3)
        for count, colour in steps
        if count > 4
    ]
    return ft.Row(cells, spacing=2)


def figure_row(row: ReportRow, mark: ft.Control | None = None) -> ft.Control:
    label = plain(row.label, size=15)
    first = ft.Row(
        [label, strong(row.value, size=17)], wrap=True, alignment=ft.MainAxisAlignment.SPACE_BETWEEN, run_spacing=0
    )
    words = stack(first, muted(row.note), spacing=0) if row.note else first
    words.expand = bool(mark)
    content = ft.Row([mark, words], vertical_alignment=ft.CrossAxisAlignment.START) if mark else words
    return spoken(f"{row.label}: {row.value}" + (f", {row.note}" if row.note else ""), content)


def sentence(text: str) -> ft.Control:
    return spoken(text, plain(text, size=15))


def swatch(colour: str, height: float = 12) -> ft.Container:
    return ft.Container(width=12, height=height, border_radius=3, bgcolor=colour)


def colour_key(*items: tuple[ft.Control, str]) -> ft.Control:
    """A legend for shades that differ only in strength."""
    keys: list[ft.Control] = [ft.Row([mark, muted(text, size=12)], spacing=6, tight=True) for mark, text in items]
    return ft.Semantics(content=ft.Row(keys, wrap=True, spacing=14, run_spacing=4), exclude_semantics=True)


def shade(tone: Tone, opacity: float) -> str:
    return ft.Colors.with_opacity(opacity, tone.value)
