"""Import a file: choose, answer, preview, confirm; and undo an earlier import."""

from functools import partial

import flet as ft

from app.device.services.file_picker import pick_file
from app.features.transfer.importing.columns import ColumnForm
from app.features.transfer.importing.contents import (
    FileContents,
    entry_count,
    label_in_words,
    period_of,
)
from app.features.transfer.importing.state import Importer, ask_and_undo
from app.features.transfer.importing.widgets import ColumnList, SourceList, first_rows, summary_card
from app.features.transfer.widgets import contents_card, near_matches_card
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import icon_button, primary_button, secondary_button, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, keyed, use_load, use_observe, use_view_state
from app.shared.widgets.layout import card, heading, muted, notice, plain, screen, spoken, stack
from app.shared.widgets.taps import Handler
from app.shell.session import Session
from glucose_core.exchange import Answers, Question
from glucose_core.exchange.roles import TableSample
from glucose_core.i18n import N_, _, ngettext
from glucose_core.store.transfer.imports import Import

IN_THE_DEMO = N_("This is the demo. What you bring in is mixed with simulated entries and is not kept.")


@component
def ImportScreen(session: Session) -> ft.Control:
    use_observe(session)
    importer = use_view_state(lambda: Importer(session))
    waiting, set_waiting = ft.use_state(False)
    earlier = use_load(session.book.imports, [session.revision])

    async def choose() -> None:
        set_waiting(True)
        try:
            file = await pick_file()
        finally:
            set_waiting(False)
        await importer.open(file)

    name = importer.file.name if importer.file else ""
    if importer.columns:
        return keyed(f"columns-{id(importer.columns)}", _Columns, importer, importer.columns, name)
    if question := importer.question:  # its own key, so that a late tap cannot land on the next question's button
        return keyed(f"{question.topic} {question.subject}", _Question, importer, question, name)
    if contents := importer.contents:
        return keyed(f"preview-{id(contents)}", _Preview, session, importer, contents, name, choose)
    refusal = notice(
        importer.refusal, title=_("Cannot import {name}", name=name), icon=ft.Icons.ERROR_OUTLINE, tone=Tone.LOW
    )
    return screen(
        notice(_("Waiting for your file. A large one takes a while to arrive.")) if waiting else None,
        refusal if importer.refusal and not waiting else None,
        notice(_(IN_THE_DEMO)) if session.book.is_demo else None,
        _earlier(session, earlier.value) if earlier.value else None,
        card(
            heading(_("Start from your own history")),
            muted(
                _(
                    "Export your data from the app or website of your device, then choose that file here, zipped or "
                    "not. You see what is in it before anything is added."
                ),
                size=14,
            ),
        ),
        SourceList(),
        footer=primary_button(_("Choose a file"), choose, icon=ft.Icons.FOLDER_OPEN_OUTLINED),
    )


def _buttons(cancel: Handler, onward: ft.Control) -> ft.Control:
    return ft.Row([text_button(_("Cancel"), cancel), ft.Container(onward, expand=True)])


@component
def _Columns(importer: Importer, form: ColumnForm, name: str) -> ft.Control:
    use_observe(form)
    has_other_tables = form.table.name or (importer.question and importer.question.fallback)
    return screen(
        card(
            stack(
                heading(_("What is in each column?")),
                muted(" · ".join(filter(None, [name, form.table.name]))),
                spacing=2,
            ),
            plain(form.reason, size=15) if form.reason else None,
            first_rows(form),
            muted(
                _(
                    "Tap a column to say what it holds. Columns of the same kind are added up. Glucast remembers "
                    "this for the next such file."
                ),
                size=14,
            ),
        ),
        ColumnList(form),
        text_button(_("Leave this table out"), importer.leave_table_out) if has_other_tables else None,
        footer=stack(
            notice(form.error, icon=ft.Icons.ERROR_OUTLINE) if form.error else None,
            _buttons(importer.close_columns, primary_button(_("Use these columns"), importer.use_columns)),
            spacing=8,
        ),
    )


@component
def _Question(importer: Importer, question: Question, name: str) -> ft.Control:
    by_size = card(
        heading(_("Or some of each")),
        TextBox(
            importer.long_acting_from,
            _("Long-acting from (U)"),
            "number",
            helper=_("Doses of this size or more count as long-acting, smaller ones as rapid."),
            on_submit=importer.answer_by_size,
        ),
        secondary_button(_("Split by size"), importer.answer_by_size),
    )
    answers = (
        secondary_button(text, partial(importer.answer, key, question)) for key, text in question.choices.items()
    )
    return screen(
        card(stack(heading(_("A question first")), muted(name), spacing=2), plain(question.text, size=16), *answers),
        by_size if question.topic == "insulin" else None,
        footer=text_button(_("Cancel"), importer.discard),
    )


@component
def _Preview(session: Session, importer: Importer, contents: FileContents, name: str, choose: Handler) -> ft.Control:
    use_observe(importer)
    period = period_of(contents.entries) if contents.entries else _("No entries")
    preview = contents.preview.counting_once() if importer.count_once else contents.preview
    notices = list(contents.notices)
    if contents.used_remembered:
        notices.insert(0, _("Its columns or labels were read as you chose for an earlier file."))
    if contents.local_times:
        notices.append(_("The file has no time zone, so its times are taken as this device's."))
    if contents.replaces:
        onward = primary_button(_("Replace the earlier import"), importer.confirm)
    elif preview.new:
        onward = primary_button(
            ngettext("Import {count} entry", "Import {count} entries", preview.new), importer.confirm
        )
    else:
        onward = primary_button(_("Choose another file"), choose)
    warning = notice(
        "\n\n".join(contents.warnings), title=_("This is hard to believe"), icon=ft.Icons.WARNING_AMBER, tone=Tone.HIGH
    )
    was_asked = importer.answers != Answers() or contents.used_remembered
    return screen(
        warning if contents.warnings else None,
        _verdict(session, importer, contents),
        near_matches_card(session, preview, importer.count_once, partial(setattr, importer, "count_once")),
        contents_card(label_in_words(contents.format), f"{period}\n{name}", contents.kinds, preview),
        summary_card(contents.summary, session.settings) if contents.summary else None,
        *(_column_button(importer, table, len(contents.tables)) for table in contents.tables),
        text_button(_("Answer the questions again"), importer.ask_again) if was_asked else None,
        _list(_("Left out"), contents.skipped),
        _list(_("How it was read"), tuple(notices)),
        footer=_buttons(importer.discard, onward),
    )


def _verdict(session: Session, importer: Importer, contents: FileContents) -> ft.Control | None:
    if not contents.entries:
        return notice(_("Nothing in this file can be imported."), title=_("No entries"))
    if contents.replaces:
        earlier = "\n".join(
            f"{label_in_words(done.label)}, {_size_and_time(session, done)}" for done in contents.replaces
        )
        text = _(
            "It was read differently then. Importing replaces those entries, so that nothing counts twice. "
            "Entries that you edited are kept."
        )
        other = text_button(_("This is other data"), importer.keep_both)
        return notice(
            f"{earlier}\n\n{text}",
            title=_("You imported this data before"),
            tone=Tone.ACCENT,
            actions=[other] if contents.may_be_other_data else [],
        )
    if not contents.preview.new:
        return notice(_("There is nothing in this file that you do not have."), title=_("Nothing new"))
    return notice(_(IN_THE_DEMO)) if session.book.is_demo else None


def _column_button(importer: Importer, table: TableSample, tables: int) -> ft.Control:
    name = table.name or ", ".join(filter(None, table.titles[:3]))
    if not table.was_read:
        text = _("Also read “{name}”", name=name)
    else:
        text = _("Change the columns of “{name}”", name=name) if tables > 1 else _("Change the columns")
    return secondary_button(text, partial(importer.change_columns, table.layout), icon=ft.Icons.VIEW_COLUMN_OUTLINED)


def _size_and_time(session: Session, done: Import) -> str:
    size = entry_count(done.count) if done.count else _("Settings only")
    return f"{size} · {formatting.day_and_clock(done.time, session.now, session.settings)}"


def _list(title: str, lines: tuple[str, ...]) -> ft.Control | None:
    return card(heading(title), *(muted(line, size=14) for line in lines), spacing=8) if lines else None


def _earlier(session: Session, imports: list[Import]) -> ft.Control:
    def row(done: Import) -> ft.Control:
        label, detail = label_in_words(done.label), _size_and_time(session, done)
        words = spoken(f"{label}, {detail}", stack(plain(label, size=15), muted(detail), spacing=0))
        words.expand = True
        undo = icon_button(ft.Icons.UNDO, _("Undo {label}", label=label), partial(ask_and_undo, session, done))
        return ft.Row([words, undo], key=f"import-{done.id}")

    return card(heading(_("Imported so far")), *map(row, imports), spacing=4)
