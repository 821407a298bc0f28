"""Folds a sensor's runs of readings into one line, so that doses and meals stand out between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from app.features.history.rows import HistoryRow
from app.shared import formatting
from glucose_core.entries import Entry
from glucose_core.i18n import _, ngettext
from glucose_core.settings import Settings

SHORTEST_FOLD = 4  # rows
LONGEST_FOLD_H = 6  # of the clock; a longer one would be slow to open


@dataclass(frozen=True)
class Fold:
    rows: tuple[HistoryRow, ...]  # newest first

    @property
    def readings(self) -> list[Entry]:
        return [row.reading for row in self.rows if row.reading]


def folded(rows: Sequence[HistoryRow], *, keep: int = 0) -> Iterator[HistoryRow | Fold]:
    """`rows` are of one day. The first `keep` stay as they are."""
    yield from rows[:keep]
    blocks = groupby(rows[keep:], key=lambda row: (_is_routine(row), row.time.astimezone().hour // LONGEST_FOLD_H))
    for (is_routine, _block), group in blocks:
        run = tuple(group)
        yield from [Fold(run)] if is_routine and len(run) >= SHORTEST_FOLD else run


def fold_words(fold: Fold, settings: Settings) -> tuple[str, str]:
    """What is in it, and its times and values."""
    readings = fold.readings
    first, last = (formatting.clock(row.time, settings) for row in (fold.rows[-1], fold.rows[0]))
    times = _("{first} to {last}", first=first, last=last)
    if not readings:
        return ngettext("{count} basal rate", "{count} basal rates", len(fold.rows)), times
    ends = (pick(readings, key=lambda reading: reading.value) for pick in (min, max))
    values = "–".join(dict.fromkeys(formatting.reading(reading, settings) for reading in ends))
    title = ngettext("{count} sensor reading", "{count} sensor readings", len(readings))
    return title, f"{times} · {values} {settings.unit}"


def _is_routine(row: HistoryRow) -> bool:
    """A closed loop sets a rate with nearly every reading. A reading that was typed in has a forecast beside it."""
    from_devices = all(
        entry.kind in ("cgm", "trend") or (entry.kind == "basal_rate" and not entry.typed) for entry in row.entries
    )
    return from_devices and not (row.shown or row.unlikely or any(entry.note for entry in row.entries))
