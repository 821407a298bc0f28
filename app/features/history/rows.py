"""History's rows: what was entered at one moment, what was forecast then, and how it turned out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import TYPE_CHECKING

from app.shared import formatting
from glucose_core.entries import KINDS, READING_KINDS, Entry
from glucose_core.i18n import _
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
    scheduled: bool = False
    source: str = ""  # the sensor app that its first entry came from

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
    for _time, same_instant in groupby(newest_first, key=lambda entry: entry.time):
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
    scheduled, sources = book.scheduled(ids), book.sources(ids)
    rows = []
    for entries in grouped(newest_first):
        forecast = next((shown[entry.id] for entry in entries if entry.id in shown), None)
        outcome = _outcome(book, forecast) if forecast else None
        first = entries[0].id or 0
        rows.append(
            HistoryRow(entries, forecast, outcome, first in doubted, first in scheduled, sources.get(first, ""))
        )
    return rows


def _outcome(book: "Logbook", shown: "Shown") -> Entry | None:
    """Never a reading that the forecast had already seen."""
    slack = min(OUTCOME_WITHIN, timedelta(minutes=shown.horizon_min / 2))
    near = book.entries(shown.time - slack, shown.time + slack, READING_KINDS)
    return min(near, key=lambda entry: abs(entry.time - shown.time), default=None)


def entered_words(row: HistoryRow, settings: Settings) -> list[str]:
    return [formatting.describe(entry, settings) for entry in row.entries]


def source_words(row: HistoryRow) -> str:
    if row.scheduled:
        return _("from your schedule")
    return _("from {app}", app=_(row.source)) if row.source else ""


def forecast_then(row: HistoryRow, now: datetime, settings: Settings) -> str:
    shown, unit = row.shown, settings.unit
    if shown is None:
        return ""
    value, low, high = (unit.rounded(mgdl) for mgdl in (shown.mgdl, shown.low, shown.high))
    horizon, due = duration(shown.horizon_min), formatting.clock(shown.time, settings)
    said = _("{horizon} forecast: {value} ({low}–{high})", horizon=horizon, value=value, low=low, high=high)
    if row.outcome:
        outcome = _("Turned out {value}", value=formatting.reading(row.outcome, settings))
    else:
        is_ahead = now < shown.time + OUTCOME_WITHIN
        outcome = _("Due at {time}", time=due) if is_ahead else _("No reading at {time}", time=due)
    return f"{said}\n{outcome}"
