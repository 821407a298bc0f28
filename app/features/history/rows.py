"""History's rows: what was entered at one moment, what was forecast then, and how it turned out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import TYPE_CHECKING

from app.shared import formatting
from glucose_core.entries import KINDS, READING_KINDS, Entry
from glucose_core.settings import Settings
from glucose_core.words import duration

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook
    from glucose_core.store.entries.records import Shown

OUTCOME_WITHIN = timedelta(minutes=7.5)  # half the step of a 15-minute sensor
ORDER = ("cgm", "fingerstick", "trend", "bolus", "carbs", "basal_dose", "basal_rate")


@dataclass(frozen=True)
class HistoryRow:
    entries: tuple[Entry, ...]
    shown: "Shown | None" = None
    outcome: Entry | None = None  # the measured reading nearest to the time that was forecast
    unlikely: bool = False
    source: str = ""  # of its first entry, unless that was typed or imported: "schedule", or a sensor app's name

    @property
    def time(self) -> datetime:
        return self.entries[0].time

    @property
    def ids(self) -> tuple[int, ...]:
        return tuple(entry.id for entry in self.entries if entry.id is not None)

    @property
    def reading(self) -> Entry | None:
        return self.entries[0] if self.entries[0].kind in READING_KINDS else None


def grouped(newest_first: Sequence[Entry]) -> Iterator[tuple[Entry, ...]]:
    """Entries of one instant share a row, but a row holds one of each kind, as the form does."""
    for _, same_instant in groupby(newest_first, key=lambda entry: entry.time):
        rows: list[dict[str, Entry]] = []
        for entry in sorted(same_instant, key=lambda entry: ((ORDER + KINDS).index(entry.kind), entry.id or 0)):
            slot = "reading" if entry.kind in READING_KINDS else entry.kind
            row = next((row for row in rows if slot not in row), None)
            if row is None:
                rows.append(row := {})
            row[slot] = entry
        yield from (tuple(row.values()) for row in rows)


def read_rows(book: "Logbook", newest_first: Sequence[Entry], unlikely: Sequence[Entry]) -> list[HistoryRow]:
    ids = [entry.id for entry in newest_first if entry.id is not None]
    shown, doubted = book.shown(ids), {entry.id for entry in unlikely}
    sources = dict.fromkeys(book.scheduled(ids), "schedule") | book.sources(ids)
    rows = []
    for entries in grouped(newest_first):
        forecast = next((shown[entry.id] for entry in entries if entry.id in shown), None)
        outcome = _outcome(book, forecast) if forecast else None
        source = sources.get(entries[0].id or 0, "")
        rows.append(HistoryRow(entries, forecast, outcome, entries[0].id in doubted, source))
    return rows


def _outcome(book: "Logbook", shown: "Shown") -> Entry | None:
    """Never a reading that the forecast had already seen."""
    slack = min(OUTCOME_WITHIN, timedelta(minutes=shown.horizon_min / 2))
    near = book.entries(shown.time - slack, shown.time + slack, READING_KINDS)
    return min(near, key=lambda entry: abs(entry.time - shown.time), default=None)


def entered_words(row: HistoryRow, settings: Settings) -> list[str]:
    words = [formatting.describe(entry, settings) for entry in row.entries]
    return [f"{words[0]} ({row.source})", *words[1:]] if row.source and not row.reading else words


def forecast_then(row: HistoryRow, now: datetime, settings: Settings) -> str:
    shown, unit = row.shown, settings.unit
    if shown is None:
        return ""
    said = (
        f"{duration(shown.horizon_min)} forecast: {unit.rounded(shown.mgdl)} "
        f"({unit.rounded(shown.low)}–{unit.rounded(shown.high)})"
    )
    if row.outcome:
        return f"{said}\nTurned out {unit.as_typed(row.outcome.value)}"
    due = formatting.clock(shown.time, settings)
    return f"{said}\nDue at {due}" if now < shown.time + OUTCOME_WITHIN else f"{said}\nNo reading at {due}"
