"""Importing a file: read it, ask what it leaves open, show what it holds, and bring it in or take it out again."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from typing import Any

from app.device.picked_file import PickedFile, progress_callback
from app.shared import formatting
from app.shared.fields import Field, InputError, all_valid, parse_amount
from app.shared.observable import Observable
from app.shared.single_flight import single_flight
from app.shell.prompts import TaskProgress
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.exchange import Answers, FileError, Question, Unsettled, read_file
from glucose_core.store.errors import CancelledError
from glucose_core.store.transfer.imports import Import, Preview
from glucose_core.words import counted

CLOCKS_DIFFER = timedelta(minutes=5)  # an entry this far ahead is not yet "in the future"
KIND_NAMES = {
    "cgm": "Sensor readings",
    "fingerstick": "Finger sticks",
    "trend": "Trend arrows",
    "bolus": "Boluses",
    "basal_rate": "Basal rates",
    "basal_dose": "Long-acting doses",
    "carbs": "Meals",
    "steps": "Step counts",
    "heart_rate": "Heart rates",
}


@dataclass(frozen=True, eq=False)
class FileContents:
    """What a file would bring."""

    format: str
    entries: list[Entry] = field(repr=False)
    local_times: bool
    preview: Preview
    kinds: dict[str, int]
    skipped: tuple[str, ...]
    notices: tuple[str, ...]


def entry_count(count: int) -> str:
    return counted(count, "entry", "entries")


def kinds_of(entries: list[Entry]) -> dict[str, int]:
    counts = Counter(entry.kind for entry in entries)
    return {name: counts[kind] for kind, name in KIND_NAMES.items() if counts[kind]}


def period_of(entries: list[Entry]) -> str:
    """With the month in words, so that a date read the wrong way round shows."""
    days = (formatting.local_day(entry.time) for entry in (entries[0], entries[-1]))
    return " to ".join(dict.fromkeys(f"{day.day} {day:%b %Y}" for day in days))


class Importer(Observable):
    """At most one of `refusal`, `question` and `contents` is set."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.file: PickedFile | None = None
        self.answers = Answers()
        self.refusal = ""
        self.question: Question | None = None
        self.contents: FileContents | None = None
        self.long_acting_from = Field()
        self._session = session

    async def open(self, file: PickedFile | None) -> None:
        if file:
            self._session.prompts.dismiss()  # its Undo would seem to be about this file
            await self._read(file, Answers())

    async def answer(self, choice: str) -> None:
        if self.file and self.question:
            answer: dict[str, Any] = {self.question.topic: choice}
            await self._read(self.file, replace(self.answers, **answer))

    async def answer_by_size(self) -> None:
        units = self.long_acting_from.read(_threshold)
        if self.file and all_valid(self.long_acting_from):
            await self._read(self.file, replace(self.answers, long_acting_from_u=units))

    def discard(self) -> None:
        self.file, self.answers, self.refusal, self.question, self.contents = None, Answers(), "", None, None

    @single_flight
    async def confirm(self) -> None:
        session, contents = self._session, self.contents
        if contents is None:
            return
        progress = TaskProgress("Importing", cancellable=True)
        work = partial(session.book.import_entries, contents.entries, contents.format, session.clock())
        try:
            work = partial(work, local_times=contents.local_times, progress=progress_callback(progress))
            done = await session.change(work, progress, imported=True)
        except CancelledError as stop:
            session.prompts.say(str(stop))
            return
        self.discard()
        session.prompts.say(f"Imported {entry_count(done.count)}", partial(undo, session, done) if done.count else None)

    @single_flight
    async def _read(self, file: PickedFile, answers: Answers) -> None:
        progress = TaskProgress("Reading the file", cancellable=True)
        found: FileContents | Question | None = None
        refusal = ""
        try:
            found = await self._session.prompts.run(partial(self._look_into, file, answers, progress), progress)
        except Unsettled as error:
            found = error.question
        except FileError as error:
            refusal = str(error)
        except CancelledError as stop:
            self._session.prompts.say(str(stop))
            return
        self.file, self.answers, self.refusal = file, answers, refusal
        self.question = found if isinstance(found, Question) else None
        self.contents = found if isinstance(found, FileContents) else None

    def _look_into(self, file: PickedFile, answers: Answers, progress: TaskProgress) -> FileContents | Question:
        report = progress_callback(progress)
        export = read_file(file.content, answers, name=file.name, progress=report)
        if export.questions:
            return export.questions[0]
        past = bisect_right(export.entries, self._session.clock() + CLOCKS_DIFFER, key=lambda entry: entry.time)
        entries, skipped = export.entries[:past], [str(rows) for rows in export.skipped]
        if future := export.entries[past:]:
            skipped.insert(0, f"{entry_count(len(future))} skipped: in the future ({period_of(future)})")
        preview = self._session.book.preview_import(entries, local_times=export.local_times)
        report(1)
        kinds = kinds_of(entries)
        return FileContents(export.format, entries, export.local_times, preview, kinds, tuple(skipped), export.notices)


def _threshold(text: str) -> float:
    units = parse_amount(text, "basal_dose", "15")
    if not units:
        raise InputError("Enter a number above 0.")
    return units


async def undo(session: Session, done: Import) -> None:
    removed = await session.change(partial(session.book.undo_import, done.id), "Undoing the import", imported=True)
    session.prompts.say(f"Removed {entry_count(removed)}")


async def ask_and_undo(session: Session, done: Import) -> None:
    text = "Its entries are removed, except any that you have edited. You can import the file again later."
    if await session.prompts.ask(f"Undo the import of {entry_count(done.count)}?", text, "Undo import"):
        await undo(session, done)
