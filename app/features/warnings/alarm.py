"""When a warning interrupts: as it begins, when it gets worse, and when it outlasts its wait (safety rule 6)."""

from dataclasses import replace
from datetime import datetime, timedelta

from app.features.now.snapshot import NowSnapshot
from app.features.warnings.episode import RECHECK_MIN, Answer, Episode, entered_after, follow
from app.features.warnings.levels import Level
from app.shared.observable import Observable
from glucose_core.entries import Entry
from glucose_core.settings import Settings

TOO_OLD_TO_SOUND = timedelta(hours=1)  # a low that is first seen this late is only shown


def is_night(now: datetime, settings: Settings) -> bool:
    """Whether night mode is in force."""
    return settings.night_mode and _in_night_hours(now, settings)


def _in_night_hours(now: datetime, settings: Settings) -> bool:
    local = now.astimezone()
    length = (settings.night_until - settings.night_from) % 1440 or 1440
    return (local.hour * 60 + local.minute - settings.night_from) % 1440 < length


def _treatment_was_undone(episode: Episode, snapshot: NowSnapshot) -> bool:
    eaten = any(entry.kind == "carbs" and entry.value and entry.time >= episode.since for entry in snapshot.recent)
    return episode.answer is Answer.TREATED and not eaten and not snapshot.failure


class Alarm(Observable):
    def __init__(self) -> None:
        super().__init__()
        self.episode: Episode | None = None
        self.rings = 0  # goes up each time that it must sound
        self.armed = False  # it sounds as at night, whatever the hour
        self._seen: NowSnapshot | None = None

    @property
    def level(self) -> Level:
        return self.episode.level if self.episode else Level.NONE

    @property
    def pending(self) -> bool:
        """It has interrupted, and has not been answered."""
        return self.episode is not None and self.episode.pending

    @property
    def insistent(self) -> bool:
        return self.episode is not None and self.episode.pending and self.episode.insistent

    @property
    def due(self) -> datetime | None:
        """When it sounds again, unless a new reading ends it."""
        return self.episode.due if self.episode else None

    def observe(
        self,
        snapshot: NowSnapshot,
        now: datetime,
        settings: Settings,
        *,
        imported: bool = False,
        feed_stopped: bool = False,
    ) -> None:
        """Call this after every change and at every tick. `imported` says that the change came from a file."""
        unwatched = feed_stopped and (self.armed or _in_night_hours(now, settings))
        episode = follow(self.episode, snapshot, now, settings, unwatched)
        if episode and episode.level:
            if not imported and (meal := self._new_treatment(episode, snapshot, now)):
                episode = episode.told().answered(Answer.TREATED, meal.time)
            elif _treatment_was_undone(episode, snapshot) or (unwatched and episode.answer is Answer.NOT_ASKED):
                episode = self._sound(episode, now, settings)
            elif not episode.heard and self._is_news(episode):
                episode = self._begin(episode, now, settings, imported)
            elif episode.heard and (episode.is_worse or (episode.pending and not self.pending)):
                episode = self._sound(episode, now, settings)
            if episode.due and not episode.since <= now < episode.due:  # before `since`, the clock was set back
                episode = self._sound(episode, now, settings)
        if episode != self.episode:
            self.episode = episode
        self._seen = snapshot

    def answer(self, answer: Answer, now: datetime) -> None:
        if self.episode and self.episode.pending:
            self.episode = self.episode.answered(answer, now)

    def reset(self) -> None:
        self.episode = self._seen = None

    def _is_news(self, episode: Episode) -> bool:
        before = self.episode
        return before is None or before.reading != episode.reading or before.level < episode.level

    def _begin(self, episode: Episode, now: datetime, settings: Settings, imported: bool) -> Episode:
        """A reading that has just come from a file is shown at once, and sounds only if it lasts or is urgent."""
        if episode.reading and now - episode.reading.time > TOO_OLD_TO_SOUND:
            return episode
        from_file = imported and entered_after(episode.reading, self._seen.reading if self._seen else None)
        if from_file and episode.level < Level.URGENT:
            return episode if episode.due else episode.answered(Answer.ACKNOWLEDGED, now)
        return self._sound(episode, now, settings)

    def _new_treatment(self, episode: Episode, snapshot: NowSnapshot, now: datetime) -> Entry | None:
        """Food answers a warning if it has no bolus, and the person who entered it knew how low they were."""
        meal = snapshot.newest("carbs")
        is_new = entered_after(meal, self._seen.newest("carbs") if self._seen else None)
        if meal is None or episode.reading is None or not is_new:
            return None
        bolus = snapshot.newest("bolus")
        is_bolused = bolus is not None and bolus.time >= meal.time
        knew = not episode.is_worse or (episode.level >= Level.LOW and meal.time >= episode.reading.time)
        is_recent = now - meal.time < timedelta(minutes=RECHECK_MIN)
        return meal if episode.level >= Level.POSSIBLE and knew and is_recent and not is_bolused else None

    def _sound(self, episode: Episode, now: datetime, settings: Settings) -> Episode:
        self.rings += 1
        unanswered_urgent = episode.level is Level.URGENT and self.pending
        insistent = self.insistent or unanswered_urgent or self.armed or is_night(now, settings)
        return replace(episode.told(), answer=Answer.NONE, since=now, insistent=insistent)
