"""Importing a file: read it, ask what it leaves open, show what it holds, and bring it in or take it out again."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from app.device.picked_file import PickedFile, progress_callback
from app.features.transfer.importing.columns import ColumnForm, RememberedColumns
from app.features.transfer.importing.contents import FileContents, contents_of
from app.shared.fields import Field, InputError, all_valid, parse_amount
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.prompts import TaskProgress
from app.shell.session import Session
from glucose_core.exchange import Answers, FileError, Question, Unsettled, read_file
from glucose_core.i18n import _, ngettext
from glucose_core.store.errors import CancelledError
from glucose_core.store.transfer.imports import Import


class Importer(Observable):
    """At most one of `refusal`, `question` and `contents` is set. `columns` covers the screen while it is."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.file: PickedFile | None = None
        self.answers = Answers()  # those given for this file
        self.refusal = ""
        self.question: Question | None = None
        self.contents: FileContents | None = None
        self.columns: ColumnForm | None = None
        self.long_acting_from = Field()
        self.count_once = True  # for the preview's near matches
        self._session = session
        self._remembers = True
        self._other_data: PickedFile | None = None  # a file that only looks like an earlier import

    async def open(self, file: PickedFile | None) -> None:
        if file:
            self._session.prompts.dismiss()  # its Undo would seem to be about this file
            self.count_once = True
            await self._read(file, Answers(), remembers=True)

    async def ask_again(self) -> None:
        """Forget the answers, and also those remembered from earlier files."""
        if self.file:
            await self._read(self.file, Answers(), remembers=False)

    async def answer(self, choice: str, asked: Question | None = None) -> None:
        """`asked` is the question that the tap was meant for, which may have been answered meanwhile."""
        question = self.question
        if not (self.file and question and choice in question.choices and asked in (None, question)):
            return
        answer: dict[str, Any] = {question.topic: choice}
        if question.topic == "label":
            answer = {"labels": {**self.answers.labels, question.subject: choice}}
        await self._read(self.file, replace(self.answers, **answer), self._remembers)

    async def answer_by_size(self) -> None:
        units = self.long_acting_from.read(_threshold)
        if self.file and all_valid(self.long_acting_from):
            await self._read(self.file, replace(self.answers, long_acting_from_u=units), self._remembers)

    async def keep_both(self) -> None:
        file, contents = self.file, self.contents
        if not (file and contents and contents.may_be_other_data):
            return
        text = _("If both come from the same device, its doses and meals may count twice.")
        if (
            await self._session.prompts.ask(_("Is this other data?"), text, _("Keep both"))
            and contents is self.contents
        ):
            self._other_data = file
            await self._read(file, self.answers, self._remembers)

    def change_columns(self, layout: str) -> None:
        for table in self.contents.tables if self.contents else ():
            if table.layout == layout:
                self.columns = ColumnForm(table, "")

    async def use_columns(self) -> None:
        if self.columns and self.columns.is_complete():
            await self._read_with(self.columns, self.columns.meanings)

    async def leave_table_out(self) -> None:
        if self.columns:
            await self._read_with(self.columns, self.columns.left_out())

    def close_columns(self) -> None:
        """Back to the preview, if there is one."""
        self.columns = None
        if self.contents is None:
            self.discard()

    def discard(self) -> None:
        self.file, self.answers, self.refusal = None, Answers(), ""
        self.question = self.contents = self.columns = self._other_data = None

    @single_flight
    async def confirm(self) -> None:
        session, contents, answers = self._session, self.contents, self.answers
        if contents is None or self.columns or not await self._is_believed(contents) or contents is not self.contents:
            return
        progress = TaskProgress(_("Importing"), cancellable=True)

        def store() -> Import:
            done = session.book.import_entries(
                contents.entries,
                contents.format,
                session.clock(),
                local_times=contents.local_times,
                replacing=[earlier.id for earlier in contents.replaces],
                count_once=self.count_once,
                progress=progress_callback(progress),
            )
            RememberedColumns(session.book).save(answers, contents.tables)
            return done

        try:
            done = await session.change(store, progress, imported=True)
        except CancelledError as stop:
            session.prompts.say(str(stop))
            return
        self.discard()
        if contents.replaces:  # an undo would take these entries away without bringing the misread ones back
            session.prompts.say(_("Replaced the earlier import"))
        else:
            undo_it = partial(undo, session, done) if done.count else None
            session.prompts.say(ngettext("Imported {count} entry", "Imported {count} entries", done.count), undo_it)

    async def _is_believed(self, contents: FileContents) -> bool:
        text = "\n\n".join([*contents.warnings, _("Wrong entries make the forecast wrong.")])
        return not contents.warnings or await self._session.prompts.ask(
            _("Import it anyway?"), text, _("Import anyway")
        )

    async def _read_with(self, form: ColumnForm, meanings: Sequence[str]) -> None:
        if self.file:
            layouts = {**self.answers.layouts, form.table.layout: meanings}
            await self._read(self.file, replace(self.answers, layouts=layouts), self._remembers)

    @single_flight
    async def _read(self, file: PickedFile, answers: Answers, remembers: bool) -> None:
        progress = TaskProgress(_("Reading the file"), cancellable=True)
        remembered = await asyncio.to_thread(RememberedColumns, self._session.book)
        work = partial(self._look_into, file, answers, remembered if remembers else None, progress)
        found: FileContents | Question | None = None
        refusal = ""
        try:
            found = await self._session.prompts.run(work, progress)
        except Unsettled as error:
            found = error.question
        except FileError as error:
            refusal = str(error)
        except CancelledError as stop:
            self._session.prompts.say(str(stop))
            return
        self.file, self.answers, self.refusal, self._remembers = file, answers, refusal, remembers
        self.question = question = found if isinstance(found, Question) else None
        self.contents = found if isinstance(found, FileContents) else None
        table = question.table if question else None
        self.columns = (
            ColumnForm(table, question.text, remembered.headerless.get(table.layout, ()))
            if question and table
            else None
        )

    def _look_into(
        self, file: PickedFile, answers: Answers, remembered: RememberedColumns | None, progress: TaskProgress
    ) -> FileContents | Question:
        report = progress_callback(progress)
        known = remembered.applied_to(answers) if remembered else answers
        export = read_file(file.content, known, name=file.name, progress=report)
        if export.questions:
            return export.questions[0]
        layouts = {table.layout for table in export.tables} & known.layouts.keys() - answers.layouts.keys()
        used_remembered = bool(layouts or export.labels_used - answers.labels.keys())
        contents = contents_of(
            export, self._session, used_remembered=used_remembered, may_replace=file is not self._other_data
        )
        report(1)
        return contents


def _threshold(text: str) -> float:
    units = parse_amount(text, "basal_dose", "15")
    if not units:
        raise InputError(_("Enter a number above 0."))
    return units


async def undo(session: Session, done: Import) -> None:
    removed = await session.change(partial(session.book.undo_import, done.id), _("Undoing the import"), imported=True)
    session.prompts.say(
        ngettext("Removed {count} entry", "Removed {count} entries", removed) if done.count else _("Undid the restore")
    )


async def ask_and_undo(session: Session, done: Import) -> None:
    text = _("Its entries are removed, except any that you have edited. You can import the file again later.")
    title = ngettext("Undo the import of {count} entry?", "Undo the import of {count} entries?", done.count)
    if not done.count:  # a backup that brought only settings
        title, text = _("Undo this restore?"), _("What it changed in your settings is taken back.")
    if await session.prompts.ask(title, text, _("Undo import")):
        await undo(session, done)
