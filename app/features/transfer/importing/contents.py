"""What a file would bring into an account."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from datetime import timedelta

from app.features.transfer.importing.summary import FileSummary, summarise
from app.shared import formatting
from app.shell.session import Session
from glucose_core.entries import Entry
from glucose_core.exchange import Export
from glucose_core.exchange.readers import LOG, SPREADSHEET
from glucose_core.exchange.roles import TableSample
from glucose_core.i18n import N_, _, ngettext
from glucose_core.i18n.formats import long_date
from glucose_core.store.transfer.imports import Import, Preview
from glucose_core.store.transfer.merge import LABEL_PREFIX

CLOCKS_DIFFER = timedelta(minutes=5)  # an entry this far ahead is not yet "in the future"
KIND_NAMES = {
    "cgm": N_("Sensor readings"),
    "fingerstick": N_("Finger sticks"),
    "trend": N_("Trend arrows"),
    "bolus": N_("Boluses"),
    "basal_rate": N_("Basal rates"),
    "basal_dose": N_("Long-acting doses"),
    "carbs": N_("Meals"),
    "steps": N_("Step counts"),
    "heart_rate": N_("Heart rates"),
}


@dataclass(frozen=True, eq=False)
class FileContents:
    format: str
    entries: list[Entry] = field(repr=False)
    local_times: bool
    preview: Preview  # as it would be once `replaces` are gone
    kinds: dict[str, int]
    skipped: tuple[str, ...]
    notices: tuple[str, ...]
    warnings: tuple[str, ...]
    summary: FileSummary | None
    tables: tuple[TableSample, ...]
    replaces: tuple[Import, ...]  # earlier imports of the same data that were read differently
    used_remembered: bool  # columns or labels of an earlier import

    @property
    def may_be_other_data(self) -> bool:
        """An import of the same format at the same times is this file, and is never added to."""
        return bool(self.replaces) and all(earlier.label != self.format for earlier in self.replaces)


def entry_count(count: int) -> str:
    return ngettext("{count} entry", "{count} entries", count)


def kinds_of(entries: list[Entry]) -> dict[str, int]:
    counts = Counter(entry.kind for entry in entries)
    return {_(name): counts[kind] for kind, name in KIND_NAMES.items() if counts[kind]}


def period_of(entries: list[Entry]) -> str:
    """With the month in words, so that a date read the wrong way round shows."""
    first, last = (long_date(formatting.local_day(entry.time)) for entry in (entries[0], entries[-1]))
    return first if first == last else _("{first} to {last}", first=first, last=last)


def label_in_words(label: str) -> str:
    """An import's label is stored in English. Devices keep their names."""
    if label.startswith(LABEL_PREFIX):
        return _("Backup of {name}", name=label.removeprefix(LABEL_PREFIX))
    own = {SPREADSHEET.label: _("Spreadsheet"), LOG.label: _("Glucast log")}
    return ", ".join(own.get(name, name) for name in label.split(" and "))


def _could_be_this_file(earlier: Import, format: str) -> bool:
    """A file without a reader was read as a spreadsheet, and a log or a backup may hold any file's entries."""
    labels = set(earlier.label.split(" and "))
    return earlier.label.startswith(LABEL_PREFIX) or bool(
        labels & {*format.split(" and "), SPREADSHEET.label, LOG.label}
    )


def contents_of(export: Export, session: Session, *, used_remembered: bool, may_replace: bool) -> FileContents:
    """Blocks, so it belongs in a thread."""
    past = bisect_right(export.entries, session.clock() + CLOCKS_DIFFER, key=lambda entry: entry.time)
    entries, skipped, warnings = export.entries[:past], [str(rows) for rows in export.skipped], export.warnings
    if future := export.entries[past:]:
        skipped.insert(
            0,
            ngettext(
                "{count} entry skipped: in the future ({period})",
                "{count} entries skipped: in the future ({period})",
                len(future),
                period=period_of(future),
            ),
        )
    if entries and len(future) > len(entries):
        warnings = (*warnings, _("Most of the file lies in the future. The day and the month may be swapped."))
    overlapping = session.book.earlier_imports(entries, local_times=export.local_times) if may_replace else []
    replaces = tuple(it for it in overlapping if it.differing and _could_be_this_file(it, export.format))
    ids = [earlier.id for earlier in replaces]
    return FileContents(
        export.format,
        entries,
        export.local_times,
        session.book.preview_import(entries, local_times=export.local_times, replacing=ids),
        kinds_of(entries),
        tuple(skipped),
        export.notices,
        warnings,
        summarise(entries, session.settings),
        export.tables,
        replaces,
        used_remembered,
    )
