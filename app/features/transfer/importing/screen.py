"""Import a file: choose, answer, preview, confirm; and undo an earlier import."""

from functools import partial

import flet as ft

from app.device.services.file_picker import pick_file
from app.features.transfer.importing.state import FileContents, Importer, ask_and_undo, entry_count, period_of
from app.features.transfer.widgets import contents_card
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.widgets.buttons import icon_button, primary_button, secondary_button, text_button
from app.shared.widgets.fields import TextBox
from app.shared.widgets.hooks import component, use_load, use_observe, use_view_state
from app.shared.widgets.layout import card, heading, muted, notice, screen, spoken, stack
from app.shell.session import Session
from glucose_core.exchange import Answers, Question
from glucose_core.store.transfer.imports import Import

SOURCES = {
    "Sensors": "Dexcom Clarity, LibreView, xDrip+, Nightscout",
    "Pumps": "Medtronic CareLink, Tandem, Glooko, Tidepool",
    "Diaries and activity": "mySugr, Apple Health, Fitbit, a Glucast export",
    "Your own spreadsheet": "CSV or Excel, with columns such as date, time, glucose, basal, bolus and carbs",
}
IN_THE_DEMO = "This is the demo. What you bring in is mixed with simulated entries and is not kept."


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
    if importer.question:
        return screen(*_question(importer, importer.question, name), footer=text_button("Cancel", importer.discard))
    if contents := importer.contents:
        new = contents.preview.new
        confirm = primary_button(f"Import {entry_count(new)}", importer.confirm)
        onward = ft.Container(confirm if new else primary_button("Choose another file", choose), expand=True)
        buttons = ft.Row([text_button("Cancel", importer.discard), onward])
        return screen(*_preview(session, importer, contents, name), footer=buttons)
    refusal = notice(importer.refusal, title=f"Cannot import {name}", icon=ft.Icons.ERROR_OUTLINE, tone=Tone.LOW)
    sources = (stack(ft.Text(kind, size=15), muted(names), spacing=0) for kind, names in SOURCES.items())
    return screen(
        notice("Waiting for your file. A large one takes a while to arrive.") if waiting else None,
        refusal if importer.refusal and not waiting else None,
        notice(IN_THE_DEMO) if session.book.is_demo else None,
        _earlier(session, earlier.value) if earlier.value else None,
        card(
            heading("Start from your own history"),
            muted(
                "Export your data from the app or website of your device, then choose that file here, "
                "zipped or not. You see what is in it before anything is added.",
                size=14,
            ),
            *sources,
        ),
        footer=primary_button("Choose a file", choose, icon=ft.Icons.FOLDER_OPEN_OUTLINED),
    )


def _question(importer: Importer, question: Question, name: str) -> list[ft.Control | None]:
    by_size = card(
        heading("Or some of each"),
        TextBox(
            importer.long_acting_from,
            "Long-acting from (U)",
            "number",
            helper="Doses of this size or more count as long-acting, smaller ones as rapid.",
            on_submit=importer.answer_by_size,
        ),
        secondary_button("Split by size", importer.answer_by_size),
    )
    answers = (secondary_button(text, partial(importer.answer, key)) for key, text in question.choices.items())
    return [
        card(stack(heading("A question first"), muted(name), spacing=2), ft.Text(question.text, size=16), *answers),
        by_size if question.topic == "insulin" else None,
    ]


def _preview(session: Session, importer: Importer, contents: FileContents, name: str) -> list[ft.Control | None]:
    period = period_of(contents.entries) if contents.entries else "No entries"
    notices = list(contents.notices)
    if contents.local_times:
        notices.append("The file has no time zone, so its times are taken as this device's.")
    if contents.preview.new:
        verdict = notice(IN_THE_DEMO) if session.book.is_demo else None
    else:
        verdict = notice("There is nothing in this file that you do not have.", title="Nothing new")
    return [
        verdict if contents.entries else notice("Nothing in this file can be imported.", title="No entries"),
        contents_card(contents.format, f"{period}\n{name}", contents.kinds, contents.preview),
        text_button("Answer the questions again", partial(importer.open, importer.file))
        if importer.answers != Answers()
        else None,
        _list("Left out", contents.skipped),
        _list("How it was read", tuple(notices)),
    ]


def _list(title: str, lines: tuple[str, ...]) -> ft.Control | None:
    return card(heading(title), *(muted(line, size=14) for line in lines), spacing=8) if lines else None


def _earlier(session: Session, imports: list[Import]) -> ft.Control:
    def row(done: Import) -> ft.Control:
        detail = f"{entry_count(done.count)} · {formatting.day_and_clock(done.time, session.now, session.settings)}"
        words = spoken(f"{done.label}, {detail}", stack(ft.Text(done.label, size=15), muted(detail), spacing=0))
        words.expand = True
        return ft.Row([words, icon_button(ft.Icons.UNDO, f"Undo {done.label}", partial(ask_and_undo, session, done))])

    return card(heading("Imported so far"), *map(row, imports), spacing=4)
