"""Which reader takes each document of a file, and what becomes of those that none knows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from glucose_core.exchange.errors import FileError, printable
from glucose_core.exchange.parsing.containers import Sheet, Stream
from glucose_core.exchange.parsing.documents import Document, Table, UnsupportedFile, candidate_documents
from glucose_core.exchange.questions import Answers, Question, Unsettled
from glucose_core.exchange.readers import FORMATS, SPREADSHEET, Format
from glucose_core.exchange.readers.spreadsheet.layout import find_header, layout_of
from glucose_core.exchange.roles import TableSample, missing_from
from glucose_core.i18n import _, localised

MOST_NAMED = 8  # of the files that were not read; an activity tracker's archive has thousands
MOST_UNKNOWN_TABLES = 100  # whose first rows are held in memory


class RecognisedDocument(NamedTuple):
    format: Format
    document: Document
    source: Stream | Sheet


@dataclass
class Recognition:
    found: list[RecognisedDocument] = field(default_factory=list)
    unread_names: list[str] = field(default_factory=list)
    unread_tables: list[TableSample] = field(default_factory=list)  # those with dates, which a person may explain

    @property
    def notice(self) -> str:
        names = ", ".join(printable(name, 60) for name in self.unread_names[:MOST_NAMED])
        if len(self.unread_names) > MOST_NAMED:
            return _(
                "{count} sheets or files were not read, such as: {names}.",
                count=localised(f"{len(self.unread_names):,}"),
                names=names,
            )
        return _("These sheets or files were not read: {names}.", names=names) if names else ""


def recognise(sources: Sequence[Stream | Sheet], answers: Answers) -> Recognition:
    """Raises Unsettled if all that the file has is a table whose columns need to be explained."""
    result = Recognition()
    tables: list[tuple[Table, Stream | Sheet]] = []
    for source in sources:
        try:
            documents = list(candidate_documents(source, answers.encoding))
            match = next(((it, one) for it in FORMATS for one in documents if it.fits(one)), None)
        except UnsupportedFile:
            if len(sources) == 1:
                raise
            documents, match = [], None
        if match and match[0] is not SPREADSHEET:
            result.found.append(RecognisedDocument(*match, source))
        elif match and isinstance(match[1], Table):
            tables.append((match[1], source))
        elif len(tables) < MOST_UNKNOWN_TABLES and (table := _likeliest_table(documents)):
            tables.append((table, source))
        else:
            result.unread_names.append(source.name)
    has_a_devices_files = bool(result.found)
    for table, source in tables:
        # Beside a device's files, other tables are its summaries and not someone's diary, unless the person says so.
        is_guessed = SPREADSHEET.fits(table)
        if is_guessed and not has_a_devices_files:
            result.found.append(RecognisedDocument(SPREADSHEET, table, source))
            continue
        header_row = find_header(table) if is_guessed or not has_a_devices_files else None
        layout = header_row and layout_of(table, header_row, answers)
        if layout and layout.is_readable and layout.is_chosen:
            result.found.append(RecognisedDocument(SPREADSHEET, table, source))
        elif table.first_rows:
            result.unread_names.append(source.name)
            if layout and layout.rows:
                result.unread_tables.append(layout.sample(source.name if len(sources) > 1 else ""))
    if not result.found:
        raise _refusal(result.unread_tables, bool(answers.columns))
    return result


def _likeliest_table(documents: Sequence[Document]) -> Table | None:
    """The separator that gives most rows one width. In a tie the comma loses, since it may be a decimal mark."""

    def regularity(table: Table) -> tuple[int, bool]:
        widths = Counter(len(cells) for _unused, cells in table.first_rows if len(cells) > 1)
        return max(widths.values(), default=0), table.separator != ","

    tables = [document for document in documents if isinstance(document, Table)]
    return max(tables, key=regularity, default=None) if len(tables) == len(documents) else None


def _refusal(tables: Sequence[TableSample], was_answered: bool) -> FileError:
    if not tables:
        return FileError(
            _(
                "This is not an export that Glucast knows. "
                "A spreadsheet needs a header with a date, a time and one of glucose, basal, bolus or carbs."
            )
        )
    missing = missing_from(tables[0].meanings) if was_answered else ""
    text = missing or _("This is not an export that Glucast knows. Say what its columns are.")
    return Unsettled(Question("columns", text, "", tables[0].layout, tables[0]))
