"""The parts of the import screen: a table's columns, the figures to check, and where files come from."""

from collections.abc import Mapping
from datetime import date
from functools import partial

import flet as ft

from app.features.transfer.importing.columns import ColumnForm
from app.features.transfer.importing.sources import SOURCES
from app.features.transfer.importing.summary import FileSummary, Totals, figures
from app.shared.charts.drawing import Tone
from app.shared.formatting import local_day, translated
from app.shared.widgets.buttons import choices, tappable
from app.shared.widgets.chart import Chart
from app.shared.widgets.hooks import component, use_observe
from app.shared.widgets.layout import card, heading, muted, plain, spoken, stack, strong
from app.shared.widgets.taps import Handler
from app.shared.widgets.theme import GUTTER
from glucose_core.exchange.roles import DETAIL_ROLES, ROLES, SKIP, UNITS
from glucose_core.i18n import N_, _
from glucose_core.i18n.formats import long_date, weekday_date
from glucose_core.settings import Settings

MAIN_ROLES = {role: name for role, name in ROLES.items() if role not in DETAIL_ROLES}
MEAN_NAMES = {
    "glucose": N_("Mean glucose"),
    "basal": N_("Basal a day"),
    "bolus": N_("Bolus a day"),
    "carbs": N_("Carbs a day"),
}
DAY_NAMES = {"glucose": N_("Mean glucose"), "basal": N_("Basal"), "bolus": N_("Bolus"), "carbs": N_("Carbs")}
PLOT_HEIGHT = 150
COLUMNS_IN_THE_GRID = 30


def _opener(label: str, words: ft.Column, is_open: bool, on_click: Handler) -> ft.Control:
    """A row that shows or hides what is under it."""
    words.expand = True
    arrow = ft.Icon(ft.Icons.EXPAND_LESS if is_open else ft.Icons.EXPAND_MORE, color=Tone.MUTED)
    box = ft.Container(ft.Row([words, arrow]), padding=ft.Padding.symmetric(horizontal=GUTTER, vertical=12))
    return tappable(label, box, on_click)


def _inset(*controls: ft.Control | None, top: float = 0, bottom: float = 12) -> ft.Control:
    return ft.Container(stack(*controls), padding=ft.Padding.only(left=GUTTER, right=GUTTER, top=top, bottom=bottom))


def first_rows(form: ColumnForm) -> ft.Control:
    """The table as it is written. A screen reader gets the same values from the list of columns."""

    def column(at: int) -> ft.Control:
        cells = (ft.Text(row[at] or " ", size=13, no_wrap=True) for row in form.table.rows)
        return ft.Column([strong(form.title(at), size=13), *cells], spacing=4)

    columns = [column(at) for at in form.positions[:COLUMNS_IN_THE_GRID]]
    grid = ft.Row(
        [ft.Container(ft.Row(columns, spacing=16), padding=ft.Padding.only(bottom=10))], scroll=ft.ScrollMode.AUTO
    )
    return spoken(_("The first rows of the table"), grid)


@component
def ColumnList(form: ColumnForm) -> ft.Control:
    use_observe(form)

    def row(at: int) -> ft.Control:
        role, examples, is_open = form.role(at), " · ".join(form.table.examples[at]), form.editing == at
        words = stack(
            plain(form.title(at), size=16),
            muted(examples) if examples else None,
            strong(form.in_words(at), size=14, color=Tone.MUTED if role == SKIP else Tone.ACCENT),
            spacing=2,
        )
        label = f"{form.title(at)}: {form.in_words(at)}. {examples}"
        choose_role = partial(form.choose_role, at)
        picker = is_open and _inset(
            choices(_("This column holds"), translated(MAIN_ROLES), role, choose_role),
            choices(_("Its unit"), translated(UNITS[role]), form.unit(at), partial(form.choose_unit, at))
            if role in UNITS
            else None,
            choices(_("Less often"), translated(DETAIL_ROLES), role, choose_role),
        )
        whole = stack(_opener(label, words, is_open, partial(form.toggle, at)), picker or None, spacing=0)
        whole.key = f"column-{at}"  # every column has the same choices, and a late tap must stay with its own
        return whole

    return card(*map(row, form.positions), padding=0, spacing=0)


def _figures(names: Mapping[str, str], totals: Totals, settings: Settings) -> list[tuple[str, str]]:
    return [(_(names[kind]), text) for kind, text in figures(totals, settings).items()]


def summary_card(summary: FileSummary, settings: Settings) -> ft.Control:
    def mean(name: str, text: str) -> ft.Control:
        return spoken(f"{name}: {text}", ft.Row([plain(name, size=15, expand=True), strong(text)]))

    def day(when: date, totals: Totals) -> ft.Control:
        title, pairs = (
            weekday_date(when, with_year=True),
            [f"{a} {b}" for a, b in _figures(DAY_NAMES, totals, settings)],
        )
        line = ft.Row([muted(pair, size=14) for pair in pairs], wrap=True, spacing=14, run_spacing=0)
        return spoken(f"{title}: {', '.join(pairs)}", stack(plain(title, size=15), line, spacing=2))

    caption = _("The end of the file, up to {date}", date=long_date(local_day(summary.plot_end)))
    has_days = len(summary.last_days) > 1
    return card(
        stack(
            heading(_("Does this match your device?")),
            muted(_("Compare it with your device's own app."), size=14),
            spacing=2,
        ),
        stack(*(mean(*pair) for pair in _figures(MEAN_NAMES, summary.overall, settings)), spacing=8),
        stack(muted(caption), Chart(summary.plot, caption, height=PLOT_HEIGHT), spacing=4),
        ft.Divider(height=1) if has_days else None,
        *(day(when, totals) for when, totals in summary.last_days.items() if has_days),
    )


@component
def SourceList() -> ft.Control:
    opened, set_opened = ft.use_state("")

    def row(name: str, steps: str) -> ft.Control:
        toggle = partial(set_opened, lambda current: "" if current == name else name)
        opener = _opener(_(name), stack(ft.Text(_(name), size=16)), opened == name, toggle)
        text = plain(_(steps), size=14, color=Tone.MUTED)
        return stack(opener, _inset(text) if opened == name else None, spacing=0)

    rows: list[ft.Control] = []
    for group, sources in SOURCES.items():
        rows += [
            _inset(strong(_(group), size=13, color=Tone.ACCENT), top=12, bottom=0),
            *map(row, sources, sources.values()),
        ]
    intro = muted(_("Tap yours. The names of its menus may have changed."), size=14)
    return card(
        _inset(stack(heading(_("How to get your file")), intro, spacing=2), top=GUTTER, bottom=0),
        *rows,
        padding=0,
        spacing=0,
    )
