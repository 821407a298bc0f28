"""One stretch of a warning, and how it follows the log and the clock.

A low ends only with a believable reading, or when the entry behind it is corrected (safety rule 6).
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum, auto

from app.features.now.snapshot import NowSnapshot
from app.features.warnings.levels import Level, assess
from glucose_core.entries import Entry
from glucose_core.settings import Settings


class Answer(Enum):
    NONE = auto()
    SNOOZED = auto()
    ACKNOWLEDGED = auto()
    TREATED = auto()
    NOT_ASKED = auto()  # it was already old when it was first seen


RECHECK_MIN = 15
# Minutes until a warning that still holds sounds again. Where there is no figure, it does not.
WAIT_MIN: dict[Answer, dict[Level, int]] = {
    Answer.NONE: {Level.NO_READINGS: 15, Level.POSSIBLE: 5, Level.LOW: 5, Level.URGENT: 2},
    Answer.SNOOZED: {Level.HIGH: 60, Level.NO_READINGS: 60, Level.POSSIBLE: 15, Level.LOW: 15, Level.URGENT: 15},
    Answer.ACKNOWLEDGED: {Level.POSSIBLE: 30, Level.LOW: 15, Level.URGENT: 15},
    Answer.TREATED: dict.fromkeys((Level.POSSIBLE, Level.LOW, Level.URGENT), RECHECK_MIN),
    Answer.NOT_ASKED: {},
}
DEEPER_BY_MGDL = {Level.LOW: 10, Level.URGENT: 5}  # a smaller fall within one level may be the sensor's noise
LIKELIER_BY = 0.3
OVER_WHEN_CLEAR_FOR = timedelta(minutes=15)  # as the consensus ends a low event
FORECAST_LAPSES_AFTER = timedelta(hours=2)  # it reaches no further


@dataclass(frozen=True)
class Episode:
    level: Level  # NONE while it is clear but not yet over
    reading: Entry | None  # the one behind the level; None if a feed stopped before the first
    since: datetime  # when it last sounded or was answered
    answer: Answer = Answer.NOT_ASKED
    heard: Level = Level.NONE  # the level that the person was last told of
    peak_mgdl: float = 0.0  # the highest reading since then
    chance: float = 0.0  # of a low within 2 hours
    heard_chance: float = 0.0
    last_id: int = 0  # the highest id among the entries that it has seen
    insistent: bool = False  # it repeats loudly until it is answered
    revision: int | None = None  # the logbook's, when it last bore the level out
    clear_since: datetime | None = None

    @property
    def pending(self) -> bool:
        return bool(self.level) and self.answer is Answer.NONE

    @property
    def due(self) -> datetime | None:
        minutes = WAIT_MIN[self.answer].get(self.level)
        return self.since + timedelta(minutes=minutes) if minutes else None

    @property
    def mgdl(self) -> float:
        return self.reading.value if self.reading else 0.0

    @property
    def is_worse(self) -> bool:
        deeper = self.level >= Level.LOW and self.mgdl <= self.peak_mgdl - DEEPER_BY_MGDL[self.level]
        likelier = self.level is Level.POSSIBLE and self.chance >= self.heard_chance + LIKELIER_BY
        return self.level > self.heard or deeper or likelier

    def answered(self, answer: Answer, time: datetime) -> "Episode":
        return replace(self, answer=answer, since=time, insistent=False)

    def told(self) -> "Episode":
        return replace(self, heard=self.level, peak_mgdl=self.mgdl, heard_chance=self.chance)


def follow(
    before: Episode | None, snapshot: NowSnapshot, now: datetime, settings: Settings, unwatched: bool
) -> Episode | None:
    """The episode at the level that holds now."""
    level, reading = assess(snapshot, now, settings, unwatched)
    if before and before.level > level and _outlasts(before, snapshot, now):
        return before
    if before and before.reading and _was_corrected(before.reading, snapshot):
        # A real low must not pass for one that is known.
        before = replace(before, heard=min(before.heard, level)) if level else None
    if before and before.clear_since and abs(now - before.clear_since) >= OVER_WHEN_CLEAR_FOR:
        before = None
    if before and before.heard and level and min(level, Level.POSSIBLE) != min(before.heard, Level.POSSIBLE):
        before = None  # it is about something else: only the levels of a low share an episode
    if not (level or (before and reading)):
        return None
    before = before or Episode(level, reading, now)
    return replace(
        before,
        level=level,
        reading=reading,
        peak_mgdl=max(before.peak_mgdl, reading.value if reading else 0.0),
        chance=snapshot.forecast.low_2h if snapshot.forecast else before.chance,
        last_id=max([before.last_id, *(entry.id or 0 for entry in (reading, *snapshot.recent) if entry)]),
        revision=snapshot.revision,
        clear_since=None if level else before.clear_since or now,
    )


def entered_after(one: Entry | None, other: Entry | None) -> bool:
    """Ids grow with each entry that is saved, whatever its time."""
    return one is not None and (other is None or (one.id or 0) > (other.id or 0))


def _outlasts(episode: Episode, snapshot: NowSnapshot, now: datetime) -> bool:
    """Whether it goes on although the snapshot no longer calls for it. A low in the log needs no help here."""
    if episode.reading is None:
        return False
    has_new_reading = snapshot.reading is not None and (snapshot.reading.id or 0) > episode.last_id
    hidden_by_clock = episode.reading.time > now and not has_new_reading
    if snapshot.revision is None or hidden_by_clock:
        return episode.level >= Level.POSSIBLE
    if episode.level >= Level.LOW or _was_corrected(episode.reading, snapshot):
        return False
    silence = snapshot.current_forecast(now) is None
    if silence and episode.pending and episode.insistent:  # a sleeper has still to be woken
        return True
    if episode.level < Level.POSSIBLE or now - episode.reading.time > FORECAST_LAPSES_AFTER:
        return False
    if snapshot.reading != episode.reading:
        return silence or snapshot.reading_in_doubt
    meal = snapshot.newest("carbs")
    awaits_recheck = meal is not None and meal.time >= episode.reading.time
    return silence or awaits_recheck or snapshot.revision == episode.revision


def _was_corrected(reading: Entry, snapshot: NowSnapshot) -> bool:
    """It is no longer the newest reading, and no later one has come."""
    newest = snapshot.reading
    return newest is None or (newest.time <= reading.time and newest != reading)
